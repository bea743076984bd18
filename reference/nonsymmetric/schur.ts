/** The Schur form by Francis's implicit QR iteration, after Golub and Van Loan, Matrix Computations. */

import { ConvergenceError } from "../../matrix/errors.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  abs,
  abs1,
  add,
  at,
  build,
  column,
  complex,
  conj,
  div,
  EPSILON,
  isZero,
  mul,
  put,
  reflector,
  sub,
  times,
  TINY,
  ZERO,
} from "../arithmetic/mod.ts";
import { magnitude, scaled } from "../arithmetic/scaling.ts";
import { annihilate, hessenberg, type Reduction, reflect } from "./hessenberg.ts";

const MOST_STEPS = 400;

/** A = Z·T·Zᴴ with T triangular, but for a standard 2×2 block for each conjugate pair of a real A. */
export function schur(a: Matrix): Reduction {
  const unit = magnitude(a), form = hessenberg(scaled(a, 1 / unit)), { t } = form;
  for (let end = a.rows, steps = 0; end > 0;) {
    let top = end - 1;
    while (top > 0 && !negligible(t, top, steps > MOST_STEPS / 2)) top--;
    if (top > 0) put(t, top, top - 1, ZERO);
    if (end - top === 2) standardize(form, top);
    if (end - top <= 2) [end, steps] = [top, 0];
    else if (++steps <= MOST_STEPS) francisStep(form, top, end, shiftOf(t, top, end, steps));
    else {
      throw new ConvergenceError(
        `The QR iteration stalled with ${end} eigenvalues to go. Try the transpose of the matrix.`,
        { info: end },
      );
    }
  }
  return { t: scaled(t, unit), z: form.z };
}

/**
 * Whether entry (k, k − 1) may be dropped. With the test of Ahues and Tisseur the small eigenvalues
 * of a graded matrix keep their digits. An iteration that is stuck settles for an error in norm.
 */
function negligible(t: Matrix, k: number, stuck: boolean): boolean {
  const below = abs1(at(t, k, k - 1)), [a, d] = [at(t, k - 1, k - 1), at(t, k, k)];
  if (below <= TINY / EPSILON) return true;
  if (stuck) return below <= EPSILON;
  const beside = abs1(a) + abs1(d) ||
    (k > 1 ? abs1(at(t, k - 1, k - 2)) : 0) + (k + 1 < t.rows ? abs1(at(t, k + 1, k)) : 0);
  const coupling = Math.sqrt(below) * Math.sqrt(abs1(at(t, k - 1, k)));
  return below <= EPSILON * beside &&
    coupling <= Math.sqrt(EPSILON) * Math.sqrt(abs1(d)) * Math.sqrt(abs1(sub(a, d)));
}

function squareRoot(x: Complex): Complex {
  const length = Math.sqrt(abs(x)), angle = Math.atan2(x.im, x.re) / 2;
  if (x.im === 0) return x.re < 0 ? complex(0, length) : complex(length);
  return complex(length * Math.cos(angle), length * Math.sin(angle));
}

/** The eigenvalues of the block [a b; c d] at k, each less d: the larger, and the smaller. */
function offsets(t: Matrix, k: number): [Complex, Complex] {
  const half = times(sub(at(t, k, k), at(t, k + 1, k + 1)), 0.5);
  if (isZero(at(t, k, k + 1)) || isZero(at(t, k + 1, k))) return [times(half, 2), ZERO];
  const unit = Math.max(
    abs(half),
    Math.sqrt(abs(at(t, k, k + 1))) * Math.sqrt(abs(at(t, k + 1, k))),
  );
  const [p, b, c] = [half, at(t, k, k + 1), at(t, k + 1, k)].map((x) => div(x, complex(unit)));
  const root = squareRoot(add(mul(p, p), mul(b, c)));
  const larger = mul(conj(p), root).re < 0 ? sub(p, root) : add(p, root);
  return [times(larger, unit), times(div(mul(b, c), larger), -unit)];
}

/** Wilkinson's shift, and every tenth step an arbitrary one, to break a cycle. */
function shiftOf(t: Matrix, top: number, end: number, steps: number): Complex {
  const last = at(t, end - 1, end - 1);
  if (steps % 10 !== 0) return add(last, offsets(t, end - 2)[1]);
  const k = steps % 20 === 0 ? top + 1 : end - 1;
  return add(at(t, k, k), times(complex(0.9, 0.7), abs(at(t, k, k - 1))));
}

/** Makes the given vector, which starts at index k, the k-th axis. */
export function turnTo(form: Reduction, k: number, x: Complex[]): void {
  reflect(form, reflector(column(build(x.length, 1, form.t.dtype, (i) => x[i]), 0)), k);
}

/** One QR step on the block [`top`, `end`), with the shift and, in a real matrix, its conjugate. */
function francisStep(form: Reduction, top: number, end: number, shift: Complex): void {
  const { t } = form, h = (i: number, j: number): Complex => at(t, top + i, top + j);
  let x = [sub(h(0, 0), shift), h(1, 0)];
  if (t.dtype === "float64") {
    const [x0, x1] = x.map((entry) => div(entry, complex(abs1(x[0]) + abs1(x[1]))));
    const less = (i: number): Complex => sub(h(i, i), conj(shift));
    x = [
      add(mul(less(0), x0), mul(h(0, 1), x1)),
      add(mul(h(1, 0), x0), mul(less(1), x1)),
      mul(h(2, 1), x1),
    ];
  }
  turnTo(form, top, x);
  for (let k = top + 1; k < end - 1; k++) annihilate(form, k, Math.min(end, k + x.length));
}

/** Splits the 2×2 block at k, or gives a real one that holds a conjugate pair an equal diagonal. */
export function standardize(form: Reduction, k: number): void {
  const { t } = form, pair = (): boolean => t.dtype === "float64" && offsets(t, k)[0].im !== 0;
  if (pair()) {
    const [a, b, c, d] = [[0, 0], [0, 1], [1, 0], [1, 1]].map(([i, j]) => at(t, k + i, k + j).re);
    const angle = Math.atan2(d - a, b + c) / 2;
    if (a !== d) turnTo(form, k, [complex(Math.cos(angle)), complex(Math.sin(angle))]);
    for (const i of [k, k + 1]) put(t, i, i, complex((a + d) / 2));
  }
  if (pair() || isZero(at(t, k + 1, k))) return;
  const [far, near] = offsets(t, k), d = at(t, k + 1, k + 1);
  turnTo(form, k, [far, at(t, k + 1, k)]);
  put(t, k, k, add(d, far));
  put(t, k + 1, k, ZERO);
  put(t, k + 1, k + 1, add(d, near));
}

/** The order of the diagonal block of a Schur form that starts at k. */
export function blockAt(t: Matrix, k: number): 1 | 2 {
  return k + 1 < t.rows && !isZero(at(t, k + 1, k)) ? 2 : 1;
}

/** The eigenvalues along a Schur form. Of a pair, the one above the real axis comes first. */
export function eigenvalues(t: Matrix): Complex[] {
  const values: Complex[] = [];
  for (let k = 0; k < t.rows; k = values.length) {
    if (blockAt(t, k) === 1) values.push(at(t, k, k));
    else {
      const upper = complex(at(t, k, k).re, Math.abs(offsets(t, k)[0].im));
      values.push(upper, conj(upper));
    }
  }
  return values;
}
