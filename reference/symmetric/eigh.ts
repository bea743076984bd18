/**
 * Hermitian eigenproblems by the implicit QL algorithm. Every eigenvalue is computed, and those that
 * were asked for are picked out.
 *
 * Martin and Wilkinson, "The Implicit QL Algorithm".
 */

import {
  ConvergenceError,
  notPositiveDefinite,
  NotPositiveDefiniteError,
} from "../../matrix/errors.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type { EighOptions, HermitianEigensystem } from "../../matrix/operations/mod.ts";
import type { Triangle } from "../../matrix/types.ts";
import { at, build, column, EPSILON, norm2, transposed } from "../arithmetic/mod.ts";
import { factorCholesky, hermitianOf } from "../dense/cholesky.ts";
import { multiply } from "../dense/multiply.ts";
import { solveTriangular } from "../dense/triangular.ts";
import { sharpen } from "./bisection.ts";
import { normalized, restored, tridiagonalize } from "./tridiagonalize.ts";

/** The cap on sweeps, on average for each eigenvalue. */
const SWEEPS = 30;

/** Columns (k, k + 1) of Z become (c·x − s·y, s·x + c·y). A real rotation treats both parts alike. */
function rotateColumns({ data, cols }: Matrix, k: number, c: number, s: number): void {
  const length = data.length / cols;
  for (let p = k * length; p < (k + 1) * length; p++) {
    const x = data[p], y = data[p + length];
    data[p] = c * x - s * y;
    data[p + length] = s * x + c * y;
  }
}

/** One sweep over rows `top` to `bottom`, with the shift that the leading 2×2 block gives. */
function sweep(
  d: Float64Array,
  e: Float64Array,
  z: Matrix | undefined,
  top: number,
  bottom: number,
): void {
  const angle = (d[top + 1] - d[top]) / (2 * e[top]);
  const shift = d[top] - e[top] / (angle + (angle < 0 ? -1 : 1) * Math.hypot(angle, 1));
  let target = d[bottom] - shift, bulge = e[bottom - 1];
  for (let k = bottom - 1; k >= top; k--) {
    const length = Math.hypot(target, bulge);
    const [c, s] = length === 0 ? [1, 0] : [target / length, bulge / length];
    if (k + 1 < bottom) e[k + 1] = length;
    const [upper, beside, lower] = [d[k], e[k], d[k + 1]];
    const moved = s * (s * (upper - lower) + 2 * c * beside);
    d[k] -= moved;
    d[k + 1] += moved;
    target = e[k] = c * s * (upper - lower) + (c * c - s * s) * beside;
    if (k > top) [bulge, e[k - 1]] = [s * e[k - 1], c * e[k - 1]];
    if (z) rotateColumns(z, k, c, s);
  }
}

/** All eigenvalues, in no order, of a matrix with both of its triangles (heev). */
function decompose(a: Matrix, vectors: boolean): HermitianEigensystem {
  const [unit, factor] = normalized(a), n = a.rows;
  const { diagonal: d, offDiagonal: e, q } = tridiagonalize(unit, vectors);
  const given = [d.slice(), e.slice()];
  // The second term lets a block of entries that are all tiny beside the norm split too.
  const negligible = (k: number): boolean =>
    Math.abs(e[k]) <= EPSILON / 4 * (Math.abs(d[k]) + Math.abs(d[k + 1])) + EPSILON ** 2;
  for (let top = 0, sweeps = 0; top < n - 1;) {
    let bottom = top;
    while (bottom < n - 1 && !negligible(bottom)) bottom++;
    if (bottom < n - 1) e[bottom] = 0;
    if (bottom === top) top++;
    else if (++sweeps <= SWEEPS * n) sweep(d, e, q, top, bottom);
    else {
      throw new ConvergenceError(
        `The QL algorithm did not converge in ${SWEEPS * n} sweeps. Please report the matrix.`,
        { info: top + 1 },
      );
    }
  }
  const definite = given[0].every((x) => x * given[0][0] > 0);
  if (definite && isTridiagonal(a)) sharpen(given[0], given[1], d);
  return { values: restored(d, factor), vectors: q };
}

function isTridiagonal(a: Matrix): boolean {
  for (let j = 0; j < a.cols; j++) if (norm2(column(a, j, j + 2)) > 0) return false;
  return true;
}

function choleskyOfB(b: Matrix, triangle: Triangle): Matrix {
  try {
    return factorCholesky(b, triangle);
  } catch (error) {
    throw error instanceof NotPositiveDefiniteError ? notPositiveDefinite(error.info!, "b") : error;
  }
}

/** L⁻¹·A·L⁻ᴴ for type 1, and Lᴴ·A·L for the others. */
function standardForm(type: number, a: Matrix, l: Matrix): Matrix {
  if (type !== 1) return multiply(l, multiply(a, l), "adjoint");
  return solveTriangular(l, "lower", transposed(solveTriangular(l, "lower", a), "adjoint"));
}

/** The standard problem, or with `b` a generalized one (heev, hegv). */
export function eigh(a: Matrix, b: Matrix | undefined, options: EighOptions): HermitianEigensystem {
  const { vectors = true, triangle = "lower", type = 1, indices = [] } = options;
  const [low, high] = options.interval ?? [-Infinity, Infinity];
  const l = b && choleskyOfB(b, triangle), full = hermitianOf(a, triangle);
  const all = decompose(l ? hermitianOf(standardForm(type, full, l)) : full, vectors);

  const chosen = Array.from(all.values.keys())
    .sort((p, q) => Math.sign(all.values[p] - all.values[q]))
    .slice(...indices)
    .filter((k) => low < all.values[k] && all.values[k] <= high);
  const values = Float64Array.from(chosen, (k) => all.values[k]);
  if (!vectors) return { values };
  const y = build(a.rows, chosen.length, a.dtype, (i, j) => at(all.vectors!, i, chosen[j]));
  if (!l) return { values, vectors: y };
  const x = type === 3 ? multiply(l, y) : solveTriangular(l, "lower", y, { transpose: "adjoint" });
  return { values, vectors: x };
}
