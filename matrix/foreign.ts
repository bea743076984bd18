/** Plain arrays and other libraries' matrices, which are recognised by their methods. */

import { collectEntries } from "./collector.ts";
import { ArgumentError } from "./errors.ts";
import type { Fields } from "./fields.ts";
import { describe } from "./scalars.ts";
import { compress } from "./triplets.ts";
import type { Scalar } from "./types.ts";

/** A dense or sparse matrix of mathjs. */
export interface MathjsMatrix {
  /** The dimensions. */
  size(): number[];
  /** "dense" or "sparse". */
  storage(): string;
  /** The entries as nested arrays. */
  valueOf(): unknown;
}

/** A matrix or view of ml-matrix. */
export interface MlMatrix {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** One entry. */
  get(i: number, j: number): number;
}

/** mathjs's compressed columns, in their documented JSON form. */
interface MathjsColumns {
  values?: unknown[] | null;
  index: number[];
  ptr: number[];
}

/** Whether `x` is an array or a typed array. */
export function isList(x: unknown): x is ArrayLike<unknown> {
  return Array.isArray(x) || (ArrayBuffer.isView(x) && !(x instanceof DataView));
}

/** Whether `x` is a mathjs matrix. */
export function isMathjs(x: unknown): x is MathjsMatrix {
  const matrix = x as MathjsMatrix | null;
  return typeof matrix?.size === "function" && typeof matrix.storage === "function";
}

/** Whether `x` is an ml-matrix matrix. */
export function isMlMatrix(x: unknown): x is MlMatrix {
  const matrix = x as MlMatrix | null;
  return typeof matrix?.get === "function" && typeof matrix.rows === "number" &&
    typeof matrix.columns === "number";
}

/** Nested rows, or a flat list as one column. The empty array is 0×0. */
export function fromList(
  list: ArrayLike<unknown>,
  name: string,
  convert?: (value: unknown) => unknown,
): Fields & { kind: "dense" } {
  const rows = list as ArrayLike<ArrayLike<unknown>>;
  const nested = isList(list[0]);
  const cols = nested ? rows[0].length : Array.isArray(list) && list.length === 0 ? 0 : 1;
  for (let i = 1; nested && i < rows.length; i++) {
    if (isList(rows[i]) && rows[i].length === cols) continue;
    const fault = isList(rows[i]) ? `has length ${rows[i].length}` : `is ${describe(rows[i])}`;
    throw new ArgumentError(
      `Row ${i} of ${name} ${fault}, but row 0 has length ${cols}. Give rows of equal length.`,
    );
  }
  const entry = (i: number, j: number): unknown => nested ? rows[i][j] : list[i];
  return collectEntries(list.length, cols, convert ? (i, j) => convert(entry(i, j)) : entry, name);
}

/** Rounds mathjs's BigNumber and Fraction to a double. */
function toDouble(value: unknown): unknown {
  const tags = value as { isBigNumber?: boolean; isFraction?: boolean } | null;
  return tags?.isBigNumber || tags?.isFraction ? Number(value) : value;
}

/** A mathjs matrix, in the same kind of storage. A vector is one column. */
export function fromMathjs(source: MathjsMatrix, name: string): Fields {
  const size = source.size();
  if (size.length > 2) {
    throw new ArgumentError(`There are ${size.length} dimensions in ${name}. Give one or two.`);
  }
  const [rows = 0, cols = 1] = size;
  if (source.storage() !== "sparse") {
    if (rows === 0) return collectEntries(0, cols, () => 0, name);
    return fromList(source.valueOf() as unknown[], name, toDouble);
  }
  const { values, index, ptr } = (source as unknown as { toJSON(): MathjsColumns }).toJSON();
  const colIndices = new Int32Array(index.length);
  for (let j = 0; j < cols; j++) colIndices.fill(j, ptr[j], ptr[j + 1]);
  const arrays = compress({
    rows,
    cols,
    rowIndices: index,
    colIndices,
    values: (values?.map(toDouble) ?? index.map(() => 1)) as Scalar[],
  }, {});
  return { kind: "sparse", rows, cols, ...arrays };
}
