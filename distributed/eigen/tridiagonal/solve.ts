/** Chooses among the tridiagonal eigensolvers, and scales for them. */

import { ArgumentError } from "../../../matrix/errors.ts";
import type { Rank } from "../../comm/rank.ts";
import type { View } from "../../layout/view.ts";
import { bisect, indicesIn } from "./bisection.ts";
import { divideAndConquer } from "./divide.ts";
import { iterateInversely } from "./inverse_iteration.ts";
import { type IndexRange, largestOf, scaled, type Tridiagonal, unitScale } from "./tridiagonal.ts";

/** Up to this fraction of the values, bisection costs less than divide and conquer for all. */
const FEW_VALUES = 1 / 5;
/** The same for inverse iteration, whose orthogonalization grows with the square of the count. */
const FEW_VECTORS = 1 / 10;

/** Values below the largest over this have lost too many digits to an error in norm. */
const SMALL = 16;

function scaleOf({ diagonal, offDiagonal }: Tridiagonal): number {
  return unitScale(Math.max(largestOf(diagonal), largestOf(offDiagonal)));
}

/** The ascending positions [first, end) of the eigenvalues of T that lie in (`low`, `high`]. */
export function locateEigenvalues(
  rank: Rank,
  t: Tridiagonal,
  low: number,
  high: number,
): IndexRange {
  const scale = scaleOf(t);
  return indicesIn(rank, scaled(t, scale), low * scale, high * scale);
}

/**
 * The eigenvalues of T at the ascending positions `wanted` (stebz, stedc, stein). With `z`, which
 * may be complex and lie in any layout, their orthonormal vectors become its columns. Collective.
 */
export function solveTridiagonalEigenproblem(
  rank: Rank,
  t: Tridiagonal,
  wanted: IndexRange = [0, t.diagonal.length],
  z?: View,
): Float64Array {
  const n = t.diagonal.length, [first, end] = wanted, count = end - first;
  if (t.offDiagonal.length !== Math.max(0, n - 1) || !(0 <= first && count >= 0 && end <= n)) {
    throw new ArgumentError(
      `A tridiagonal matrix of order ${n} needs ${Math.max(0, n - 1)} off-diagonal entries and a ` +
        `range within [0, ${n}), not ${t.offDiagonal.length} and [${first}, ${end}).`,
    );
  }
  if (z && (z.rows !== n || z.cols !== count)) {
    throw new ArgumentError(`z must be ${n}×${count}, but it is ${z.rows}×${z.cols}.`);
  }
  if (count === 0) return new Float64Array(0);
  using _ = rank.timeline.span("tridiagonal eigenproblem");
  const scale = scaleOf(t), unit = scaled(t, scale);
  if (count <= n * (z ? FEW_VECTORS : FEW_VALUES)) {
    const values = bisect(rank, unit, wanted);
    if (!z || iterateInversely(unit, values, z)) return values.map((value) => value / scale);
  }
  return divideAndConquer(rank, unit, wanted, z).map((value) => value / scale);
}

/**
 * Recomputes the small ones among `values`, the eigenvalues from position `first` on, if T is graded
 * and may be definite. Its entries then define them to nearly all their digits. Collective.
 */
export function sharpenGraded(
  rank: Rank,
  t: Tridiagonal,
  first: number,
  values: Float64Array,
): void {
  const { diagonal } = t, sign = Math.sign(diagonal[0]), bound = largestOf(diagonal) / SMALL;
  if (!diagonal.every((d) => d * sign > 0) || diagonal.every((d) => d * sign > bound)) return;
  const isSmall = (value: number): boolean => Math.abs(value) < bound, scale = scaleOf(t);
  const from = values.findIndex(isSmall), to = values.findLastIndex(isSmall) + 1;
  if (from < 0) return;
  values.set(
    bisect(rank, scaled(t, scale), [first + from, first + to]).map((x) => x / scale),
    from,
  );
  values.sort();
}
