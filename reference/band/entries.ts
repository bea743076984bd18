/** Reading and building band matrices, with every entry seen as a complex number. */

import { BandMatrix, type Bandwidths } from "../../matrix/band.ts";
import { Matrix } from "../../matrix/matrix.ts";
import type { StructureOptions } from "../../matrix/operations/mod.ts";
import type { Complex, DType, Transpose } from "../../matrix/types.ts";
import { column, complex, conj, item, type Line, update, ZERO } from "../arithmetic/mod.ts";

/** The array of diagonals. Its columns hold the entries of the matrix's, and it shares them. */
export function diagonalsOf({ lower, upper, cols, dtype, data }: BandMatrix): Matrix {
  return new Matrix(lower + upper + 1, cols, { dtype, data });
}

/** The rows of column j that lie in the band, as [top, bottom). */
export function rowsOf(
  { lower, upper, rows }: BandMatrix,
  j: number,
): [top: number, bottom: number] {
  return [Math.max(0, j - upper), Math.min(rows, j + lower + 1)];
}

/** Rows [top, bottom) of column j, which must lie in the band. */
export function segment(a: BandMatrix, j: number, top: number, bottom: number): Line {
  return column(diagonalsOf(a), j, a.upper + top - j, a.upper + bottom - j);
}

/** Entry (i, j). */
export function entryOf(a: BandMatrix, i: number, j: number): Complex {
  return i - j > a.lower || j - i > a.upper ? ZERO : item(segment(a, j, i, i + 1), 0);
}

/** A new band matrix of the given type, whatever the values of its entries. */
export function buildBand(
  n: number,
  width: Bandwidths,
  dtype: DType,
  entry: (i: number, j: number) => Complex,
): BandMatrix {
  const a = new BandMatrix(n, width, { dtype });
  for (let j = 0; j < n; j++) {
    const [top, bottom] = rowsOf(a, j);
    update(segment(a, j, top, bottom), (_, k) => entry(top + k, j));
  }
  return a;
}

/** A, or a new matrix that holds Aᵀ or Aᴴ. */
export function transposedBand(a: BandMatrix, transpose: Transpose = "none"): BandMatrix {
  if (transpose === "none") return a;
  return buildBand(
    a.rows,
    { lower: a.upper, upper: a.lower },
    a.dtype,
    (i, j) => transpose === "adjoint" ? conj(entryOf(a, j, i)) : entryOf(a, j, i),
  );
}

/** A copy of the whole matrix that the options say `a` stands for. */
export function assumedBand(
  a: BandMatrix,
  { assume, triangle = "lower" }: StructureOptions,
): BandMatrix {
  const { rows: n, dtype } = a;
  if (assume === "lower" || assume === "upper") {
    return buildBand(
      n,
      { lower: 0, upper: 0, [assume]: a[assume] },
      dtype,
      (i, j) => entryOf(a, i, j),
    );
  }
  if (assume !== "positive-definite") return buildBand(n, a, dtype, (i, j) => entryOf(a, i, j));
  return buildBand(n, { lower: a[triangle], upper: a[triangle] }, dtype, (i, j) => {
    if (i === j) return complex(entryOf(a, j, j).re);
    return i > j === (triangle === "lower") ? entryOf(a, i, j) : conj(entryOf(a, j, i));
  });
}

/** factor·A. */
export function scaledBand(a: BandMatrix, factor: number): BandMatrix {
  return new BandMatrix(a.rows, a, { dtype: a.dtype, data: a.data.map((x) => x * factor) });
}
