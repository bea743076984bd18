/** Brings a stored Hermitian matrix into the form that its reduction works on. */

import { ArgumentError } from "../../../matrix/errors.ts";
import type { Triangle } from "../../../matrix/types.ts";
import { scale } from "../../blas/elementwise.ts";
import { makeDiagonalReal } from "../../blas/hermitian.ts";
import { Axis } from "../../layout/axis.ts";
import type { StoredBand } from "../../layout/band.ts";
import { StoredDense } from "../../layout/dense.ts";
import { type StoredPacked, takeTriangle, triangleOf } from "../../layout/packed.ts";
import { copy } from "../../layout/redistribute.ts";
import { type OwnedTriangle, readBlock, TriangleView } from "../../layout/triangle.ts";
import { type OwnedView, View } from "../../layout/view.ts";
import { latticeAxes, liesWell } from "../lattice/lattice.ts";
import { unitScale } from "../tridiagonal/tridiagonal.ts";

/** A Hermitian operand in any storage. */
export type Hermitian = StoredDense | StoredPacked | StoredBand;

/** The fewest local columns of a strip, and the fewest of a block that is worth keeping. */
const LEAST_COLUMNS = 16;

/** Calls `use` with `a` in dense or packed storage. Collective. */
export function withoutBand<T>(a: Hermitian, use: (a: StoredDense | StoredPacked) => T): T {
  if (a.kind !== "band") return use(a);
  using dense = new StoredDense(a.toDense());
  dense.expendable = true;
  return use(dense);
}

/** The lower triangle, to be overwritten: in `a` itself if it may be and lies well. Collective. */
export function lowerTriangle(a: StoredDense | StoredPacked, triangle: Triangle): OwnedTriangle {
  const stored = triangleOf(a, triangle);
  const balanced = stored.colAxis.block >= LEAST_COLUMNS && liesWell(stored);
  const inPlace = a.expendable && !a.shared && stored.triangle === "lower" && balanced;
  return inPlace ? takeTriangle(a, triangle) : rebalanced(stored);
}

/** A packed copy of the lower triangle, on a `Lattice` and in wide strips. Collective. */
export function rebalanced(a: TriangleView): OwnedTriangle {
  const { rank, dtype, rows: n } = a, { rowAxis, colAxis } = latticeAxes(rank, n);
  const width = Math.max(n <= 128 ? 32 : n <= 1024 ? 128 : 256, LEAST_COLUMNS * colAxis.parts);
  const lower = TriangleView.packed(
    dtype,
    rowAxis,
    colAxis,
    "lower",
    Math.ceil(width / colAxis.block),
  );
  for (const { i, j, view } of lower.strips) readBlock(a.asLower, i, j, view);
  return lower;
}

/** The number of diagonals on one side of the main one that lie within the matrix. */
export function bandwidthOf(a: StoredBand, triangle: Triangle): number {
  return Math.max(0, Math.min(a[triangle], a.rows - 1));
}

/** A new view whose entry (k, j) is entry (j + k, j) of the Hermitian matrix. Collective. */
export function lowerBand(a: StoredBand, triangle: Triangle): OwnedView {
  const { rank, dtype, rows: n, diagonals, upper } = a, b = bandwidthOf(a, triangle);
  const band = View.allocate(dtype, Axis.replicated(rank, b + 1), diagonals.colAxis);
  if (triangle === "lower") copy(diagonals.rowRange(upper, upper + b + 1), band);
  else {
    rank.blas.fill(0, band.local);
    for (let k = 0; k <= b; k++) copy(diagonals.sub(upper - k, k, 1), band.sub(k, 0, 1, n - k));
    rank.blas.conjugate(band.local);
  }
  if (dtype === "complex128") rank.blas.fill(0, band.local.asReal.row(1));
  return band;
}

/** Scales a band from `lowerBand` by a power of two, to a norm near 1, and returns that. Collective. */
export function normalizeBand({ rank, local }: View): number {
  const factor = unitScale(rank.all.maxOf(rank.blas.maxAbs(local.asReal)));
  rank.blas.scale(factor, local);
  return factor;
}

/** The same for a triangle. */
export function normalizeTriangle(a: TriangleView): number {
  const { blas, all } = a.rank;
  makeDiagonalReal(a);
  let largest = 0;
  for (const { tile: { stored, triangle } } of a.pieces()) {
    if (!triangle) largest = Math.max(largest, blas.maxAbs(stored.asReal));
    for (let j = 0; triangle && j < stored.cols; j++) {
      largest = Math.max(largest, blas.maxAbs(stored.column(j).sub(j, 0).asReal));
    }
  }
  largest = all.maxOf(largest);
  if (!(largest < Infinity)) throw overflow();
  // Between these bounds no square or product of the reductions leaves the range.
  if (largest > 2 ** -100 && largest < 2 ** 100) return 1;
  const factor = unitScale(largest);
  for (const { view } of a.parts()) scale(factor, view);
  return factor;
}

/** The error for results beyond the largest double. */
export function overflow(): ArgumentError {
  return new ArgumentError(
    "The eigenvalues are too large for a double. Scale a down, or check that b is not nearly singular.",
  );
}
