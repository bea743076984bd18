/** Assembly of coordinate entries into compressed rows. */

import { Collector } from "./collector.ts";
import { ArgumentError, OutOfMemoryError } from "./errors.ts";
import { checkDimension, checkDType, LIMITS } from "./limits.ts";
import { describe, notScalar } from "./scalars.ts";
import type { CompressedRows } from "./sparse.ts";
import { type DType, type Scalar, type Shape, widthOf } from "./types.ts";

/** A sparse matrix as a list of entries in any order. */
export interface Triplets extends Shape {
  /** The row of each entry, counted from 0. */
  rowIndices: ArrayLike<number>;
  /** The column of each entry, counted from 0. */
  colIndices: ArrayLike<number>;
  /** One value for each entry, or, with `dtype: "complex128"`, interleaved re and im. */
  values: ArrayLike<Scalar>;
  /** The element type. By default, complex if any value is. */
  dtype?: DType;
}

/** What to do with repeated and zero entries. */
export interface TripletOptions {
  /** Add the entries at one position (the default), remove all but the first, or throw. */
  duplicates?: "sum" | "remove" | "fail";
  /** Keep zeros (the default), remove them, or throw. A sum that cancels is a zero too. */
  zeros?: "keep" | "remove" | "fail";
}

/** Throws if a sparse matrix cannot hold `count` entries. */
export function checkNonzeros(count: number): void {
  if (count <= LIMITS.nonzeros) return;
  throw new OutOfMemoryError(
    `A sparse matrix holds at most ${LIMITS.nonzeros} entries, not ${count}. Use a smaller matrix.`,
  );
}

function checkPolicy(name: string, value: string, allowed: string[]): void {
  if (allowed.includes(value)) return;
  throw new ArgumentError(`${name} must be one of ${allowed.join(", ")}, not ${describe(value)}.`);
}

function checkIndices({ rows, cols, rowIndices, colIndices, values }: Triplets): void {
  checkDimension(rows, "The number of rows");
  checkDimension(cols, "The number of columns");
  if (![rowIndices, colIndices, values].every((list) => Number.isInteger(list?.length))) {
    throw new ArgumentError("Triplets need the arrays rowIndices, colIndices and values.");
  }
  if (rowIndices.length !== colIndices.length) {
    throw new ArgumentError(
      `There are ${rowIndices.length} rowIndices but ${colIndices.length} colIndices. ` +
        "Give one of each for every entry.",
    );
  }
  checkNonzeros(rowIndices.length);
  for (let k = 0; k < rowIndices.length; k++) {
    const i = rowIndices[k];
    const j = colIndices[k];
    if (Number.isInteger(i) && Number.isInteger(j) && i >= 0 && j >= 0 && i < rows && j < cols) {
      continue;
    }
    throw new ArgumentError(
      `Triplet ${k} is at (${describe(i)}, ${describe(j)}), outside the ${rows}×${cols} matrix. ` +
        "Indices are whole numbers counted from 0.",
    );
  }
}

/** The `count` values as doubles, in the order given. */
export function valuesOf(
  { values, dtype }: Pick<Triplets, "values" | "dtype">,
  count: number,
): { dtype: DType; data: Float64Array } {
  const stated = checkDType(dtype);
  if (values instanceof Float64Array && values.length === count * widthOf(stated)) {
    return { dtype: stated, data: values };
  }
  const interleaved = stated === "complex128" && values.length === 2 * count;
  if (!interleaved && values.length !== count) {
    throw new ArgumentError(
      `There are ${count} pairs of indices but ${values.length} values. Give one value for each, ` +
        'or interleaved re and im with dtype "complex128".',
    );
  }
  const entries = new Collector(values.length, "the values");
  for (let k = 0; k < values.length; k++) {
    if (!entries.put(k, values[k])) throw notScalar(`Value ${k} of the triplets`, values[k]);
  }
  if (entries.dtype === "complex128" && (interleaved || dtype === "float64")) {
    throw new ArgumentError('Give one complex value for each entry, with dtype "complex128".');
  }
  if (interleaved) return { dtype: stated, data: entries.data };
  if (stated === "complex128") entries.promote();
  return entries;
}

/** Reorders `order` by `keys`, which lie below `size`, keeping ties in place: a counting sort. */
function sortBy(keys: ArrayLike<number>, size: number, order: Int32Array): Int32Array {
  let sorted = 1;
  while (sorted < order.length && keys[order[sorted - 1]] <= keys[order[sorted]]) sorted++;
  if (sorted >= order.length) return order;
  // Counters for a few entries among millions of rows would dwarf the entries.
  if (size > 64 * order.length) return order.sort((p, q) => keys[p] - keys[q]);
  const next = new Int32Array(size + 1);
  for (let k = 0; k < order.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < size; key++) next[key + 1] += next[key];
  const result = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) result[next[keys[order[k]]]++] = order[k];
  return result;
}

/** Sorts the triplets by row and column and applies the policies. The input is not modified. */
export function compress(triplets: Triplets, options: TripletOptions): Required<CompressedRows> {
  const { duplicates = "sum", zeros = "keep" } = options;
  checkPolicy("duplicates", duplicates, ["sum", "remove", "fail"]);
  checkPolicy("zeros", zeros, ["keep", "remove", "fail"]);
  checkIndices(triplets ?? {});
  const { rows, cols, rowIndices, colIndices } = triplets;
  const { dtype, data } = valuesOf(triplets, rowIndices.length);
  const width = widthOf(dtype);
  const count = rowIndices.length;

  let order: Int32Array = new Int32Array(count);
  for (let k = 0; k < count; k++) order[k] = k;
  order = sortBy(rowIndices, rows, sortBy(colIndices, cols, order));

  const zeroAt = (k: number): ArgumentError =>
    new ArgumentError(
      `Entry (${rowIndices[k]}, ${colIndices[k]}) is zero (triplet ${k}). ` +
        'Leave it out, or pass zeros: "keep" or "remove".',
    );
  for (let k = 0; zeros === "fail" && k < count; k++) {
    if (data[k * width] === 0 && data[k * width + width - 1] === 0) throw zeroAt(k);
  }

  const rowStarts = new Int32Array(rows + 1);
  const columns = new Int32Array(count);
  const values = new Float64Array(count * width);
  let kept = 0;
  for (let at = 0; at < count;) {
    const first = order[at++];
    const i = rowIndices[first];
    const j = colIndices[first];
    let re = data[first * width];
    let im = width === 2 ? data[2 * first + 1] : 0;
    for (; at < count && colIndices[order[at]] === j && rowIndices[order[at]] === i; at++) {
      if (duplicates === "fail") {
        throw new ArgumentError(
          `Entry (${i}, ${j}) is a duplicate: triplets ${first} and ${order[at]} both give it. ` +
            'Give it once, or pass duplicates: "sum" or "remove".',
        );
      }
      if (duplicates === "remove") continue;
      re += data[order[at] * width];
      if (width === 2) im += data[2 * order[at] + 1];
    }
    if (zeros !== "keep" && re === 0 && im === 0) {
      if (zeros === "fail") throw zeroAt(first);
      continue;
    }
    rowStarts[i + 1]++;
    columns[kept] = j;
    values[kept * width] = re;
    if (width === 2) values[2 * kept + 1] = im;
    kept++;
  }
  for (let i = 0; i < rows; i++) rowStarts[i + 1] += rowStarts[i];
  if (kept === count) return { dtype, rowStarts, colIndices: columns, values };
  return {
    dtype,
    rowStarts,
    colIndices: columns.slice(0, kept),
    values: values.slice(0, kept * width),
  };
}
