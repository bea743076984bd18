/**
 * A rank's share of a lower triangle, full or packed, as the reductions use it. Nothing here
 * communicates.
 */

import { widthOf } from "../../../matrix/types.ts";
import type { Rank } from "../../comm/rank.ts";
import { hermitianModule } from "../../kernels/generated/hermitian.ts";
import type { Block } from "../../kernels/heap.ts";
import { reductionsLoops } from "../../kernels/generated/native/reductions.ts";
import { instantiate } from "../../kernels/instantiate.ts";
import { Tile } from "../../kernels/tile.ts";
import { indicesOf } from "../../layout/axis.ts";
import type { TriangleView } from "../../layout/triangle.ts";

/** The local columns of one product. More waste work on the steps; fewer repack the panel. */
const RUN = 32;
/** The local rows of one product: a block that stays in the cache, and that a BLAS need not pack. */
const HEIGHT = 256;
/** From this height, two calls of a BLAS beat the fused kernel on complex columns. */
const LONG_COLUMN = 700;

/** Some vectors, with a row for each of this rank's rows, and with one for each of its columns. */
export interface Shares {
  /** By local row. */
  readonly rows: Tile;
  /** By local column. */
  readonly cols: Tile;
}

/** One local column of the triangle. */
interface Column {
  /** Its index in the matrix. */
  readonly index: number;
  /** Its first local row on or below the diagonal. */
  readonly first: number;
  /** Whether that row is the diagonal. */
  readonly hasDiagonal: boolean;
  /** The offset that its local row 0 would have, if that were stored. */
  readonly top: number;
  /** The distance between the columns of its strip. */
  readonly ld: number;
  /** The local column after the last of its strip. */
  readonly stripEnd: number;
}

/** Neighbouring local columns, from local column `j` on. */
interface Run {
  readonly j: number;
  /** Their rows from local row `i` on that the diagonal crosses, with whatever lies above it. */
  readonly steps: Tile;
  readonly i: number;
  /** All their rows below `steps`. */
  readonly rest: Tile;
}

/** Products with, and updates of, the trailing blocks of a Hermitian matrix. */
export class Staircase implements Disposable {
  readonly #a: TriangleView;
  readonly #rank: Rank;
  readonly #columns: Column[] = [];
  /** `#columns` as the fused kernel reads them. */
  readonly #table: Block;
  #backwards = false;

  /** `a` must be a lower triangle, and outlive this. */
  constructor(a: TriangleView) {
    const { rank, rowAxis, colAxis } = a;
    this.#a = a;
    this.#rank = rank;
    const indices = indicesOf(colAxis);
    for (const { i, view: { local } } of a.strips) {
      const stripEnd = this.#columns.length + local.cols, above = rowAxis.countBefore(i);
      for (let k = 0; k < local.cols; k++) {
        const index = indices[this.#columns.length];
        const first = rowAxis.countBefore(index), hasDiagonal = rowAxis.owns(index);
        const top = local.at(-above, k);
        this.#columns.push({ index, first, hasDiagonal, top, ld: local.ld, stripEnd });
      }
    }
    const { i32 } = this.#table = rank.heap.allocate(2 * this.#columns.length);
    this.#columns.forEach(({ top, first, hasDiagonal }, k) =>
      i32.set([top, first + Number(hasDiagonal), Number(hasDiagonal)], 3 * k)
    );
  }

  /** This rank's entries of its column `j`, from row `i` down. */
  column(j: number, i: number): Tile {
    const { rowAxis, colAxis } = this.#a;
    return this.#tile(rowAxis.countBefore(i), rowAxis.localLength, colAxis.countBefore(j), 1);
  }

  /**
   * Adds to y this rank's terms of A·x, for the block of A from row and column `start` on (hemv).
   * The product is the sum of both shares of y over all ranks. Rows before `start` are unused.
   */
  addProductWithVector(start: number, x: Shares, y: Shares): void {
    const { rank: { blas, heap }, rowAxis, colAxis } = this.#a;
    const { multiplyStaircase } = instantiate(heap, hermitianModule), table = this.#table.offset;
    const top = rowAxis.countBefore(start), rows = rowAxis.localLength, { width } = x.rows;
    // Turning round at each product reuses the columns that the last one left in the cache.
    const backwards = this.#backwards = !this.#backwards, complex = width === 2;
    const first = colAxis.countBefore(start), end = this.#columns.length;
    const [xc, yc, xr, yr] = [x.cols.offset, y.cols.offset, x.rows.offset, y.rows.offset];
    const loops = blas.loops(reductionsLoops);
    if (loops) {
      loops.multiplyStaircase(complex, backwards, table, table, first, end, rows, xc, yc, xr, yr);
    } else if (complex && blas.kind === "native" && rows - top >= LONG_COLUMN) {
      const runs = this.#runs(start);
      for (const { i, j, steps, rest } of backwards ? runs.reverse() : runs) {
        const below = i + steps.rows;
        multiplyStaircase(complex, table, j, j + rest.cols, below, xc, yc, xr, yr);
        blas.gemv(1, rest, x.cols.sub(j, 0, rest.cols), 1, y.rows.sub(below, 0));
        blas.gemv(1, rest.adjoint, x.rows.sub(below, 0), 1, y.cols.sub(j, 0, rest.cols));
      }
      return;
    } else {
      for (let count = Math.ceil((end - first) / RUN), k = 0; k < count; k++) {
        const from = first + RUN * (backwards ? count - 1 - k : k);
        multiplyStaircase(complex, table, from, Math.min(end, from + RUN), rows, xc, yc, xr, yr);
      }
    }
    blas.flops += 2 * (rows - top) * (end - first) * width ** 2;
  }

  /** Sets y to the same terms for a panel, by matrix products (hemm). */
  multiplyPanel(start: number, x: Shares, y: Shares): void {
    const { blas, heap } = this.#rank, { dtype, width } = x.rows;
    const { addHalfOfSteps } = instantiate(heap, hermitianModule), table = this.#table.offset;
    blas.fill(0, y.rows.sub(this.#a.rowAxis.countBefore(start), 0));
    for (const { i, j, steps, rest } of this.#runs(start)) {
      // A = S + Sᴴ, where S is the lower triangle with half of its diagonal.
      using half = Tile.allocate(heap, dtype, steps.rows, steps.cols);
      blas.fill(0, half);
      addHalfOfSteps(width, table, j, j + steps.cols, i, i + steps.rows, half.offset);
      const xj = x.cols.sub(j, 0, steps.cols), yj = y.cols.sub(j, 0, steps.cols);
      blas.gemm(1, half, xj, 1, y.rows.sub(i, 0, half.rows));
      blas.gemm(1, half.adjoint, x.rows.sub(i, 0, half.rows), 0, yj);
      for (let r = 0; r < rest.rows; r += HEIGHT) {
        const block = rest.sub(r, 0, Math.min(HEIGHT, rest.rows - r)), at = i + half.rows + r;
        blas.gemm(1, block, xj, 1, y.rows.sub(at, 0, block.rows));
        blas.gemm(1, block.adjoint, x.rows.sub(at, 0, block.rows), 1, yj);
      }
    }
  }

  /** A −= `rows`·`cols`ᴴ from row and column `start` on. The product must be Hermitian (her2k). */
  update(start: number, { rows, cols }: Shares): void {
    const { blas, heap } = this.#rank, { dtype, width } = rows;
    const { subtractFromSteps } = instantiate(heap, hermitianModule), table = this.#table.offset;
    for (const { i, j, steps, rest } of this.#runs(start)) {
      const yj = cols.sub(j, 0, steps.cols).adjoint;
      using product = Tile.allocate(heap, dtype, steps.rows, steps.cols);
      blas.gemm(1, rows.sub(i, 0, steps.rows), yj, 0, product);
      subtractFromSteps(width, table, j, j + steps.cols, i, i + steps.rows, product.offset);
      for (let r = 0; r < rest.rows; r += HEIGHT) {
        const block = rest.sub(r, 0, Math.min(HEIGHT, rest.rows - r));
        blas.gemm(-1, rows.sub(i + steps.rows + r, 0, block.rows), yj, 1, block);
      }
    }
  }

  /** Frees the workspace. */
  [Symbol.dispose](): void {
    this.#table[Symbol.dispose]();
  }

  /** Local rows [`from`, `to`) of `count` local columns from `j` on, all of one strip. */
  #tile(from: number, to: number, j: number, count: number): Tile {
    const { top, ld } = this.#columns[j], { dtype } = this.#a;
    return new Tile(this.#rank.heap, dtype, top + from * widthOf(dtype), to - from, count, ld);
  }

  #runs(start: number): Run[] {
    const columns = this.#columns, { rowAxis, colAxis } = this.#a, runs: Run[] = [];
    for (let j = colAxis.countBefore(start), end = j; j < columns.length; j = end) {
      end = Math.min(columns[j].stripEnd, j + RUN);
      const i = columns[j].first, below = rowAxis.countBefore(columns[end - 1].index + 1);
      const steps = this.#tile(i, below, j, end - j);
      runs.push({ i, j, steps, rest: this.#tile(below, rowAxis.localLength, j, end - j) });
    }
    return runs;
  }
}
