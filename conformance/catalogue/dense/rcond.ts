/** Condition estimates, against the condition number from the whole inverse. */

import { Matrix } from "../../../matrix/matrix.ts";
import { reference } from "../../../reference/mod.ts";
import { adjoint, demand, mapEntries, normMax, normOne, scaled } from "../../arithmetic/algebra.ts";
import { squareKinds, withLargest } from "../../generators/kinds.ts";
import { literal } from "../../generators/matrices.ts";
import { fixed, type Kinds, mapKinds, type Ratios, type Routine, routine } from "../routine.ts";
import { definiteKinds, storageVariants, storedKinds } from "./definite.ts";
import {
  type Structure,
  type Structured,
  structured,
  structuredKinds,
  structures,
  suited,
} from "./structures.ts";

type Norm = "one" | "infinity";

/** 1 / κ(A). */
function trueRcond({ a, norm = "one" }: { a: Matrix; norm?: Norm }): number {
  if (a.rows === 0) return 1;
  const unit = withLargest(normMax(a) < 1e-300 ? scaled(a, 2 ** 100) : a, 1);
  const inverse = reference.solve(unit, Matrix.identity(a.rows));
  const size = (m: Matrix): number => normOne(norm === "one" ? m : adjoint(m));
  return 1 / (size(unit) * size(inverse));
}

/** The estimate of ‖A⁻¹‖ is a lower bound, up to the errors of the solves. */
function checkEstimate(estimate: number, exact: number): Ratios {
  demand(estimate >= exact / 2 && estimate <= 1 + 1e-12, `rcond is ${exact}, not ${estimate}`);
  return { "estimate / true rcond": estimate / exact };
}

const variants: Record<string, Structure & { norm: Norm }> = Object.fromEntries(
  Object.entries(structures).flatMap(([name, structure]) =>
    (["one", "infinity"] as const).map((norm) => [`${name}-${norm}`, { ...structure, norm }])
  ),
);

const kinds: Kinds<Structured & { singular?: boolean }, Structure> = {
  ...structuredKinds,
  "norm beyond the doubles": (source, structure) =>
    structured(scaled(withLargest(suited(source, structure, 10), 1.7), 1e308), structure),
  "subnormal": (source, structure) =>
    structured(withLargest(suited(source, structure, 10), 1e-309), structure),
  "three huge entries": fixed(2, (_, structure) =>
    structured(
      literal(
        structure.assume === "positive-definite"
          ? "1.5e308 1e308; 1e308 1.5e308"
          : "1e308 1e308; 0 1e308",
      ),
      structure,
    )),
  // One large column makes κ₁ and κ∞ differ by a factor of order n², which shows a wrong norm.
  "lopsided": {
    sizes: [40],
    make: (source, structure) => {
      const a = suited(source, structure, 2), plain = structure.assume === "positive-definite";
      const arrow = mapEntries(a, (_, i, j) => i === j ? 1 : j === 0 ? 100 : 0);
      return structured(plain ? a : arrow, structure);
    },
  },
  "singular": (source, structure) => {
    const a = suited(source, structure, 10), singular = structure.assume !== "positive-definite";
    return {
      ...structured(mapEntries(a, (value, _, j) => singular && j === 1 ? 0 : value), structure),
      singular,
    };
  },
};

/** 1 / κ for each structure and norm. It is 0 for a singular matrix. */
export const rcond: Routine = routine({
  name: "rcond",
  operations: ["rcond"],
  flops: ({ n }) => 2 * n ** 3 / 3,
  variants,
  kinds,
  estimates: ["rcond"],
  expected: (inputs) => inputs.singular ? 0 : trueRcond(inputs),
  async check(implementation, { stored, assume, triangle, norm }, exact) {
    const estimate = await implementation.rcond(stored, { assume, triangle, norm });
    if (exact > 0) return checkEstimate(estimate, exact);
    return { "rcond / ε": Math.abs(estimate) / Number.EPSILON };
  },
});

/** The same from LU factors. */
export const luRcond: Routine = routine({
  name: "lu/rcond",
  operations: ["lu"],
  flops: ({ n }) => 2 * n ** 3 / 3,
  maxSize: 37,
  variants: { one: { norm: "one" }, infinity: { norm: "infinity" } },
  kinds: mapKinds(
    {
      random: squareKinds.random,
      graded: squareKinds["graded rows"],
      huge: fixed(2, () => literal("1e308 1e308; 0 1e308")),
    },
    (a) => ({ a }),
  ),
  estimates: ["rcond"],
  expected: trueRcond,
  check: async (implementation, { a, norm }, exact) =>
    checkEstimate(await (await implementation.lu(a)).rcond({ norm }), exact),
});

/** The same from a Cholesky factor. */
export const choleskyRcond: Routine = routine({
  name: "cholesky/rcond",
  operations: ["cholesky"],
  flops: ({ n }) => n ** 3 / 3,
  maxSize: 37,
  variants: storageVariants,
  kinds: storedKinds({ random: definiteKinds.random, graded: definiteKinds.graded }),
  estimates: ["rcond"],
  expected: ({ a }) => trueRcond({ a }),
  check: async (implementation, { stored, triangle }, exact) =>
    checkEstimate(await (await implementation.cholesky(stored, { triangle })).rcond(), exact),
});
