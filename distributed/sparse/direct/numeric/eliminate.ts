/**
 * Elimination in a large front, by the dense routines. `left` holds its fully summed columns, whose
 * top square has the candidates for pivots.
 *
 * Duff and Reid, "The Multifrontal Solution of Unsymmetric Sets of Linear Equations".
 */

import { NotPositiveDefiniteError } from "../../../../matrix/errors.ts";
import { multiply } from "../../../blas/multiply.ts";
import { solveTriangular } from "../../../blas/solve_triangular.ts";
import { factorCholesky } from "../../../dense/cholesky/factor.ts";
import { columnMaxima } from "../../../dense/columns.ts";
import { factorLU } from "../../../dense/lu/factor.ts";
import { permute, swapRows } from "../../../layout/permute.ts";
import type { View } from "../../../layout/view.ts";
import { identity } from "../ordering/graph.ts";

/** Overwrites `left` with columns of L. Returns how many pivots were positive. Collective. */
export function eliminateDefinite(left: View): number {
  const l11 = left.rowRange(0, left.cols);
  try {
    factorCholesky(l11.lower); // A11 = L11·L11ᴴ
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError) return error.info! - 1;
    throw error;
  }
  solveTriangular("right", l11.lower.adjoint, left.rowRange(left.cols)); // L21 = A21·L11⁻ᴴ
  return left.cols;
}

/**
 * LU of as many columns of `left` as pass the threshold test. The others move to its end, and stay
 * in the Schur complement with `right`. `labels`, those of the rows and then of the columns, follow
 * the exchanges. Returns the number of pivots. Collective.
 *
 * All columns are tried at once, since they nearly always pass. Panels narrow where they do not.
 */
export function eliminateGeneral(
  left: View,
  right: View,
  labels: Int32Array,
  threshold: number,
): number {
  const { rows: order, cols: candidates } = left, exchanges = new Int32Array(candidates);
  let done = 0;
  for (let limit = candidates, width = candidates; done < limit;) {
    width = Math.min(width, limit - done);
    const rest = left.sub(done, done), panel = rest.columnRange(0, width);
    const { pivots, passed } = tryPanel(panel, candidates - done, threshold);
    if (passed === width || order === candidates) {
      swapRows(left.sub(done, 0, candidates - done, done), pivots);
      update(panel, rest.columnRange(width), pivots);
      pivots.forEach((pivot, k) => swap(labels, done + k, exchanges[done + k] = done + pivot));
      // A root has nowhere to pass a column on to: the matrix is singular.
      if (passed < width) return passed;
      done += width;
      width *= 2;
    } else if (passed > 0) width = passed;
    else {
      permute(left, "columns", swap(identity(candidates), done, --limit));
      swap(labels, order + done, order + limit);
      width = Math.ceil(width / 4);
    }
  }
  update(left.columnRange(0, done), right, exchanges.subarray(0, done));
  return done;
}

function swap(list: Int32Array, i: number, j: number): Int32Array {
  [list[i], list[j]] = [list[j], list[i]];
  return list;
}

/**
 * Factors `panel` with pivots from its first `candidates` rows, and counts the leading columns that
 * pass. Unless all do or there are no other rows, the panel is left as it was.
 */
function tryPanel(
  panel: View,
  candidates: number,
  threshold: number,
): { pivots: Int32Array; passed: number } {
  const { cols: width } = panel, border = panel.rowRange(candidates);
  using original = border.empty ? undefined : panel.clone();
  const { pivots, firstZero } = factorLU(panel.rowRange(0, candidates));
  let passed = firstZero < 0 ? width : firstZero;
  if (!original) return { pivots, passed };
  const l21 = border.columnRange(0, passed);
  solveTriangular("right", panel.sub(0, 0, passed, passed).upper, l21); // L21 = A21·U11⁻¹
  const failed = columnMaxima(l21).findIndex((largest) => !(threshold * largest <= 1));
  if (failed >= 0) passed = failed;
  if (passed < width) panel.rank.blas.copy(original.local, panel.local);
  return { pivots, passed };
}

/** Applies a factored panel to `columns`, which have its rows. */
function update(panel: View, columns: View, pivots: Int32Array): void {
  if (panel.empty || columns.empty) return;
  const { cols: width } = panel, u12 = columns.rowRange(0, width);
  swapRows(columns, pivots);
  solveTriangular("left", panel.rowRange(0, width).lower.unit, u12); // U12 = L11⁻¹·A12
  multiply(-1, panel.rowRange(width), u12, 1, columns.rowRange(width)); // A22 −= L21·U12
}
