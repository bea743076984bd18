/** Solving sparse systems, estimating their condition and bounding their errors. */

import type { SolveOptions } from "../../../matrix/operations/mod.ts";
import { checkBounds, conditionRatio, knownBounds } from "../band/bounds.ts";
import { checkSolution, knownSolution } from "../core/systems.ts";
import { type Kinds, type Routine, routine } from "../routine.ts";
import {
  indefiniteKinds,
  pivotingKinds,
  regularKinds,
  rightHandSideKinds,
  singularKinds,
  type SparseSystem,
  zeroDiagonal,
} from "./systems.ts";

const TRANSPOSES = ["none", "transpose", "adjoint"] as const;

/** Matrices this small get sparse factors only if they ask. */
const WAYS: SolveOptions[] = [
  { storage: "sparse" },
  { storage: "sparse", ordering: "nested-dissection" },
  { storage: "sparse", ordering: "minimum-degree" },
  { storage: "auto" },
];

/** Both triangles of a positive definite matrix. */
export const DEFINITE: SolveOptions[] = [
  { assume: "positive-definite", triangle: "lower" },
  { assume: "positive-definite", triangle: "upper" },
];
const TRIANGULAR: SolveOptions[] = [{ assume: "lower" }, { assume: "upper" }];

/** Each of `bases` in each of the `ways`. The transposes take turns. */
export function variantsOf(bases: SolveOptions[], ways = WAYS): Record<string, SolveOptions> {
  const all = bases.flatMap((base, b) =>
    ways.map((way, w) => ({ ...base, ...way, transpose: TRANSPOSES[(b + w) % 3] }))
  );
  return Object.fromEntries(all.map((options) => [Object.values(options).join("-"), options]));
}

/** The options among the inputs of a case, but for `transpose`. */
function optionsOf({ assume, triangle, storage, ordering }: SolveOptions): SolveOptions {
  return { assume, triangle, storage, ordering };
}

/** The operations of Cholesky's method on a square mesh. */
export function meshFlops({ n }: { n: number }): number {
  return 10 * n ** 1.5;
}

function entry(
  name: string,
  bases: SolveOptions[],
  kinds: Kinds<SparseSystem, SolveOptions>,
): Routine {
  return routine({
    name: `direct/${name}`,
    operations: ["solve"],
    flops: meshFlops,
    variants: variantsOf(bases),
    kinds: { ...regularKinds, ...kinds },
    maxSize: 64,
    expected: knownSolution,
    async check(implementation, system, known) {
      const { sparse, b, transpose } = system;
      const x = await implementation.solve(sparse, b, { ...optionsOf(system), transpose });
      return checkSolution(system, x, known);
    },
  });
}

const EVERY_ASSUMPTION = variantsOf([{}, ...DEFINITE, ...TRIANGULAR, {}], WAYS.slice(0, 1));
const { mesh, arrow, "badly scaled": badlyScaled } = regularKinds;

/** The estimate of 1/κ. The transposed variants stand for the infinity norm. */
const rcond = routine({
  name: "direct/rcond",
  operations: ["rcond"],
  flops: meshFlops,
  variants: EVERY_ASSUMPTION,
  kinds: { mesh, arrow, "badly scaled": badlyScaled },
  maxSize: 37,
  estimates: ["rcond"],
  expected: knownSolution,
  async check(implementation, system, { condition }) {
    const norm = system.transpose === "none" ? "one" : "infinity";
    const estimate = await implementation.rcond(system.sparse, { ...optionsOf(system), norm });
    return { "rcond·κ, or its reciprocal": conditionRatio(estimate, condition) };
  },
});

/** A refined solution, whose bounds must hold and be of use. */
const solveWithBounds = routine({
  name: "direct/solveWithBounds",
  operations: ["solveWithBounds"],
  flops: meshFlops,
  variants: EVERY_ASSUMPTION,
  kinds: { mesh, arrow, "badly scaled": badlyScaled },
  maxSize: 23,
  estimates: ["rcond", "forwardErrors", "backwardErrors"],
  expected: knownBounds,
  async check(implementation, system, known) {
    const { sparse, b, transpose } = system, options = { ...optionsOf(system), transpose };
    return checkBounds(system, await implementation.solveWithBounds(sparse, b, options), known);
  },
});

/** op(A)·X = B. */
export const solveEntries: readonly Routine[] = [
  entry("solve", [{}], { ...rightHandSideKinds, ...pivotingKinds, ...singularKinds }),
  entry("positive-definite", DEFINITE, { ...rightHandSideKinds, ...indefiniteKinds }),
  entry("triangular", TRIANGULAR, zeroDiagonal),
  rcond,
  solveWithBounds,
];
