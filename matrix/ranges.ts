/** Ranges of rows and columns. */

import { ArgumentError } from "./errors.ts";
import { describe } from "./scalars.ts";

/** The indices from `first` up to, but without, `end`. */
export type Range = readonly [first: number, end: number];

/** A block of a matrix. */
export interface SliceRanges {
  /** Default: all rows. */
  rows?: Range;
  /** Default: all columns. */
  cols?: Range;
}

/** `range`, or by default all `length` indices. Throws unless it lies within them. */
export function checkRange(name: string, range: unknown, length: number): Range {
  if (range === undefined) return [0, length];
  if (Array.isArray(range) && range.length === 2 && range.every(Number.isInteger)) {
    const [first, end] = range;
    if (0 <= first && first <= end && end <= length) return [first, end];
  }
  const short = Array.isArray(range) && range.length <= 4;
  throw new ArgumentError(
    `${name} must be [first, end], with whole numbers 0 ≤ first ≤ end ≤ ${length}, not ${
      short ? `[${range.map(describe).join(", ")}]` : describe(range)
    }.`,
  );
}

/** `list`, or by default all `length` indices. Throws unless each is that of a row or a column. */
export function checkIndexList(line: "row" | "column", list: unknown, length: number): number[] {
  if (list === undefined) return [...Array(length).keys()];
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) {
    throw new ArgumentError(`The ${line}s must be an array of indices, not ${describe(list)}.`);
  }
  return Array.from(list as number[], (index) => {
    if (Number.isInteger(index) && index >= 0 && index < length) return index;
    throw new ArgumentError(
      `There is no ${line} ${
        describe(index)
      } among ${length}. Indices are whole numbers counted from 0.`,
    );
  });
}
