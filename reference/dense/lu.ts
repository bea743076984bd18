/** Gaussian elimination with partial pivoting. */

import { eliminationOverflows, singular } from "../../matrix/errors.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type { LUFactors } from "../../matrix/operations/mod.ts";
import type { Transpose } from "../../matrix/types.ts";
import {
  at,
  axpy,
  build,
  clone,
  column,
  copy,
  divide,
  indexOfLargest,
  isZero,
  neg,
  ONE,
  row,
  swap,
  ZERO,
} from "../arithmetic/mod.ts";
import { solveTriangular } from "./triangular.ts";

/** P·A = L·U for any shape (getf2). Unless allowed, a zero pivot throws `SingularMatrixError`. */
export function factorLU(matrix: Matrix, allowSingular = false): LUFactors {
  const a = clone(matrix), { rows, cols, dtype } = a, steps = Math.min(rows, cols);
  const permutation = Int32Array.from({ length: rows }, (_, i) => i);
  for (let k = 0; k < steps; k++) {
    const pivot = k + indexOfLargest(column(a, k, k));
    if (isZero(at(a, pivot, k))) {
      if (allowSingular) continue;
      throw singular(k);
    }
    if (![at(a, pivot, k).re, at(a, pivot, k).im].every(Number.isFinite)) {
      throw eliminationOverflows();
    }
    swap(row(a, k), row(a, pivot));
    [permutation[k], permutation[pivot]] = [permutation[pivot], permutation[k]];
    const multipliers = column(a, k, k + 1);
    divide(multipliers, at(a, k, k));
    for (let j = k + 1; j < cols; j++) axpy(neg(at(a, k, j)), multipliers, column(a, j, k + 1));
  }
  return {
    l: build(rows, steps, dtype, (i, j) => i > j ? at(a, i, j) : i === j ? ONE : ZERO),
    u: build(steps, cols, dtype, (i, j) => i <= j ? at(a, i, j) : ZERO),
    permutation,
  };
}

/** The X with op(A)·X = B, from the factors of a square A (getrs). */
export function solveLU(
  { l, u, permutation }: LUFactors,
  b: Matrix,
  transpose: Transpose = "none",
): Matrix {
  if (transpose === "none") {
    // L·U·X = P·B
    const permuted = build(b.rows, b.cols, b.dtype, (i, j) => at(b, permutation[i], j));
    return solveTriangular(u, "upper", solveTriangular(l, "lower", permuted));
  }
  // op(U)·op(L)·(P·X) = B
  const y = solveTriangular(u, "upper", b, { transpose });
  const permuted = solveTriangular(l, "lower", y, { transpose });
  const x = clone(permuted);
  permutation.forEach((target, i) => copy(row(permuted, i), row(x, target)));
  return x;
}
