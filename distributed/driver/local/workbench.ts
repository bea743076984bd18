/** Fixed room for the operands of the smallest calls. */

import { isList } from "../../../matrix/foreign.ts";
import { type MatrixLike, toHost } from "../../../matrix/host.ts";
import { Matrix } from "../../../matrix/matrix.ts";
import type { Blas } from "../../kernels/blas.ts";
import type { Heap } from "../../kernels/heap.ts";
import { Tile } from "../../kernels/tile.ts";

/** Beyond this order, the arithmetic outweighs the general path's views and allocations. */
const LARGEST = 128;

/** `value` if it is a small real dense matrix, or converted if it is a list that makes one. */
export function smallMatrix(value: unknown, name: string): Matrix | undefined {
  const list = !(value instanceof Matrix) && isList(value) && value.length <= LARGEST &&
    !(isList(value[0]) && value[0].length > LARGEST);
  const a = list ? toHost(value as MatrixLike, name) : value;
  const small = a instanceof Matrix && a.dtype === "float64" && a.rows > 0 && a.cols > 0 &&
    a.rows <= LARGEST && a.cols <= LARGEST;
  return small ? a : undefined;
}

/** Three small real matrices, end to end. */
export class Workbench {
  readonly #heap: Heap;
  readonly #start: number;
  /** Its slices are arrays of unboxed doubles from the first. */
  readonly #blank: number[] = new Array(LARGEST ** 2).fill(0.5);
  /** The saved matrix that lies at the start, if one does. */
  #present: number[] | undefined;

  constructor(heap: Heap, readonly blas: Blas) {
    this.#heap = heap;
    this.#start = heap.reserve(3 * LARGEST ** 2);
  }

  /** Room at the start, or right `after` another tile. */
  room(rows: number, cols: number, after?: Tile): Tile {
    const offset = after ? after.offset + after.rows * after.cols : this.#start;
    return new Tile(this.#heap, "float64", offset, rows, cols, rows);
  }

  /** A copy of `a`, at the start or right `after` another tile. */
  place(a: Matrix, after?: Tile): Tile {
    const tile = this.room(a.rows, a.cols, after);
    if (!after) this.#present = undefined;
    this.#heap.f64.set(a.data, tile.offset);
    return tile;
  }

  /** Whether all is finite from the start to the end of `last`. */
  finiteUpTo(last: Tile): boolean {
    return this.blas.allFinite(this.room(last.offset + last.rows * last.cols - this.#start, 1));
  }

  /**
   * The square matrix at the start, or its `lower` triangle, column by column. A small plain array
   * is made ten times sooner than a typed one.
   */
  save(order: number, lower: boolean): number[] {
    const { f64 } = this.#heap;
    const saved = this.#blank.slice(0, lower ? order * (order + 1) / 2 : order * order);
    for (let j = 0, k = 0, column = this.#start; j < order; j++, column += order) {
      for (let i = lower ? j : 0; i < order; i++) saved[k++] = f64[column + i];
    }
    return this.#present = saved;
  }

  /** Puts what was saved at the start again. */
  restore(saved: number[], order: number): Tile {
    const { f64 } = this.#heap, lower = saved.length < order * order;
    for (let j = 0, k = 0, column = this.#start; saved !== this.#present && j < order; j++) {
      for (let i = lower ? j : 0; i < order; i++) f64[column + i] = saved[k++];
      column += order;
    }
    this.#present = saved;
    return this.room(order, order);
  }

  /** A copy of `tile` on the host. */
  fetch({ offset, rows, cols }: Tile): Matrix {
    return new Matrix(rows, cols, { data: this.#heap.f64.slice(offset, offset + rows * cols) });
  }
}
