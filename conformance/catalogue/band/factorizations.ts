/** The LU and Cholesky factorizations of a band matrix, and all of their methods. */

import { Matrix } from "../../../matrix/matrix.ts";
import type { LogDeterminant, SquareFactorization } from "../../../matrix/operations/mod.ts";
import { reference } from "../../../reference/mod.ts";
import { adjoint, demandBanded, permuteRows } from "../../arithmetic/algebra.ts";
import { residual, solveResidual, valuesAgreement } from "../../arithmetic/residuals.ts";
import { checkSolution, type KnownSolution, knownSolution, type System } from "../core/systems.ts";
import { type Ratios, type Routine, routine } from "../routine.ts";
import { conditionRatio } from "./bounds.ts";
import { DEFINITE, variantsOf } from "./solve.ts";
import { indefiniteKinds, regularKinds, singularKinds } from "./systems.ts";

type Known = KnownSolution & { determinant: LogDeterminant };

/** What the reference finds for the dense form of a system. */
export function known(system: System): Known {
  return { ...knownSolution(system), determinant: reference.lu(system.a).logDeterminant() };
}

/** A first solve must leave the factors fit for all that follows. */
export async function checkMethods(
  factorization: {
    [K in keyof SquareFactorization]: (...args: Parameters<SquareFactorization[K]>) => unknown;
  },
  system: System,
  expected: Known,
): Promise<Ratios> {
  const { a, b, transpose = "none" } = system, { condition, determinant } = expected, n = a.rows;
  await factorization.solve(b);
  const x = await factorization.solve(b, { transpose }) as Matrix;
  const inverse = await factorization.inverse() as Matrix;
  const rcond = await factorization.rcond({
    norm: transpose === "none" ? "one" : "infinity",
  }) as number;
  const { sign, log } = await factorization.logDeterminant() as LogDeterminant;
  const scale = condition + Math.abs(determinant.log);
  return {
    ...checkSolution(system, x, expected),
    "‖I − A·A⁻¹‖ / (n·ε·‖A‖·‖A⁻¹‖)": solveResidual(a, inverse, Matrix.identity(n)),
    "rcond·κ, or its reciprocal": conditionRatio(rcond, condition),
    "|sign − reference| / (κ·n·ε)": valuesAgreement([sign], [determinant.sign], {
      n,
      scale: condition,
    }),
    "|log − reference| / ((κ + |log|)·n·ε)": valuesAgreement([log], [determinant.log], {
      n,
      scale,
    }),
  };
}

/** P·A = L·U, whatever order the solves use. */
export const lu: Routine = routine({
  name: "band/lu",
  operations: ["lu"],
  flops: ({ n }) => 40 * n,
  variants: variantsOf(
    [{ assume: "general" }, { assume: "diagonally-dominant" }],
    ["divide-and-conquer", "divide-and-conquer", undefined],
  ),
  kinds: { ...regularKinds, "zero column": singularKinds["zero middle column"] },
  maxSize: 37,
  estimates: ["rcond"],
  expected: known,
  async check(implementation, system, expected) {
    const { a, band, assume, method } = system;
    const factorization = await implementation.lu(band, { assume: assume as "general", method });
    const { l, u, permutation } = await factorization.factors();
    demandBanded("L", l, { upper: 0 });
    demandBanded("U", u, { lower: 0, upper: band.lower + band.upper });
    return {
      "‖P·A − L·U‖ / (n·ε·‖A‖)": residual([permuteRows(a, permutation)], [l, u]),
      ...await checkMethods(factorization, system, expected),
    };
  },
});

/** A = L·Lᴴ with L in the band of A, whatever order the solves use. */
export const cholesky: Routine = routine({
  name: "band/cholesky",
  operations: ["cholesky"],
  flops: ({ n }) => 18 * n,
  variants: variantsOf(DEFINITE, ["divide-and-conquer", "systolic", undefined]),
  kinds: { ...regularKinds, ...indefiniteKinds },
  maxSize: 37,
  estimates: ["rcond"],
  expected: known,
  async check(implementation, system, expected) {
    const { a, band, triangle = "lower", method } = system;
    const factorization = await implementation.cholesky(band, { triangle, method });
    const factor = await factorization.factor(),
      l = triangle === "lower" ? factor : adjoint(factor);
    demandBanded("L", l, { lower: band[triangle], upper: 0 });
    return {
      "‖A − L·Lᴴ‖ / (n·ε·‖A‖)": residual([a], [l, adjoint(l)]),
      ...await checkMethods(factorization, system, expected),
    };
  },
});
