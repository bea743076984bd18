/** A square sparse matrix as one map for each row, from column to entry. */

import { singular } from "../../matrix/errors.ts";
import { Matrix } from "../../matrix/matrix.ts";
import type { SolveOptions } from "../../matrix/operations/mod.ts";
import { inTriangle } from "../../matrix/packed.ts";
import { SparseMatrix } from "../../matrix/sparse.ts";
import type { Complex, DType } from "../../matrix/types.ts";
import { add, at, commonType, complex, conj, isZero, mul, put } from "../arithmetic/mod.ts";

/** Only nonzero entries need be there. */
export type Rows = Map<number, Complex>[];

/** `n` empty rows. */
export function emptyRows(n: number): Rows {
  return Array.from({ length: n }, () => new Map());
}

/** The whole matrix that the options say `a` stands for. A triangle must have its diagonal. */
export function assumedRows(a: SparseMatrix, { assume, triangle = "lower" }: SolveOptions): Rows {
  const rows = emptyRows(a.rows), hermitian = assume === "positive-definite";
  const read = hermitian ? triangle : assume === "lower" || assume === "upper" ? assume : undefined;
  a.forEachStored((i, j, re, im) => {
    const value = complex(re, hermitian && i === j ? 0 : im);
    if (isZero(value) || (read && !inTriangle(read, i, j))) return;
    if (hermitian) rows[j].set(i, conj(value));
    rows[i].set(j, value);
  });
  const missing = read && !hermitian ? rows.findIndex((row, k) => !row.has(k)) : -1;
  if (missing >= 0) throw singular(missing);
  return rows;
}

/** The rows with each entry passed through `f`. */
export function mapRows(rows: Rows, f: (value: Complex, i: number, j: number) => Complex): Rows {
  return rows.map((row, i) => new Map([...row].map(([j, value]) => [j, f(value, i, j)])));
}

/** Aᴴ. */
export function adjointOf(rows: Rows): Rows {
  const result = emptyRows(rows.length);
  rows.forEach((row, i) => row.forEach((value, j) => result[j].set(i, conj(value))));
  return result;
}

/** A·X, for an A of that type. */
export function productOf(rows: Rows, dtype: DType, x: Matrix): Matrix {
  const y = new Matrix(x.rows, x.cols, { dtype: commonType({ dtype }, x) });
  for (let k = 0; k < x.cols; k++) {
    rows.forEach((row, i) =>
      row.forEach((value, j) => put(y, i, k, add(at(y, i, k), mul(value, at(x, j, k)))))
    );
  }
  return y;
}

/** The same entries in compressed rows. */
export function compressed(rows: Rows, dtype: DType): SparseMatrix {
  const entries = rows.flatMap((row, i) => [...row].map(([j, value]) => ({ i, j, value })));
  return SparseMatrix.fromTriplets({
    rows: rows.length,
    cols: rows.length,
    dtype,
    rowIndices: entries.map(({ i }) => i),
    colIndices: entries.map(({ j }) => j),
    values: entries.map(({ value }) => dtype === "float64" ? value.re : value),
  });
}
