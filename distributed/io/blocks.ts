/** A distributed matrix as a sequence of small blocks on rank 0. Every rank must go through it. */

import { Matrix } from "../../matrix/matrix.ts";
import { gather } from "../layout/host_io.ts";
import { rowRange, type Rows } from "../layout/sparse/compressed.ts";
import { receiveRows, sendRows } from "../layout/sparse/exchange.ts";
import type { StoredSparse } from "../layout/sparse/stored.ts";
import type { View } from "../layout/view.ts";
import { PIECE } from "./paths.ts";

/** Blocks of whole rows, or else blocks whose entries follow each other by columns. */
export function* denseBlocks(a: View, order: "rows" | "columns"): Generator<Matrix> {
  const { rank, rows, cols, dtype } = a;
  const height = order === "rows" ? Math.ceil(PIECE / Math.max(1, cols)) : PIECE;
  const width = order === "rows" ? Math.max(1, cols) : Math.ceil(PIECE / Math.max(1, rows));
  // Rows without columns are still rows.
  for (let j = 0; j < Math.max(1, cols); j += width) {
    for (let i = 0; i < rows; i += height) {
      const block = a.sub(i, j, Math.min(height, rows - i), Math.min(width, cols - j));
      const data = gather(block);
      if (rank.index === 0) yield new Matrix(block.rows, block.cols, { dtype, data });
      rank.progress(order === "rows" ? i / rows : (i + j * rows) / (rows * cols));
    }
  }
}

/** Blocks of whole rows, in order. */
export function* sparseBlocks(a: StoredSparse): Generator<Rows> {
  const { rank, rowAxis, dtype } = a, mine = a.localRows(), { rowStarts } = mine;
  for (let i = 0; i < a.rows; rank.progress(i / a.rows)) {
    const owner = rowAxis.owner(i), end = rowAxis.blockEnd(i);
    if (owner !== rank.index && rank.index > 0) {
      i = end;
      continue;
    }
    let block: Rows;
    if (owner === rank.index) {
      const first = rowAxis.countBefore(i), most = first + Math.min(end - i, PIECE);
      let last = first + 1;
      while (last < most && rowStarts[last + 1] - rowStarts[first] <= PIECE) last++;
      block = rowRange(mine, first, last);
    } else block = receiveRows(rank.all, owner, dtype);
    if (rank.index === 0) yield block;
    else sendRows(rank.all, 0, block);
    i += block.rowStarts.length - 1;
  }
}
