/**
 * The SVD by one-sided Jacobi: rotate pairs of columns until all are orthogonal. Hestenes,
 * "Inversion of Matrices by Biorthogonalization and Related Results".
 */

import { ConvergenceError } from "../../matrix/errors.ts";
import { Matrix } from "../../matrix/matrix.ts";
import type { SVD, SVDOptions } from "../../matrix/operations/svd.ts";
import {
  abs,
  at,
  build,
  column,
  dot,
  EPSILON,
  identity,
  type Line,
  norm2,
  phase,
  rotate,
  type Rotation,
  times,
  transposed,
  ZERO,
} from "../arithmetic/mod.ts";
import { applyQ, factorQR } from "../dense/qr.ts";
import { magnitude, scaled } from "../arithmetic/scaling.ts";

/** About ten are usual. */
const MOST_SWEEPS = 100;
/** Beside a norm near 1, a column whose square is below this is left as it is. */
const NEGLIGIBLE = 2 ** -900;

/** A = U·diag(s)·Vᴴ (gesvj). */
export function svd(a: Matrix, vectors: SVDOptions["vectors"] = "thin"): SVD {
  if (a.rows < a.cols) {
    const { u, s, v } = svd(transposed(a, "adjoint"), vectors);
    return u ? { u: v, s, v: u } : { s };
  }
  const { rows: m, cols: n, dtype } = a, unit = magnitude(a), w = scaled(a, 1 / unit);
  const v = identity(vectors === "none" ? 0 : n, dtype, n);
  orthogonalizeColumns(w, v);

  const norms = Array.from({ length: n }, (_, j) => norm2(column(w, j)));
  const order = [...norms.keys()].sort((p, q) => norms[q] - norms[p]);
  const s =
    scaled(new Matrix(n, 1, { data: Float64Array.from(order, (j) => norms[j]) }), unit).data;
  if (vectors === "none") return { s };

  // A·V = U·Σ has a diagonal R, and its Q supplies the columns of U that go with zeros in Σ.
  const sorted = (x: Matrix): Matrix => build(x.rows, n, dtype, (i, j) => at(x, i, order[j]));
  const qr = factorQR(sorted(w)),
    sign = (j: number): number => j < n && at(qr.r, j, j).re < 0 ? -1 : 1;
  const signs = build(
    m,
    vectors === "full" ? m : n,
    dtype,
    (i, j) => i === j ? { re: sign(j), im: 0 } : ZERO,
  );
  return { u: applyQ(qr, signs), s, v: sorted(v) };
}

/** Multiplies `w` and `v` from the right by rotations that make the columns of `w` orthogonal. */
function orthogonalizeColumns(w: Matrix, v: Matrix): void {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let rotated = false;
    for (let q = 1; q < w.cols; q++) {
      for (let p = 0; p < q; p++) {
        const rotation = jacobiRotation(column(w, p), column(w, q));
        if (!rotation) continue;
        for (const x of [w, v]) rotate(rotation, column(x, p), column(x, q));
        rotated = true;
      }
    }
    if (!rotated) return;
  }
  throw new ConvergenceError(
    `The Jacobi SVD did not converge in ${MOST_SWEEPS} sweeps. Please report the matrix.`,
    { info: 1 },
  );
}

/** The smaller rotation that makes x and y orthogonal, unless they are so to rounding. */
function jacobiRotation(x: Line, y: Line): Rotation | undefined {
  const xx = dot(x, x).re, yy = dot(y, y).re, yx = dot(y, x);
  const noise = EPSILON * Math.sqrt(x.length) * Math.sqrt(xx) * Math.sqrt(yy);
  if (abs(yx) <= noise || Math.min(xx, yy) < NEGLIGIBLE) return undefined;
  const cotangent = (xx - yy) / (2 * abs(yx));
  const t = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
  const c = 1 / Math.hypot(1, t);
  return { c, s: times(phase(yx), c * t) };
}
