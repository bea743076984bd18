/** Products and norms that visit only the stored entries. */

import { Matrix } from "../../matrix/matrix.ts";
import type { NormKind } from "../../matrix/operations/mod.ts";
import type { CheckedOperator } from "../../matrix/operations/operator.ts";
import type { SparseMatrix } from "../../matrix/sparse.ts";
import type { Transpose } from "../../matrix/types.ts";
import { abs, axpy, commonType, complex, row } from "../arithmetic/mod.ts";
import { norm } from "../dense/norm.ts";

/** op(A)·B. */
export function multiplySparse(a: SparseMatrix, b: Matrix, op: Transpose = "none"): Matrix {
  const c = new Matrix(op === "none" ? a.rows : a.cols, b.cols, { dtype: commonType(a, b) });
  a.forEachStored((i, j, re, im) => {
    if (op === "none") axpy(complex(re, im), row(b, j), row(c, i));
    else axpy(complex(re, op === "adjoint" ? -im : im), row(b, i), row(c, j));
  });
  return c;
}

/** A·x for one column x, which is complex if A is. */
export function productOf(a: SparseMatrix | CheckedOperator, x: Matrix): Matrix {
  if (a.kind === "sparse") return multiplySparse(a, x);
  const { dtype } = x, data = a.apply({ adjoint: false, dtype, data: x.data.slice() });
  return new Matrix(a.rows, 1, { dtype, data });
}

/** A norm of A. */
export function normOfSparse(a: SparseMatrix, kind: NormKind): number {
  if (kind === "max" || kind === "frobenius") {
    return norm(new Matrix(a.nonzeros, 1, { dtype: a.dtype, data: a.values }), kind);
  }
  const sums = new Float64Array(kind === "one" ? a.cols : a.rows);
  a.forEachStored((i, j, re, im) => sums[kind === "one" ? j : i] += abs(complex(re, im)));
  return sums.reduce((largest, sum) => Math.max(largest, sum), 0);
}
