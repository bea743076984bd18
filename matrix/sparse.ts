/** Compressed sparse row storage. */

import { BaseMatrix, type Visitor } from "./base.ts";
import { scaled } from "./entrywise.ts";
import { checkCompressed, denseEntries, type Fields, visitStored } from "./fields.ts";
import type { MatrixLike, RealInput } from "./host.ts";
import { listOf, type MatrixJSON, type SparseMatrixJSON } from "./json.ts";
import { storage } from "./limits.ts";
import { Matrix } from "./matrix.ts";
import { load, type ScalarOf } from "./scalars.ts";
import { fieldsOf } from "./source.ts";
import { merged, transposedRows } from "./sparse_arithmetic.ts";
import { checkNonzeros, compress, type TripletOptions, type Triplets } from "./triplets.ts";
import { type DType, type Scalar, widthOf } from "./types.ts";

/** The arrays of a sparse matrix. */
export interface CompressedRows<D extends DType = DType> {
  /** The element type. Real by default. */
  dtype?: D;
  /** Row i holds the entries from rowStarts[i] up to rowStarts[i + 1]. */
  rowStarts: Int32Array;
  /** The column of each entry, increasing along a row. */
  colIndices: Int32Array;
  /** The entries. A complex entry is two doubles, re then im. */
  values: Float64Array;
}

/**
 * A sparse matrix in compressed rows, with the columns of each row in increasing order.
 *
 * ```ts
 * const a = SparseMatrix.fromTriplets(
 *   { rows: 2, cols: 2, rowIndices: [0, 1, 0], colIndices: [0, 1, 0], values: [1, 5, 2] },
 * );
 * console.log(a.get(0, 0), a.nonzeros); // 3 2
 * ```
 */
export class SparseMatrix<D extends DType = DType> extends BaseMatrix<D> {
  /** How the entries are stored. */
  readonly kind = "sparse";
  /** Row i holds the entries from rowStarts[i] up to rowStarts[i + 1]. */
  readonly rowStarts: Int32Array;
  /** The column of each entry, increasing along a row. */
  readonly colIndices: Int32Array;
  /** The entries. A complex entry is two doubles, re then im. */
  readonly values: Float64Array;
  /** The number of stored entries, including any stored zeros. */
  readonly nonzeros: number;

  /** Checks arrays that are already compressed, and uses them without copying. */
  constructor(rows: number, cols: number, arrays: CompressedRows<D>) {
    super(rows, cols, arrays?.dtype);
    checkCompressed(rows, cols, arrays);
    this.rowStarts = arrays.rowStarts;
    this.colIndices = arrays.colIndices;
    this.nonzeros = arrays.colIndices.length;
    const what = `a sparse matrix with ${this.nonzeros} entries`;
    this.values = storage(this.nonzeros * widthOf(this.dtype), what, arrays.values);
  }

  /** A copy of the nonzero entries of any matrix. */
  static from(source: RealInput | SparseMatrixJSON<"float64">): SparseMatrix<"float64">;
  /** The same for a source that may be complex. */
  static from(source: MatrixLike | MatrixJSON | SparseMatrixJSON): SparseMatrix;
  static from(source: MatrixLike | MatrixJSON | SparseMatrixJSON): SparseMatrix {
    const host = fieldsOf(source);
    const { rows, cols, dtype } = host;
    let count = 0;
    visitStored(host, (_i, _j, re, im) => {
      if (re !== 0 || im !== 0) count++;
    });
    checkNonzeros(count);
    const width = widthOf(dtype);
    const rowIndices = new Int32Array(count);
    const colIndices = new Int32Array(count);
    const values = new Float64Array(count * width);
    let k = 0;
    visitStored(host, (i, j, re, im) => {
      if (re === 0 && im === 0) return;
      rowIndices[k] = i;
      colIndices[k] = j;
      values[k * width] = re;
      if (width === 2) values[2 * k + 1] = im;
      k++;
    });
    return SparseMatrix.fromTriplets({ rows, cols, rowIndices, colIndices, values, dtype });
  }

  /** Assembles entries given in any order, in linear time (NAG F11ZAFP and F11ZPFP). */
  static fromTriplets(
    triplets: Triplets & { values: ArrayLike<number>; dtype?: "float64" },
    options?: TripletOptions,
  ): SparseMatrix<"float64">;
  /** The same for entries that may be complex. */
  static fromTriplets(triplets: Triplets, options?: TripletOptions): SparseMatrix;
  static fromTriplets(triplets: Triplets, options: TripletOptions = {}): SparseMatrix {
    const arrays = compress(triplets, options);
    return new SparseMatrix(triplets.rows, triplets.cols, arrays);
  }

  /** The entry in row `i` and column `j`, found by bisection: zero if it is not stored. */
  get(i: number, j: number): ScalarOf<D> {
    this.checkIndex(i, j);
    for (let low = this.rowStarts[i], high = this.rowStarts[i + 1]; low < high;) {
      const middle = (low + high) >>> 1;
      const column = this.colIndices[middle];
      if (column === j) return load(this.values, this.dtype, middle) as ScalarOf<D>;
      if (column < j) low = middle + 1;
      else high = middle;
    }
    return this.zero();
  }

  /** A + B, for a `b` of this shape. It stores every entry that either stores. */
  add(b: RealInput): SparseMatrix<D>;
  /** The same, where `b` may be complex. */
  add(b: MatrixLike): SparseMatrix;
  add(b: MatrixLike): SparseMatrix {
    return new SparseMatrix(this.rows, this.cols, merged(this, 1, sparseOf(b)));
  }

  /** A − B, as `add` stores it. */
  subtract(b: RealInput): SparseMatrix<D>;
  /** The same, where `b` may be complex. */
  subtract(b: MatrixLike): SparseMatrix;
  subtract(b: MatrixLike): SparseMatrix {
    return new SparseMatrix(this.rows, this.cols, merged(this, -1, sparseOf(b)));
  }

  /** α·A. */
  scale(alpha: number): SparseMatrix<D>;
  /** The same, where `alpha` may be complex. */
  scale(alpha: Scalar): SparseMatrix;
  scale(alpha: Scalar): SparseMatrix {
    const { dtype, data: values } = scaled(alpha, { dtype: this.dtype, data: this.values });
    const rowStarts = this.rowStarts.slice(), colIndices = this.colIndices.slice();
    return new SparseMatrix(this.rows, this.cols, { dtype, rowStarts, colIndices, values });
  }

  /** Aᵀ. */
  transpose(): SparseMatrix<D> {
    return new SparseMatrix(this.cols, this.rows, transposedRows(this, false) as CompressedRows<D>);
  }

  /** Aᴴ, the conjugate transpose. */
  adjoint(): SparseMatrix<D> {
    return new SparseMatrix(this.cols, this.rows, transposedRows(this, true) as CompressedRows<D>);
  }

  /** A copy of the diagonal, as one dense column. */
  diagonal(): Matrix<D> {
    const column = new Matrix(Math.min(this.rows, this.cols), 1, { dtype: this.dtype });
    for (let k = 0; k < column.rows; k++) column.set(k, 0, this.get(k, k));
    return column;
  }

  /** Plain data for `JSON.stringify`. `SparseMatrix.from` takes the parsed text back. */
  toJSON(): SparseMatrixJSON<D> {
    const { rows, cols, dtype, kind, nonzeros } = this;
    const rowStarts = Array.from(this.rowStarts), colIndices = Array.from(this.colIndices);
    return {
      rows,
      cols,
      dtype,
      kind,
      rowStarts,
      colIndices,
      values: listOf(this.values),
      nonzeros,
    };
  }

  /** Visits the stored entries, row by row. */
  forEachStored(visit: Visitor): void {
    visitStored(this, visit);
  }

  /** The same entries in dense storage. */
  toDense(): Matrix<D> {
    return new Matrix(this.rows, this.cols, denseEntries(this)) as Matrix<D>;
  }

  /** The type, shape and number of entries in one line. */
  protected title(): string {
    return `SparseMatrix ${this.rows}×${this.cols} ${this.dtype}, ${this.nonzeros} stored`;
  }
}

function sparseOf(b: MatrixLike): Fields & { kind: "sparse" } {
  const fields = fieldsOf(b, "b");
  return fields.kind === "sparse" ? fields : SparseMatrix.from(fields as MatrixLike);
}
