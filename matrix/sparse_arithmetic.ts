/** The arithmetic behind the methods of `SparseMatrix`, on plain data, in linear time. */

import { commonType } from "./entrywise.ts";
import { ArgumentError } from "./errors.ts";
import type { CompressedRows } from "./sparse.ts";
import { checkNonzeros } from "./triplets.ts";
import { type Shape, widthOf } from "./types.ts";

type Rows = Shape & Required<CompressedRows>;

/** A + sign·B. It stores every entry that either stores, even where they cancel. */
export function merged(a: Rows, sign: 1 | -1, b: Rows): CompressedRows {
  if (a.rows !== b.rows || a.cols !== b.cols) {
    throw new ArgumentError(
      `Cannot ${sign > 0 ? "add" : "subtract"} ${a.rows}×${a.cols} and ${b.rows}×${b.cols}: ` +
        "the shapes must match.",
    );
  }
  const dtype = commonType([a, b]), width = widthOf(dtype);
  const most = a.colIndices.length + b.colIndices.length;
  const rowStarts = new Int32Array(a.rows + 1), colIndices = new Int32Array(most);
  const values = new Float64Array(most * width);
  const addEntry = ({ dtype, values: terms }: Rows, from: number, factor: number): void => {
    const parts = widthOf(dtype);
    for (let k = 0; k < parts; k++) values[count * width + k] += factor * terms[from * parts + k];
  };
  let count = 0;
  for (let i = 0, p = 0, q = 0; i < a.rows; rowStarts[++i] = count) {
    for (; p < a.rowStarts[i + 1] || q < b.rowStarts[i + 1]; count++) {
      const inA = p < a.rowStarts[i + 1] ? a.colIndices[p] : a.cols;
      const inB = q < b.rowStarts[i + 1] ? b.colIndices[q] : a.cols;
      colIndices[count] = Math.min(inA, inB);
      if (inA <= inB) addEntry(a, p++, 1);
      if (inB <= inA) addEntry(b, q++, sign);
    }
  }
  checkNonzeros(count);
  return {
    dtype,
    rowStarts,
    colIndices: colIndices.slice(0, count),
    values: values.slice(0, count * width),
  };
}

/** The rows of Aᵀ or Aᴴ. */
export function transposedRows(a: Rows, conjugate: boolean): CompressedRows {
  const { dtype } = a, width = widthOf(dtype), rowStarts = new Int32Array(a.cols + 1);
  for (const j of a.colIndices) rowStarts[j + 1]++;
  for (let j = 0; j < a.cols; j++) rowStarts[j + 1] += rowStarts[j];
  const next = rowStarts.slice(), colIndices = new Int32Array(a.colIndices.length);
  const values = new Float64Array(a.values.length);
  for (let i = 0, k = 0; i < a.rows; i++) {
    for (; k < a.rowStarts[i + 1]; k++) {
      const to = next[a.colIndices[k]]++;
      colIndices[to] = i;
      values[to * width] = a.values[k * width];
      if (width === 2) {
        values[2 * to + 1] = conjugate ? 0 - a.values[2 * k + 1] : a.values[2 * k + 1];
      }
    }
  }
  return { dtype, rowStarts, colIndices, values };
}
