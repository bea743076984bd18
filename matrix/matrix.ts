/** Dense storage. */

import { BaseMatrix, type Visitor } from "./base.ts";
import { collectEntries } from "./collector.ts";
import * as entrywise from "./entrywise.ts";
import { ArgumentError } from "./errors.ts";
import { denseEntries, visitStored } from "./fields.ts";
import type { MatrixLike, RealInput } from "./host.ts";
import { listOf, type MatrixJSON, type SparseMatrixJSON } from "./json.ts";
import { storage } from "./limits.ts";
import { checkOptions, oneOf, rule } from "./operations/signature.ts";
import { RandomStream } from "./random.ts";
import { checkIndexList, checkRange, type SliceRanges } from "./ranges.ts";
import { isComplex, load, notScalar, type ScalarOf } from "./scalars.ts";
import { fieldsOf } from "./source.ts";
import { type DType, type Entry, type Scalar, widthOf } from "./types.ts";

/** The options of `Matrix.random`. */
export interface RandomOptions {
  /** Equal seeds give equal matrices. Default: a new one each time. */
  seed?: number;
  /** Uniform in [0, 1), which is the default, or normal with mean 0 and variance 1. */
  distribution?: "uniform" | "normal";
}

/** Rows and columns, in any order and as often as wanted. */
export interface IndexLists {
  /** Default: all rows. */
  rows?: ArrayLike<number>;
  /** Default: all columns. */
  cols?: ArrayLike<number>;
}

/**
 * A dense matrix in column-major order. Only `set` changes it: the other methods return new ones.
 *
 * ```ts
 * const a = Matrix.from([[1, 2], [3, 4]]);
 * a.set(0, 1, 2 * a.get(1, 0));
 * console.log(a);
 * ```
 */
export class Matrix<D extends DType = DType> extends BaseMatrix<D> {
  /** How the entries are stored. */
  readonly kind = "dense";
  /** Entry (i, j) is at i + j·rows. A complex entry is two doubles, re then im. */
  readonly data: Float64Array;

  /** A matrix of zeros, or one that uses `data` without copying it. Real by default. */
  constructor(rows: number, cols: number, options: { dtype?: D; data?: Float64Array } = {}) {
    super(rows, cols, options.dtype);
    this.data = storage(
      rows * cols * widthOf(this.dtype),
      `a dense ${rows}×${cols} ${this.dtype} matrix`,
      options.data,
    );
  }

  /** A dense copy of a real matrix, of real rows, or of one real column. */
  static from(
    source: RealInput | readonly ArrayLike<number>[] | ArrayLike<number> | MatrixJSON<"float64">,
  ): Matrix<"float64">;
  /** A dense copy of any matrix, or of what its `toJSON` returned. */
  static from(source: MatrixLike | MatrixJSON | SparseMatrixJSON): Matrix;
  static from(source: unknown): Matrix {
    const dense = denseEntries(fieldsOf(source));
    if (dense.data !== (source as Matrix).data) return wrap(dense);
    return new Matrix(dense.rows, dense.cols, { dtype: dense.dtype, data: dense.data.slice() });
  }

  /** The real identity of order `n`. */
  static identity(n: number): Matrix<"float64"> {
    const a = new Matrix<"float64">(n, n);
    for (let i = 0; i < n; i++) a.data[i * (n + 1)] = 1;
    return a;
  }

  /** A real matrix of zeros, square unless `cols` is given. */
  static zeros(rows: number, cols: number = rows): Matrix<"float64"> {
    return new Matrix(rows, cols);
  }

  /** A real matrix of ones, square unless `cols` is given. */
  static ones(rows: number, cols: number = rows): Matrix<"float64"> {
    const a = Matrix.zeros(rows, cols);
    a.data.fill(1);
    return a;
  }

  /** The square matrix with a real list, row or column on its diagonal. */
  static diagonal(values: RealInput): Matrix<"float64">;
  /** The square matrix with a list, row or column on its diagonal. */
  static diagonal(values: MatrixLike): Matrix;
  static diagonal(values: MatrixLike): Matrix {
    const { rows, cols, dtype, data } = denseEntries(fieldsOf(values, "values"));
    if (rows > 1 && cols > 1) {
      throw new ArgumentError(
        `values must be one row or one column, not ${rows}×${cols}. a.diagonal() reads a diagonal.`,
      );
    }
    const n = rows * cols, a = new Matrix(n, n, { dtype });
    for (let k = 0; k < n; k++) a.set(k, k, load(data, dtype, k));
    return a;
  }

  /** A real matrix of independent random entries, square unless `cols` is given. */
  static random(rows: number, cols: number = rows, options?: RandomOptions): Matrix<"float64"> {
    const { seed = Math.random(), distribution }: RandomOptions = checkOptions(
      "Matrix.random",
      options,
      {
        seed: rule("a finite number", Number.isFinite),
        distribution: oneOf("uniform", "normal"),
      },
    );
    const a = Matrix.zeros(rows, cols), { data } = a, stream = new RandomStream(seed);
    for (let k = 0; k < data.length; k++) {
      data[k] = distribution === "normal" ? stream.normal() : stream.uniform(0, 1);
    }
    return a;
  }

  /** One real matrix from rows of blocks: `Matrix.block([[a, b], [c, d]])`. */
  static block(rowsOfBlocks: readonly (readonly RealInput[])[]): Matrix<"float64">;
  /** One matrix from rows of blocks. It is complex if any block is. */
  static block(rowsOfBlocks: readonly (readonly MatrixLike[])[]): Matrix;
  static block(rowsOfBlocks: readonly (readonly MatrixLike[])[]): Matrix {
    if (!Array.isArray(rowsOfBlocks) || !rowsOfBlocks.every(Array.isArray)) {
      throw new ArgumentError(
        "Give an array of rows of blocks: [[a, b]] is side by side, [[a], [b]] stacked.",
      );
    }
    return wrap(
      entrywise.assembled(
        rowsOfBlocks.map((line: MatrixLike[], i) =>
          line.map((block, j) => denseEntries(fieldsOf(block, `block (${i}, ${j})`)))
        ),
      ),
    );
  }

  /** A real matrix whose entries are given by a function. */
  static generate(
    rows: number,
    cols: number,
    entry: (i: number, j: number) => number,
  ): Matrix<"float64">;
  /** A matrix whose entries are given by a function. It is complex if any entry is. */
  static generate(rows: number, cols: number, entry: Entry): Matrix;
  static generate(rows: number, cols: number, entry: Entry): Matrix {
    checkEntryFunction(entry);
    return collectDense(rows, cols, entry, "the matrix");
  }

  /** The entry in row `i` and column `j`, both counted from 0. */
  get(i: number, j: number): ScalarOf<D> {
    this.checkIndex(i, j);
    return load(this.data, this.dtype, i + j * this.rows) as ScalarOf<D>;
  }

  /** Replaces an entry. A real matrix refuses a value with an imaginary part. */
  set(i: number, j: number, value: Scalar): void {
    this.checkIndex(i, j);
    const real = typeof value === "number";
    if (!real && !isComplex(value)) throw notScalar(`The value for entry (${i}, ${j})`, value);
    const at = i + j * this.rows;
    const re = real ? value : value.re;
    const im = real ? 0 : value.im;
    if (this.dtype === "complex128") {
      this.data[2 * at] = re;
      this.data[2 * at + 1] = im;
    } else if (im === 0) {
      this.data[at] = re;
    } else {
      throw new ArgumentError(
        `Entry (${i}, ${j}) of a real matrix cannot hold a complex value. ` +
          'Create the matrix with { dtype: "complex128" }.',
      );
    }
  }

  /** A + B, where `b` has this shape, or is one row, one column or a scalar that is repeated. */
  add(b: RealInput | number): Matrix<D>;
  /** The same, where `b` may be complex. */
  add(b: MatrixLike | Scalar): Matrix;
  add(b: MatrixLike | Scalar): Matrix {
    return wrap(entrywise.combined(this, 1, termOf(b)));
  }

  /** A − B, for any `b` that `add` takes. */
  subtract(b: RealInput | number): Matrix<D>;
  /** The same, where `b` may be complex. */
  subtract(b: MatrixLike | Scalar): Matrix;
  subtract(b: MatrixLike | Scalar): Matrix {
    return wrap(entrywise.combined(this, -1, termOf(b)));
  }

  /** α·A. */
  scale(alpha: number): Matrix<D>;
  /** The same, where `alpha` may be complex. */
  scale(alpha: Scalar): Matrix;
  scale(alpha: Scalar): Matrix {
    return new Matrix(this.rows, this.cols, entrywise.scaled(alpha, this));
  }

  /** The real matrix of `f` applied to each entry. */
  map(f: (value: ScalarOf<D>, i: number, j: number) => number): Matrix<"float64">;
  /** The matrix of `f` applied to each entry. It is complex if any result is. */
  map(f: (value: ScalarOf<D>, i: number, j: number) => Scalar): Matrix;
  map(f: (value: ScalarOf<D>, i: number, j: number) => Scalar): Matrix {
    if (typeof f !== "function") {
      throw new ArgumentError("map needs a function, such as (x) => 2 * x.");
    }
    const { rows, cols, dtype, data } = this;
    const entry = (i: number, j: number): Scalar =>
      f(load(data, dtype, i + j * rows) as ScalarOf<D>, i, j);
    return collectDense(rows, cols, entry, "the result of map");
  }

  /** Aᵀ. */
  transpose(): Matrix<D> {
    return wrap(entrywise.transposed(this, false));
  }

  /** Aᴴ, the conjugate transpose. */
  adjoint(): Matrix<D> {
    return wrap(entrywise.transposed(this, true));
  }

  /** A copy of a block. Each range is [first, end). */
  slice(ranges?: SliceRanges): Matrix<D> {
    const { rows, cols } = checkOptions("slice", ranges, BOTH_SIDES);
    const [top, bottom] = checkRange("rows", rows, this.rows);
    const [left, right] = checkRange("cols", cols, this.cols);
    const shape = { rows: bottom - top, cols: right - left };
    return wrap(entrywise.picked(this, shape, (i) => top + i, (j) => left + j));
  }

  /** A copy of the listed rows and columns. */
  select(selection?: IndexLists): Matrix<D> {
    const given = checkOptions("select", selection, BOTH_SIDES);
    const rows = checkIndexList("row", given.rows, this.rows);
    const cols = checkIndexList("column", given.cols, this.cols);
    const shape = { rows: rows.length, cols: cols.length };
    return wrap(entrywise.picked(this, shape, (i) => rows[i], (j) => cols[j]));
  }

  /** A copy of row `i`, which is 1×n. */
  row(i: number): Matrix<D> {
    return this.select({ rows: [i] });
  }

  /** A copy of column `j`, which is m×1. */
  column(j: number): Matrix<D> {
    return this.select({ cols: [j] });
  }

  /** A copy of the diagonal, as one column. */
  diagonal(): Matrix<D> {
    const shape = { rows: Math.min(this.rows, this.cols), cols: 1 };
    return wrap(entrywise.picked(this, shape, (i) => i, (_, i) => i));
  }

  /** The sum of the diagonal. */
  trace(): ScalarOf<D> {
    return this.diagonal().sum();
  }

  /** The sum of all entries. */
  sum(): ScalarOf<D>;
  /** The sum of each row, as one column, or of each column, as one row. */
  sum(of: "rows" | "columns"): Matrix<D>;
  sum(of?: "rows" | "columns"): ScalarOf<D> | Matrix<D> {
    const totals = wrap<D>(entrywise.sums(this, of));
    return of ? totals : totals.get(0, 0);
  }

  /** The mean of all entries. */
  mean(): ScalarOf<D>;
  /** The mean of each row, as one column, or of each column, as one row. */
  mean(of: "rows" | "columns"): Matrix<D>;
  mean(of?: "rows" | "columns"): ScalarOf<D> | Matrix<D> {
    const means = wrap<D>(entrywise.sums(this, of)), { rows, cols } = this;
    const count = of === "rows" ? cols : of === "columns" ? rows : rows * cols;
    means.data.forEach((total, k, data) => data[k] = total / count);
    return of ? means : means.get(0, 0);
  }

  /** The real parts. */
  real(): Matrix<"float64"> {
    return wrap(entrywise.partOf(this, 0));
  }

  /** The imaginary parts. */
  imaginary(): Matrix<"float64"> {
    return wrap(entrywise.partOf(this, 1));
  }

  /** Whether the element type is real. The values of a complex matrix are not looked at. */
  isReal(): this is Matrix<"float64"> {
    return this.dtype === "float64";
  }

  /** A real copy. It throws if an imaginary part is not zero. */
  asReal(): Matrix<"float64"> {
    const at = this.dtype === "float64" ? -1 : this.imaginary().data.findIndex((im) => im !== 0);
    if (at < 0) return this.real();
    throw new ArgumentError(
      `Entry (${at % this.rows}, ${Math.floor(at / this.rows)}) has the imaginary part ${
        this.data[2 * at + 1]
      }. ` +
        "Use real() to drop the imaginary parts.",
    );
  }

  /** The entries, column by column. */
  *[Symbol.iterator](): IterableIterator<ScalarOf<D>> {
    const { rows, cols, dtype, data } = this;
    for (let k = 0; k < rows * cols; k++) yield load(data, dtype, k) as ScalarOf<D>;
  }

  /** Plain data for `JSON.stringify`. `Matrix.from` takes the parsed text back. */
  toJSON(): MatrixJSON<D> {
    const { rows, cols, dtype, kind, data } = this;
    return { rows, cols, dtype, kind, data: listOf(data) };
  }

  /** Visits every entry, column by column. */
  forEachStored(visit: Visitor): void {
    visitStored(this, visit);
  }

  /** This matrix itself, not a copy. */
  toDense(): Matrix<D> {
    return this;
  }

  /** The type and shape in one line. */
  protected title(): string {
    return `Matrix ${this.rows}×${this.cols} ${this.dtype}`;
  }
}

/** The names that `slice` and `select` take. They check the values themselves. */
const BOTH_SIDES = { rows: (): void => {}, cols: (): void => {} };

function wrap<D extends DType>({ rows, cols, dtype, data }: entrywise.Entries): Matrix<D> {
  return new Matrix(rows, cols, { dtype: dtype as D, data });
}

function termOf(b: MatrixLike | Scalar): entrywise.Entries {
  return typeof b === "number" || isComplex(b)
    ? entrywise.single(b, "b")
    : denseEntries(fieldsOf(b, "b"));
}

/** Throws unless `entry` is a function. */
export function checkEntryFunction(entry: Entry): void {
  if (typeof entry === "function") return;
  throw new ArgumentError("The entries must be given by a function, such as (i, j) => i + j.");
}

/** A dense matrix from unchecked entries. Errors call it `name`. */
export function collectDense(...args: Parameters<typeof collectEntries>): Matrix {
  return wrap(collectEntries(...args));
}
