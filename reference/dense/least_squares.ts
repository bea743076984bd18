/**
 * The minimum-norm least-squares solution by its definition, from the singular values. They come
 * from one-sided Jacobi rotations of the rows of R.
 */

import { ConvergenceError } from "../../matrix/errors.ts";
import { Matrix } from "../../matrix/matrix.ts";
import type { LeastSquaresSolution } from "../../matrix/operations/mod.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  abs,
  at,
  axpy,
  build,
  clone,
  column,
  complex,
  conj,
  copy,
  divide,
  dot,
  entries,
  EPSILON,
  finiteSolution,
  norm2,
  phase,
  rotate,
  row,
  times,
} from "../arithmetic/mod.ts";
import { magnitude, rescaled } from "../arithmetic/scaling.ts";
import { multiply } from "./multiply.ts";
import { applyQ, factorQR } from "./qr.ts";

/** The convergence is quadratic, and ten sweeps are many. */
const MAX_SWEEPS = 60;

/** The shortest X that minimizes ‖A·X − B‖, without singular values up to `rcond`·‖A‖₂ (gelss). */
export function leastSquares(
  a: Matrix,
  b: Matrix,
  rcond: number = Math.max(a.rows, a.cols) * EPSILON,
  scaleColumns = false,
): LeastSquaresSolution {
  const units = scaleColumns ? columnMagnitudes(a) : new Array<number>(a.cols).fill(magnitude(a));
  const sideUnits = columnMagnitudes(b), even = dividedColumns(a, units);
  const lengths = units.map((_, j) => scaleColumns && norm2(column(even, j)) || 1);
  const { x, rank, residualNorms } = solveInRange(
    dividedColumns(even, lengths),
    dividedColumns(b, sideUnits),
    rcond,
  );
  const entry = (i: number, j: number): Complex =>
    rescaled(times(at(x, i, j), 1 / lengths[i]), sideUnits[j], units[i]);
  return {
    x: finiteSolution(build(x.rows, x.cols, x.dtype, entry)),
    rank,
    residualNorms: residualNorms.map((length, j) => length * sideUnits[j]),
  };
}

function columnMagnitudes(a: Matrix): number[] {
  return Array.from(
    { length: a.cols },
    (_, j) => magnitude(build(a.rows, 1, a.dtype, (i) => at(a, i, j))),
  );
}

function dividedColumns(a: Matrix, divisors: number[]): Matrix {
  const result = clone(a);
  divisors.forEach((divisor, j) => divide(column(result, j), complex(divisor)));
  return result;
}

/** The same where the largest entries of A and of B are near one. */
function solveInRange(a: Matrix, b: Matrix, rcond: number): LeastSquaresSolution {
  const qr = factorQR(a, true), { r, permutation } = qr;
  const c = applyQ(qr, b, "left", "adjoint");
  orthogonalizeRows(r, c);

  // Row k of R is now σₖ·vₖᴴ, and row k of C is uₖᴴ·B.
  const sigma = Array.from({ length: r.rows }, (_, k) => norm2(row(r, k)));
  const kept = [...sigma.keys()].filter((k) => sigma[k] > rcond * Math.max(...sigma));
  const y = new Matrix(a.cols, b.cols, { dtype: c.dtype });
  for (const k of kept) {
    const v = build(a.cols, 1, r.dtype, (i) => times(conj(at(r, k, i)), 1 / sigma[k]));
    for (let j = 0; j < b.cols; j++) {
      axpy(times(at(c, k, j), 1 / sigma[k]), column(v, 0), column(y, j));
    }
  }
  const x = unpermuted(y, permutation), residual = multiply(a, finiteSolution(x));
  axpy(complex(-1), entries(b), entries(residual));
  const residualNorms = Float64Array.from({ length: b.cols }, (_, j) => norm2(column(residual, j)));
  return { x, rank: kept.length, residualNorms };
}

/** The matrix whose row `permutation[i]` is row i of Y. */
export function unpermuted(y: Matrix, permutation: Int32Array): Matrix {
  const x = clone(y);
  permutation.forEach((target, i) => copy(row(y, i), row(x, target)));
  return x;
}

/** Rotates pairs of rows of `r` until all are orthogonal, and the same rows of `c` with them. */
function orthogonalizeRows(r: Matrix, c: Matrix): void {
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let rotated = false;
    for (let p = 0; p < r.rows; p++) {
      for (let q = p + 1; q < r.rows; q++) {
        const x = row(r, p), y = row(r, q), overlap = dot(y, x);
        const xx = dot(x, x).re, yy = dot(y, y).re;
        if (Math.min(xx, yy) < 1e-290) continue;
        if (abs(overlap) <= Math.sqrt(r.cols) * EPSILON * Math.sqrt(xx) * Math.sqrt(yy)) continue;
        const ratio = (xx - yy) / (2 * abs(overlap));
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
        const cosine = 1 / Math.hypot(1, tangent);
        const g = { c: cosine, s: times(phase(overlap), cosine * tangent) };
        rotate(g, x, y);
        rotate(g, row(c, p), row(c, q));
        rotated = true;
      }
    }
    if (!rotated) return;
  }
  throw new ConvergenceError(
    `The singular values did not converge in ${MAX_SWEEPS} sweeps. Rescale the columns of a.`,
  );
}
