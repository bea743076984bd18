/** A Kalman filter that finds a cart's speed from noisy readings of its position. */

import { Matrix, multiply, solve } from "../linalg.ts";

const f = Matrix.from([[1, 1], [0, 1]]); // one step of (position, speed)
const h = Matrix.from([[1, 0]]); // what is measured
const q = Matrix.diagonal([1e-6, 1e-6]), r = 0.25; // the variances of the step and of a reading
const readings = Matrix.random(100, 1, { seed: 1, distribution: "normal" })
  .map((error, time) => 1.5 * time + 0.5 * error);

let x = Matrix.zeros(2, 1), p = Matrix.diagonal([100, 100]);
for (const z of readings) {
  x = multiply(f, x);
  p = multiply(multiply(f, p), f.transpose()).add(q);
  const hp = multiply(h, p), s = multiply(hp, h.transpose()).add(r);
  const gain = solve(s, hp, { assume: "positive-definite" }).transpose();
  x = x.subtract(multiply(gain, multiply(h, x).subtract(z)));
  p = p.subtract(multiply(gain, hp));
}

/** The last estimate of the position and the speed. */
export const state: number[] = [...x];

console.log(state);
