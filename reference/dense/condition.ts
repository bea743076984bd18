/**
 * Estimating the 1-norm of a matrix that is known only by what it does to vectors.
 *
 * Higham, "FORTRAN Codes for Estimating the One-Norm of a Real or Complex Matrix, with Applications
 * to Condition Estimation".
 */

import type { Matrix } from "../../matrix/matrix.ts";
import type { Complex, DType } from "../../matrix/types.ts";
import { abs, at, build, complex, ONE, phase, times, ZERO } from "../arithmetic/mod.ts";
import { norm } from "./norm.ts";

/** B·X or Bᴴ·X, for some square B. */
export type Operator = (x: Matrix, op: "none" | "adjoint") => Matrix;

/** A norm, or two factors of one that is beyond the largest double. */
export type Size = number | readonly [number, number];

/** The norm that `measure` finds for A times the factor that it is given. */
export function sizeOf(measure: (factor: number) => number): Size {
  const size = measure(1), unit = 2 ** 40;
  return size < Infinity ? size : [measure(1 / unit), unit];
}

const MAX_STEPS = 5;

/** A lower bound on ‖B‖₁ for B of order `n`, seldom off by more than a factor of 3 (lacon). */
export function estimateNorm(n: number, dtype: DType, apply: Operator): number {
  const vector = (entry: (i: number) => Complex): Matrix => build(n, 1, dtype, entry);
  if (n <= 3) { // Every column costs less than the search.
    const columns = Array.from({ length: n }, (_, j) => vector((i) => i === j ? ONE : ZERO));
    return Math.max(0, ...columns.map((x) => norm(apply(x, "none"), "one")));
  }
  let y = apply(vector(() => complex(1 / n)), "none"), best = norm(y, "one");
  for (let step = 0; step < MAX_STEPS; step++) {
    const gradient = apply(vector((i) => phase(at(y, i, 0))), "adjoint");
    let steepest = 0;
    for (let i = 1; i < n; i++) {
      if (abs(at(gradient, i, 0)) > abs(at(gradient, steepest, 0))) steepest = i;
    }
    y = apply(vector((i) => i === steepest ? ONE : ZERO), "none");
    if (norm(y, "one") <= best) break;
    best = norm(y, "one");
  }
  const alternating = vector((i) => complex((-1) ** i * (1 + i / (n - 1))));
  return Math.max(best, norm(apply(alternating, "none"), "one") / norm(alternating, "one"));
}

/** Estimates 1 / (‖A‖·‖A⁻¹‖) from `normOfA` and a solver (gecon). It is 0 if a solve overflows. */
export function reciprocalCondition(
  n: number,
  dtype: DType,
  normOfA: Size,
  solve: Operator,
  kind: "one" | "infinity" = "one",
): number {
  if (n === 0) return 1;
  // The root keeps the solves in range at either extreme of scale.
  const root = [normOfA].flat().reduce((product, factor) => product * Math.sqrt(factor), 1);
  const estimate = estimateNorm(n, dtype, (x, op) =>
    solve(
      build(n, 1, dtype, (i) => times(at(x, i, 0), root)),
      (op === "none") === (kind === "one") ? "none" : "adjoint",
    ));
  return estimate > 0 ? Math.min(1, 1 / estimate / root) : 0;
}
