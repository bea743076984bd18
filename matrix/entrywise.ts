/** The arithmetic behind the methods of `Matrix`, on plain data. Every function makes new arrays. */

import { ArgumentError } from "./errors.ts";
import { storage } from "./limits.ts";
import { describe, isComplex, notScalar } from "./scalars.ts";
import { type DType, type Scalar, type Shape, widthOf } from "./types.ts";

/** The fields of a dense matrix. */
export interface Entries extends Shape {
  /** The element type. */
  readonly dtype: DType;
  /** The entries, column by column. */
  readonly data: Float64Array;
}

/** The side of a block that a transposition keeps in the cache. */
const TILE = 32;

/** A matrix of zeros. */
export function blank(rows: number, cols: number, dtype: DType): Entries {
  const what = `a dense ${rows}×${cols} ${dtype} matrix`;
  return { rows, cols, dtype, data: storage(rows * cols * widthOf(dtype), what) };
}

/** Complex if any of the matrices is. */
export function commonType(matrices: readonly { readonly dtype: DType }[]): DType {
  return matrices.some(({ dtype }) => dtype === "complex128") ? "complex128" : "float64";
}

/** A scalar as a 1×1 matrix. Errors call it `name`. */
export function single(value: Scalar, name: string): Entries {
  const shape = { rows: 1, cols: 1 };
  if (typeof value === "number") {
    return { ...shape, dtype: "float64", data: Float64Array.of(value) };
  }
  if (!isComplex(value)) throw notScalar(name, value);
  return { ...shape, dtype: "complex128", data: Float64Array.of(value.re, value.im) };
}

/** A + sign·B, where a B of one row or one column is repeated. */
export function combined(a: Entries, sign: 1 | -1, b: Entries): Entries {
  const { rows, cols } = a;
  if (b.rows !== rows && b.rows !== 1 || b.cols !== cols && b.cols !== 1) {
    const flat = b.cols === 1 && b.rows === cols ? " A flat array is a column: write [row]." : "";
    throw new ArgumentError(
      `Cannot ${sign > 0 ? "add" : "subtract"} ${rows}×${cols} and ${b.rows}×${b.cols}. ` +
        `Give a matrix of the same shape, one row, one column or a scalar.${flat}`,
    );
  }
  const sum = blank(rows, cols, commonType([a, b])), { data } = sum, width = widthOf(sum.dtype);
  place(a, sum, 0, 0);
  const parts = widthOf(b.dtype), terms = b.data;
  const down = b.rows === 1 ? 0 : parts, across = b.cols === 1 ? 0 : b.rows * parts;
  for (let part = 0; part < parts; part++) {
    for (let j = 0, to = part; j < cols; j++) {
      for (let i = 0, from = part + j * across; i < rows; i++, from += down, to += width) {
        data[to] += sign * terms[from];
      }
    }
  }
  return sum;
}

/** α times each of `data`'s entries. */
export function scaled(
  alpha: Scalar,
  { dtype, data }: Pick<Entries, "dtype" | "data">,
): Pick<Entries, "dtype" | "data"> {
  const [re, im] = single(alpha, "The factor").data, width = widthOf(dtype);
  const real = typeof alpha === "number", count = data.length / width;
  const result = blank(count, 1, real ? dtype : "complex128"), product = result.data;
  if (real) { for (let k = 0; k < data.length; k++) product[k] = re * data[k]; }
  for (let k = 0; !real && k < count; k++) {
    const x = data[k * width], y = width === 2 ? data[2 * k + 1] : 0;
    product[2 * k] = re * x - im * y;
    product[2 * k + 1] = re * y + im * x;
  }
  return { dtype: result.dtype, data: product };
}

/** Aᵀ or Aᴴ. */
export function transposed({ rows, cols, dtype, data }: Entries, conjugate: boolean): Entries {
  const result = blank(cols, rows, dtype), turned = result.data, width = widthOf(dtype);
  for (let top = 0; top < rows; top += TILE) {
    const bottom = Math.min(rows, top + TILE);
    for (let j = 0; j < cols; j++) {
      for (let i = top; i < bottom; i++) {
        const from = (i + j * rows) * width, to = (j + i * cols) * width;
        turned[to] = data[from];
        if (width === 2) turned[to + 1] = conjugate ? 0 - data[from + 1] : data[from + 1];
      }
    }
  }
  return result;
}

/** Copies `a` into `target` at (`top`, `left`). The target may be complex where `a` is real. */
export function place(a: Entries, target: Entries, top: number, left: number): void {
  const width = widthOf(target.dtype), { rows, cols, data } = a;
  if (a.dtype === target.dtype && rows === target.rows) {
    return target.data.set(data, left * rows * width);
  }
  const length = rows * widthOf(a.dtype), step = a.dtype === target.dtype ? 1 : 2;
  for (let j = 0; j < cols; j++) {
    const to = (top + (left + j) * target.rows) * width;
    for (let k = 0; k < length; k++) target.data[to + k * step] = data[j * length + k];
  }
}

/** The entries at (row(i), column(j)), as a matrix of this shape. */
export function picked(
  a: Entries,
  { rows, cols }: Shape,
  row: (i: number) => number,
  column: (j: number, i: number) => number,
): Entries {
  const result = blank(rows, cols, a.dtype), { data } = result, width = widthOf(a.dtype);
  for (let j = 0, to = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      const from = (row(i) + column(j, i) * a.rows) * width;
      data[to++] = a.data[from];
      if (width === 2) data[to++] = a.data[from + 1];
    }
  }
  return result;
}

/** The real parts (0) or the imaginary parts (1). */
export function partOf({ rows, cols, dtype, data }: Entries, part: 0 | 1): Entries {
  const result = blank(rows, cols, "float64"), width = widthOf(dtype);
  for (let k = 0; part < width && k < rows * cols; k++) result.data[k] = data[k * width + part];
  return result;
}

/** The sum of each row as a column, of each column as a row, or of all. Rounding is compensated. */
export function sums(a: Entries, of: "rows" | "columns" | undefined): Entries {
  if (of !== undefined && of !== "rows" && of !== "columns") {
    throw new ArgumentError(`Give "rows", "columns" or nothing, not ${describe(of)}.`);
  }
  const result = blank(of === "rows" ? a.rows : 1, of === "columns" ? a.cols : 1, a.dtype);
  const totals = result.data, lost = new Float64Array(totals.length), width = widthOf(a.dtype);
  const down = of === "rows" ? width : 0, across = of === "columns" ? width : 0;
  for (let j = 0, from = 0; j < a.cols; j++) {
    for (let i = 0; i < a.rows; i++) {
      for (let part = 0, to = i * down + j * across; part < width; part++, to++) {
        const before = totals[to], term = a.data[from++], after = totals[to] = before + term;
        const taken = after - before;
        lost[to] += before - (after - taken) + (term - taken);
      }
    }
  }
  lost.forEach((rest, k) => totals[k] += Number.isFinite(rest) ? rest : 0);
  return result;
}

/** One matrix from rows of blocks. */
export function assembled(blocks: readonly (readonly Entries[])[]): Entries {
  const widths = blocks.map((line) => line.reduce((total, { cols }) => total + cols, 0));
  blocks.forEach((line, i) => {
    const odd = line.findIndex(({ rows }) => rows !== line[0].rows);
    if (odd >= 0) {
      throw new ArgumentError(
        `Block (${i}, ${odd}) has ${line[odd].rows} rows, but block (${i}, 0) has ${
          line[0].rows
        }. Blocks side by side need the same height.`,
      );
    }
    if (widths[i] === widths[0]) return;
    throw new ArgumentError(
      `Row ${i} of the blocks has ${widths[i]} columns, but row 0 has ${widths[0]}. ` +
        "Every row of blocks needs the same width.",
    );
  });
  const height = blocks.reduce((total, line) => total + (line[0]?.rows ?? 0), 0);
  const whole = blank(height, widths[0] ?? 0, commonType(blocks.flat()));
  let top = 0;
  for (const line of blocks) {
    let left = 0;
    for (const block of line) {
      place(block, whole, top, left);
      left += block.cols;
    }
    top += line[0]?.rows ?? 0;
  }
  return whole;
}
