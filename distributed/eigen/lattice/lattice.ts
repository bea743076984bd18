/**
 * The layout in which square matrices are reduced. A vector meets the matrix once by its rows and
 * once by its columns, and in the usual layout only the ranks on the diagonal hold an index in both
 * ways. Here a block of rows spans a whole round of column blocks, so that every rank does so for an
 * equal piece of the indices: their home. A vector is worked on at home, and reaches the matrix
 * along one grid row and one grid column, with no transposition.
 */

import type { DType } from "../../../matrix/types.ts";
import type { Rank } from "../../comm/rank.ts";
import { type OwnedTile, paddedRows, Tile } from "../../kernels/tile.ts";
import { Axis } from "../../layout/axis.ts";

/** Every column of a reduction waits for the busiest rank, so the blocks must be small. */
const BLOCK = 16;
/** With this many blocks for each rank, whole columns are balanced well enough as they lie. */
const ENOUGH_BLOCKS = 16;

/** The two axes of a matrix. */
export interface Axes {
  /** The deal of its rows. */
  readonly rowAxis: Axis;
  /** The deal of its columns. */
  readonly colAxis: Axis;
}

/** The axes for reducing a matrix. A grid of one row or one column deals whole columns. */
export function latticeAxes(rank: Rank, rows: number, cols: number = rows): Axes {
  const [height, width] = rank.shape, most = rank.blockSize ?? BLOCK;
  if (height === 1 || width === 1) {
    const colAxis = new Axis(rank, "all", cols, Math.min(most, BLOCK));
    return { rowAxis: Axis.replicated(rank, rows), colAxis };
  }
  const block = Math.min(most, Math.ceil(BLOCK / width));
  return {
    rowAxis: new Axis(rank, "rows", rows, block * width),
    colAxis: new Axis(rank, "columns", cols, block),
  };
}

/** Whether a matrix can be reduced where it lies, and would gain little from `latticeAxes`. */
export function liesWell({ rowAxis, colAxis: { parts, block, length } }: Axes): boolean {
  return rowAxis.parts === 1 &&
    (parts === 1 || block <= BLOCK || length >= ENOUGH_BLOCKS * block * parts);
}

/** How vectors lie beside a square matrix. */
export class Lattice implements Axes {
  private constructor(
    readonly rowAxis: Axis,
    readonly colAxis: Axis,
    /** Deals the indices to their homes. */
    readonly home: Axis,
    /** Deals this rank's rows to their homes. */
    readonly rowPieces: Axis,
    /** Deals this rank's columns to their homes. */
    readonly colPieces: Axis,
  ) {}

  /** For a matrix on `latticeAxes`, or one of whole columns. */
  static of({ rowAxis, colAxis }: Axes): Lattice {
    const { rank, length, block, localLength } = colAxis;
    if (rowAxis.parts === 1) {
      return new Lattice(rowAxis, colAxis, colAxis, colAxis, Axis.replicated(rank, localLength));
    }
    return new Lattice(
      rowAxis,
      colAxis,
      new Axis(rank, "all", length, block),
      new Axis(rank, "columns", rowAxis.localLength, block),
      new Axis(rank, "rows", localLength, block),
    );
  }

  /** The lattice of the rows and columns from `start` on. */
  from(start: number): Lattice {
    const { rowAxis, colAxis } = this;
    return new Lattice(
      rowAxis.slice(start),
      colAxis.slice(start),
      this.home.slice(start),
      this.rowPieces.slice(rowAxis.countBefore(start)),
      this.colPieces.slice(colAxis.countBefore(start)),
    );
  }
}

/** Room for this rank's rows, along `axis`, of `count` vectors. */
export function vectorsOn({ rank, localLength }: Axis, dtype: DType, count: number): OwnedTile {
  return Tile.allocate(rank.heap, dtype, localLength, count, paddedRows(localLength));
}

/** The last rows of some columns of `vectors`: those that lie on `axis`, a tail of their own axis. */
export function tailOn(axis: Axis, vectors: Tile, first: number, count: number = 1): Tile {
  const rows = axis.localLength;
  return vectors.sub(vectors.rows - rows, first, rows, count);
}
