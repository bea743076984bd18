/** Solving band systems, under each assumption and by each method. */

import type { BandMethod } from "../../../matrix/operations/band.ts";
import type { SolveOptions } from "../../../matrix/operations/mod.ts";
import { checkSolution, knownSolution } from "../core/systems.ts";
import { type Kinds, type Routine, routine } from "../routine.ts";
import {
  type BandSystem,
  indefiniteKinds,
  pivotingKinds,
  regularKinds,
  rightHandSideKinds,
  singularKinds,
} from "./systems.ts";

const TRANSPOSES = ["none", "transpose", "adjoint"] as const;

/** Each of `bases` by each method. The transposes take turns. */
export function variantsOf(
  bases: SolveOptions[],
  methods: (BandMethod | undefined)[],
): Record<string, SolveOptions> {
  const all = bases.flatMap((base, b) =>
    methods.map((method, m) => ({ ...base, method, transpose: TRANSPOSES[(b + m) % 3] }))
  );
  return Object.fromEntries(
    all.map((options) => [Object.values(options).filter(Boolean).join("-"), options]),
  );
}

/** The options among the inputs of a case. */
export function optionsOf({ assume, triangle, transpose, method }: SolveOptions): SolveOptions {
  return { assume, triangle, transpose, method };
}

function entry(
  name: string,
  flopsPerRow: number,
  variants: Record<string, SolveOptions>,
  kinds: Kinds<BandSystem, SolveOptions>,
): Routine {
  return routine({
    name: `band/${name}`,
    operations: ["solve"],
    flops: ({ n }) => flopsPerRow * n,
    variants,
    kinds: { ...regularKinds, ...rightHandSideKinds, ...kinds },
    expected: knownSolution,
    async check(implementation, system, known) {
      const x = await implementation.solve(system.band, system.b, optionsOf(system));
      return checkSolution(system, x, known);
    },
  });
}

/** Divide and conquer comes thrice, so that it meets each transpose. */
const METHODS: (BandMethod | undefined)[] = [
  "divide-and-conquer",
  "divide-and-conquer",
  "divide-and-conquer",
  "two-sided",
  undefined,
  "cyclic",
];

/** Both triangles of a positive definite matrix. */
export const DEFINITE: SolveOptions[] = [
  { assume: "positive-definite", triangle: "lower" },
  { assume: "positive-definite", triangle: "upper" },
];

/** op(A)·X = B. The flops are those of bandwidths near 3. */
export const solveEntries: readonly Routine[] = [
  entry("solve", 60, variantsOf([{}], METHODS), { ...pivotingKinds, ...singularKinds }),
  entry("dominant", 35, variantsOf([{ assume: "diagonally-dominant" }], METHODS), singularKinds),
  entry(
    "positive-definite",
    30,
    variantsOf(DEFINITE, ["divide-and-conquer", "systolic", "two-sided", undefined]),
    indefiniteKinds,
  ),
  entry(
    "triangular",
    7,
    variantsOf([{ assume: "lower" }, { assume: "upper" }], [undefined, undefined, undefined]),
    singularKinds,
  ),
];
