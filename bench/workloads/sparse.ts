/** Convection-diffusion on a cube, and modes of a square. n is the number of rows, rounded to fit. */

import { type Input, ones } from "./input.ts";
import { firstColumn, onHost, solvesOnes, type Workload, workload } from "./workload.ts";

function convectionDiffusion(n: number): Input[] {
  const side = Math.round(Math.cbrt(n)), rows = side ** 3;
  return [{ kind: "stencil", rows, cols: rows, side, weights: [-1.2, 2, -0.8] }, ones(rows)];
}

const MODES = 10;

/** The lowest eigenvalues of the five-point Laplacian on a square of `n` points. */
function lowestModes(n: number): number[] {
  const side = Math.sqrt(n),
    line = Array.from(
      { length: Math.min(side, MODES) },
      (_, k) => 4 * Math.sin(Math.PI / 2 * (k + 1) / (side + 1)) ** 2,
    );
  return line.flatMap((x) => line.map((y) => x + y)).sort((x, y) => x - y);
}

const cube = { size: 1_000_000, inPlace: false, inputs: convectionDiffusion };

/** The workloads of this family. */
export const sparse: Workload[] = [
  workload({
    ...cube,
    name: "sparse-multiply",
    sweepSize: 125_000,
    flops: (n) => 14 * n,
    run: (on, [a, b]) => on.multiply(a, b),
    async evidence(product) {
      const { data: y } = await onHost(product);
      return { x: new Float64Array(y.length).fill(1), y };
    },
  }),
  workload({
    ...cube,
    name: "gmres",
    sweepSize: 64_000,
    run: (on, [a, b]) =>
      on.solveIterative(a, b, {
        method: "gmres",
        restart: 30,
        tolerance: 1e-8,
        preconditioner: { kind: "ilu", fillLevel: 0, overlap: 0 },
      }),
    evidence({ x, converged, iterations }) {
      if (!converged) throw new Error(`no convergence in ${iterations} iterations`);
      return solvesOnes(x);
    },
  }),
  workload({
    name: "eigsh",
    size: 90_000,
    sweepSize: 10_000,
    inPlace: false,
    inputs(n) {
      const side = Math.round(Math.sqrt(n)), rows = side ** 2;
      return [{ kind: "stencil", rows, cols: rows, side, axes: 2, weights: [-1, 2, -1] }];
    },
    run: (on, [a]) => on.eigsh(a, { count: MODES, which: "smallest" }),
    async evidence({ values, vectors }, on) {
      const x = await firstColumn(on, vectors), known = lowestModes(x.length);
      const wrong = values.findIndex((value, k) => !(Math.abs(value / known[k] - 1) < 1e-9));
      if (wrong >= 0) throw new Error(`mode ${wrong} is ${values[wrong]}, not ${known[wrong]}`);
      return { x, y: x.map((entry) => values[0] * entry) };
    },
  }),
];
