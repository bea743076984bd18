/** The condition number of a factored band matrix (gbcon, pbcon, tbcon). */

import { scale } from "../blas/elementwise.ts";
import { reciprocalCondition } from "../dense/condition.ts";
import { sizesOf } from "../dense/norms.ts";
import { asGeneral, normOfBand } from "./norm.ts";
import type { Problem } from "./problem.ts";
import type { BandFactors } from "./solver.ts";

/** Estimates 1 / (‖A‖·‖A⁻¹‖). Collective. */
export function bandCondition(
  problem: Problem,
  factors: BandFactors,
  norm: "one" | "infinity" = "one",
): number {
  using a = asGeneral(problem);
  const [size] = sizesOf((unit) => {
    using shrunk = unit === 1 ? a.share() : a.clone(a.dtype);
    scale(1 / unit, shrunk.diagonals);
    return [normOfBand(shrunk, problem.form === "cholesky" ? "one" : norm)];
  });
  return reciprocalCondition(a.diagonals.colAxis, a.dtype, size, factors.solve, norm);
}
