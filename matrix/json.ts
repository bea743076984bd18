/** A matrix as JSON: its own fields, with plain arrays in place of typed ones. */

import { ArgumentError } from "./errors.ts";
import { describe } from "./scalars.ts";
import type { DType, Shape } from "./types.ts";

/** A double. JSON has no number for the three strings, and would lose them. */
export type JSONNumber = number | "NaN" | "Infinity" | "-Infinity";

/** What `Matrix.toJSON` returns. */
export interface MatrixJSON<D extends DType = DType> extends Shape {
  /** The element type. */
  readonly dtype: D;
  /** How the entries are stored. */
  readonly kind: "dense";
  /** As `Matrix.data`. */
  readonly data: JSONNumber[];
}

/** What `SparseMatrix.toJSON` returns. */
export interface SparseMatrixJSON<D extends DType = DType> extends Shape {
  /** The element type. */
  readonly dtype: D;
  /** How the entries are stored. */
  readonly kind: "sparse";
  /** As `SparseMatrix.rowStarts`. */
  readonly rowStarts: number[];
  /** As `SparseMatrix.colIndices`. */
  readonly colIndices: number[];
  /** As `SparseMatrix.values`. */
  readonly values: JSONNumber[];
  /** The number of stored entries. */
  readonly nonzeros: number;
}

const SPELLED: ReadonlySet<unknown> = new Set(["NaN", "Infinity", "-Infinity"]);

/** The doubles as JSON can hold them. */
export function listOf(doubles: Float64Array): JSONNumber[] {
  return Array.from(doubles, (x) => Number.isFinite(x) ? x : String(x) as JSONNumber);
}

/** Whether `x` looks like the result of `toJSON`. */
export function isMatrixJSON(x: unknown): x is MatrixJSON | SparseMatrixJSON {
  const json = x as MatrixJSON | SparseMatrixJSON | null;
  return json?.kind === "dense" ? Array.isArray(json.data) : json?.kind === "sparse" &&
    [json.rowStarts, json.colIndices, json.values].every(Array.isArray);
}

/** The same fields with typed arrays. Errors call the matrix `name`. */
export function withTypedArrays(json: MatrixJSON | SparseMatrixJSON, name: string): object {
  const checked = (list: unknown[], field: string, allowed: (x: unknown) => boolean): number[] =>
    Array.from(list, (x, k) => {
      if (allowed(x)) return Number(x);
      throw new ArgumentError(
        `${field}[${k}] of ${name} is ${describe(x)}. Give what toJSON wrote.`,
      );
    });
  const doubles = (list: unknown[], field: string): Float64Array =>
    new Float64Array(checked(list, field, (x) => typeof x === "number" || SPELLED.has(x)));
  const indices = (list: unknown[], field: string): Int32Array =>
    new Int32Array(checked(list, field, (x) => typeof x === "number" && (x | 0) === x));
  return json.kind === "dense" ? { ...json, data: doubles(json.data, "data") } : {
    ...json,
    rowStarts: indices(json.rowStarts, "rowStarts"),
    colIndices: indices(json.colIndices, "colIndices"),
    values: doubles(json.values, "values"),
  };
}
