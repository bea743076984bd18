/** Sparse matrices that are singular whatever their nonzero entries are. */

import { SingularMatrixError } from "./errors.ts";
import type { SparseMatrix } from "./sparse.ts";
import { widthOf } from "./types.ts";

/** Why a pattern is singular. Each index is −1 if there is none. */
export type Defect = [emptyRow: number, emptyColumn: number, firstDependentColumn: number];

/** Throws a `SingularMatrixError` that names an empty row or column of a square `a`, if it has one. */
export function checkLines(a: SparseMatrix): void {
  if (a.rows === a.cols && emptyLines(a).some((line) => line >= 0)) throw defective(defectOf(a));
}

/** The error for a defect. Its `info` is where elimination would meet a zero pivot at the latest. */
export function defective([row, column, dependent]: Defect): SingularMatrixError {
  const cause = row >= 0 || column >= 0
    ? `${row >= 0 ? `row ${row}` : `column ${column}`} (counted from 0) has no nonzero entry`
    : `some of its columns up to ${dependent} (counted from 0) have all their nonzero entries in ` +
      "fewer rows than they number";
  return new SingularMatrixError(
    `The matrix is singular: ${cause}. Use leastSquares for the minimum-norm solution.`,
    { info: dependent + 1 },
  );
}

/** The defect of a square `a`, in memory that grows only with its entries. */
export function defectOf(a: SparseMatrix): Defect {
  const [row, column] = emptyLines(a);
  const columns = Array.from({ length: column < 0 ? a.cols : column }, (): number[] => []);
  let rows = 0, latest = -1;
  a.forEachStored((i, j, re, im) => {
    if (j >= columns.length || (re === 0 && im === 0)) return;
    if (i !== latest) rows++;
    latest = i;
    columns[j].push(rows - 1);
  });
  return [row, column, firstUnmatched(columns, rows) ?? column];
}

function emptyLines(a: SparseMatrix): [row: number, column: number] {
  const { rows, rowStarts, colIndices, values } = a, width = widthOf(a.dtype);
  const used = new Uint8Array(Math.min(a.cols, a.nonzeros + 1));
  let row = -1;
  for (let i = 0, k = 0; i < rows; i++) {
    let empty = true;
    for (; k < rowStarts[i + 1]; k++) {
      if (values[k * width] === 0 && values[k * width + width - 1] === 0) continue;
      empty = false;
      if (colIndices[k] < used.length) used[colIndices[k]] = 1;
    }
    if (empty && row < 0) row = i;
  }
  return [row, used.indexOf(0)];
}

/**
 * The first column that cannot have a row of its own, however those before it choose theirs.
 *
 * Duff, "On Algorithms for Obtaining a Maximum Transversal".
 */
function firstUnmatched(columns: number[][], rows: number): number | undefined {
  const holders = new Int32Array(rows).fill(-1), held = new Int32Array(columns.length).fill(-1);
  const seen = new Int32Array(rows).fill(-1), wantedBy = new Int32Array(rows);
  for (let j = 0; j < columns.length; j++) {
    let free = -1;
    for (let queue = [j], next = 0; free < 0 && next < queue.length; next++) {
      for (const i of columns[queue[next]]) {
        if (seen[i] === j) continue;
        seen[i] = j;
        wantedBy[i] = queue[next];
        if (holders[i] >= 0) queue.push(holders[i]);
        else if (free < 0) free = i;
      }
    }
    if (free < 0) return j;
    while (free >= 0) {
      const column = holders[free] = wantedBy[free];
      [free, held[column]] = [held[column], free];
    }
  }
}
