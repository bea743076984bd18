/** Condition estimates and refined solutions of band systems. */

import type { BoundedSolution, SolveOptions } from "../../../matrix/operations/mod.ts";
import { reference } from "../../../reference/mod.ts";
import { columnOf, demand, difference, normMax } from "../../arithmetic/algebra.ts";
import { ratio, ROUNDOFF, THRESHOLD, worst } from "../../arithmetic/residuals.ts";
import { checkSolution, type KnownSolution, knownSolution, type System } from "../core/systems.ts";
import { type Ratios, type Routine, routine } from "../routine.ts";
import { DEFINITE, optionsOf, variantsOf } from "./solve.ts";
import { regularKinds, rightHandSideKinds } from "./systems.ts";

const ASSUMPTIONS: SolveOptions[] = [
  { assume: "general" },
  ...DEFINITE,
  { assume: "lower" },
  { assume: "upper" },
  { assume: "diagonally-dominant" },
];

/** How far an estimate of 1/κ is off, in either direction. */
export function conditionRatio(rcond: number, condition: number): number {
  return Math.max(rcond * condition, 1 / (rcond * condition));
}

/** The estimate of 1/κ. The transposed variants stand for the infinity norm. */
export const rcond: Routine = routine({
  name: "band/rcond",
  operations: ["rcond"],
  flops: ({ n }) => 150 * n,
  variants: variantsOf(ASSUMPTIONS, [undefined]),
  kinds: regularKinds,
  maxSize: 37,
  estimates: ["rcond"],
  expected: knownSolution,
  async check(implementation, { band, assume, triangle, transpose }, { condition }) {
    const norm = transpose === "none" ? "one" : "infinity";
    const estimate = await implementation.rcond(band, { assume, triangle, norm });
    return { "rcond·κ, or its reciprocal": conditionRatio(estimate, condition) };
  },
});

/** A refined solution, whose bounds must hold and be of use. */
export const solveWithBounds: Routine = routine({
  name: "band/solveWithBounds",
  operations: ["solveWithBounds"],
  flops: ({ n }) => 400 * n,
  variants: variantsOf(ASSUMPTIONS, ["divide-and-conquer"]),
  kinds: { ...regularKinds, "no right-hand side": rightHandSideKinds["no right-hand side"] },
  maxSize: 23,
  estimates: ["rcond", "forwardErrors", "backwardErrors"],
  expected: knownBounds,
  async check(implementation, system, known) {
    const solution = await implementation.solveWithBounds(system.band, system.b, optionsOf(system));
    return checkBounds(system, solution, known);
  },
});

type KnownBounds = KnownSolution & { refined: BoundedSolution };

/** What the reference finds for the dense form of a system. */
export function knownBounds(system: System & SolveOptions): KnownBounds {
  const refined = reference.solveWithBounds(system.a, system.b, optionsOf(system));
  return { ...knownSolution(system), refined };
}

/** The solution, and its bounds against those of the reference. */
export function checkBounds(system: System, solution: BoundedSolution, known: KnownBounds): Ratios {
  const { x, rcond, forwardErrors, backwardErrors } = solution;
  const { b } = system, { refined } = known, n = Math.max(1, b.rows);
  const ratios = checkSolution(system, x, known);
  demand(
    forwardErrors.length === b.cols && backwardErrors.length === b.cols,
    "one bound for each column",
  );
  const distances = Array.from(forwardErrors, (bound, j) => {
    const distance = normMax(difference(columnOf(x, j), columnOf(refined.x, j)));
    return ratio(distance, (bound + refined.forwardErrors[j]) * normMax(columnOf(x, j)));
  });
  return {
    ...ratios,
    "rcond / reference, or its reciprocal": conditionRatio(rcond, 1 / refined.rcond),
    "backward error / (n·ε)": worst(backwardErrors) / (n * ROUNDOFF),
    "distance from the reference / both bounds": THRESHOLD * worst(distances),
    "forward bound / reference": worst(
      forwardErrors.map((bound, j) => ratio(bound, refined.forwardErrors[j])),
    ),
  };
}
