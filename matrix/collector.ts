/** Storage that is filled from user-supplied entries, whose type is not known beforehand. */

import type { Fields } from "./fields.ts";
import { checkDimension, storage } from "./limits.ts";
import { interleave, isComplex, notScalar } from "./scalars.ts";
import type { DType } from "./types.ts";

/** Starts real, and turns complex at the first complex entry. */
export class Collector {
  dtype: DType = "float64";
  data: Float64Array;

  /** Room for `count` entries of the matrix called `what`. */
  constructor(count: number, private readonly what: string) {
    this.data = storage(count, what);
  }

  /** Stores `value` as entry `at`. Returns false if it is neither real nor complex. */
  put(at: number, value: unknown): boolean {
    if (typeof value === "number") {
      this.data[this.dtype === "float64" ? at : 2 * at] = value;
      return true;
    }
    if (!isComplex(value)) return false;
    this.promote();
    this.data[2 * at] = value.re;
    this.data[2 * at + 1] = value.im;
    return true;
  }

  /** Makes the storage complex. */
  promote(): void {
    if (this.dtype === "complex128") return;
    this.data = interleave(this.data, storage(2 * this.data.length, this.what));
    this.dtype = "complex128";
  }
}

/** The fields of a dense matrix from unchecked entries. Errors call it `name`. */
export function collectEntries(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => unknown,
  name: string,
): Fields & { kind: "dense" } {
  checkDimension(rows, "The number of rows");
  checkDimension(cols, "The number of columns");
  const entries = new Collector(rows * cols, `a dense ${rows}×${cols} matrix`);
  for (let j = 0, at = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, at++) {
      const value = entry(i, j);
      if (!entries.put(at, value)) throw notScalar(`Entry (${i}, ${j}) of ${name}`, value);
    }
  }
  return { kind: "dense", rows, cols, dtype: entries.dtype, data: entries.data };
}
