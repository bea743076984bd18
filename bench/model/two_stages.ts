/** `eigh` with vectors in two stages, which it chooses only at orders too large to count quickly. */

import { rebalanced } from "../../distributed/eigen/symmetric/operand.ts";
import { TwoStages } from "../../distributed/eigen/symmetric/reduction.ts";
import { solveTridiagonalEigenproblem } from "../../distributed/eigen/tridiagonal/solve.ts";
import type { Rank } from "../../distributed/comm/rank.ts";
import { TriangleView } from "../../distributed/layout/triangle.ts";
import { View } from "../../distributed/layout/view.ts";

/** This module, for `grid.run`. The npm package has only the modules that are imported. */
export const TWO_STAGES: URL = new URL(import.meta.url);

/** The half-width of the band between the stages, as `eigh` has it near n = 1000. */
const BANDWIDTH = 32;

/** Runs on every rank. The entries of `a` must be near 1 in size. */
export default function eighInTwoStages(rank: Rank, { a }: { a: View }): void {
  const n = a.rows;
  if (n < 2) return;
  const lower = rebalanced(TriangleView.of(a.lower));
  using reduction = new TwoStages(lower, Math.min(BANDWIDTH, n - 1), true);
  using z = View.create(rank, a.dtype, n, n);
  solveTridiagonalEigenproblem(rank, reduction.t, [0, n], z);
  reduction.backTransform(z);
}
