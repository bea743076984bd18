/** Eigenvalues and eigenvectors. */

import type { Matrix } from "../../../matrix/matrix.ts";
import type { Complex, Side } from "../../../matrix/types.ts";
import {
  adjoint,
  columnOf,
  demand,
  demandShape,
  diagonal,
  normFrobenius,
} from "../../arithmetic/algebra.ts";
import { orthogonality, residual, valuesAgreement } from "../../arithmetic/residuals.ts";
import { UnsupportedError } from "../../run/intercept.ts";
import { type Kinds, mapKinds, type Ratios, type Routine, routine } from "../routine.ts";
import { checkValues } from "./invariants.ts";
import { balancingKinds, type Problem } from "./problems.ts";
import { scaledKinds } from "./scaled_problems.ts";

/** The ratios of the eigenvectors of one side, which must have unit length. */
export function checkVectors(side: Side, a: Matrix, values: Complex[], v: Matrix): Ratios {
  demandShape(`the ${side} vectors`, v, a.rows, a.rows);
  const lengths = values.map((_, j) => normFrobenius(columnOf(v, j)));
  const unit = valuesAgreement(lengths, lengths.map(() => 1)), lambda = diagonal(values);
  return side === "right"
    ? { "‖A·V − V·Λ‖ / (n·ε·‖A‖·‖V‖)": residual([a, v], [v, lambda]), "|‖v‖ − 1| / (n·ε)": unit }
    : {
      "‖Uᴴ·A − Λ·Uᴴ‖ / (n·ε·‖A‖·‖U‖)": residual([adjoint(a), v], [v, adjoint(lambda)]),
      "|‖u‖ − 1| / (n·ε)": unit,
    };
}

/** A·V = V·Λ with columns of unit length, and no eigenvalue missing. */
export const eig: Routine = routine({
  name: "eig",
  operations: ["eig"],
  flops: ({ n }) => (25 + 4 / 3) * n ** 3,
  kinds: balancingKinds,
  async check(implementation, problem) {
    const { a } = problem, { values, vectors } = await implementation.eig(a);
    return {
      ...checkValues(problem, values),
      ...checkVectors("right", a, values, vectors!),
      ...problem.orthonormal && { "‖Vᴴ·V − I‖ / (n·ε)": orthogonality(vectors!) },
    };
  },
});

/** The kinds that reach code of their own for left vectors. The others wait for the longest level. */
const TELLING =
  /^(random|sparse|Jordan block|zero blocks|near \w+flow|NaN)$|scaled|from normal|1e4|1e6/;

const leftKinds: Kinds<Problem> = Object.fromEntries(
  Object.entries({
    ...mapKinds(balancingKinds, (problem) => problem),
    ...mapKinds(scaledKinds, ({ a }) => ({ a })),
  })
    .map(([name, kind]) => [name, TELLING.test(name) ? kind : { ...kind, level: "exhaustive" }]),
);

/** Uᴴ·A = Λ·Uᴴ, with the right vectors or without them. */
export const eigLeft: Routine = routine({
  name: "eig/left",
  operations: ["eig"],
  flops: ({ n }) => (25 + 8 / 3) * n ** 3,
  variants: { both: { right: true }, alone: { right: false } },
  kinds: leftKinds,
  async check(implementation, problem) {
    const { a, right } = problem;
    const { values, vectors, leftVectors } = await implementation.eig(a, {
      vectors: right,
      left: true,
    });
    if (leftVectors === undefined) throw new UnsupportedError("no left eigenvectors");
    demand(
      right || vectors === undefined,
      "right vectors were formed although they were not wanted",
    );
    return {
      ...checkValues(problem, values),
      ...checkVectors("left", a, values, leftVectors),
      ...right && checkVectors("right", a, values, vectors!),
      ...problem.orthonormal && { "‖Uᴴ·U − I‖ / (n·ε)": orthogonality(leftVectors) },
    };
  },
});

/** The eigenvalues alone. */
export const eigValues: Routine = routine({
  name: "eig/values",
  operations: ["eig"],
  flops: ({ n }) => 10 * n ** 3,
  kinds: balancingKinds,
  async check(implementation, problem) {
    const { values, vectors } = await implementation.eig(problem.a, { vectors: false });
    demand(vectors === undefined, "vectors were formed although they were not wanted");
    return checkValues(problem, values);
  },
});
