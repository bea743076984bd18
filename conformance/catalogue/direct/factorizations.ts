/** The LU and Cholesky factorizations of a sparse matrix, and all of their methods. */

import type { LinearAlgebra, SolveOptions } from "../../../matrix/operations/mod.ts";
import { SparseMatrix } from "../../../matrix/sparse.ts";
import {
  adjoint,
  demand,
  demandBanded,
  mapEntries,
  permuteColumns,
  permuteRows,
} from "../../arithmetic/algebra.ts";
import { residual, solveResidual } from "../../arithmetic/residuals.ts";
import { checkMethods, known } from "../band/factorizations.ts";
import { type Ratios, type Routine, routine } from "../routine.ts";
import { DEFINITE, meshFlops, variantsOf } from "./solve.ts";
import {
  indefiniteKinds,
  pivotingKinds,
  regularKinds,
  singularKinds,
  type SparseSystem,
} from "./systems.ts";

type Factorization = Awaited<ReturnType<LinearAlgebra["lu" | "cholesky"]>>;

/** Threshold pivoting lets the factors grow, so their own size is the measure. */
async function checkSparseMethods(
  factorization: Factorization,
  { a, b, sparse }: SparseSystem & SolveOptions,
): Promise<Ratios> {
  const { rowPermutation, columnPermutation, ...factors } = await factorization.sparseFactors();
  demand(factors.l.kind === "sparse" && factors.u.kind === "sparse", "sparse factors");
  const l = factors.l.toDense(), u = factors.u.toDense();
  demandBanded("L", l, { upper: 0 });
  demandBanded("U", u, { lower: 0 });
  const permuted = permuteColumns(permuteRows(a, rowPermutation), columnPermutation);

  // D·A·D has the same pattern, and is as definite and nearly as regular.
  const weight = (i: number, j: number): number => (1 + i % 3) * (1 + j % 3);
  const [changed, given] = [a, sparse.toDense()].map((m) =>
    mapEntries(m, ({ re, im }, i, j) => ({ re: re * weight(i, j), im: im * weight(i, j) }))
  );
  const readable = mapEntries(given, (x) => Number.isNaN(x.re) ? 0 : x);
  const again = await factorization.refactor(SparseMatrix.from(readable));
  return {
    "‖P·A·Q − L·U‖ / (n·ε·‖L‖·‖U‖)": residual([permuted], [l, u], [l, u]),
    "refactored: ‖b − A·x‖ / (n·ε·‖A‖·‖x‖)": solveResidual(changed, await again.solve(b), b),
  };
}

/** P·A·Q = L·U in sparse factors, and P·A = L·U in dense ones. */
export const lu: Routine = routine({
  name: "direct/lu",
  operations: ["lu"],
  flops: (size) => 2 * meshFlops(size),
  variants: variantsOf([{}]),
  kinds: { ...regularKinds, ...pivotingKinds, "empty column": singularKinds["empty column"] },
  maxSize: 23,
  estimates: ["rcond"],
  expected: known,
  async check(implementation, system, expected) {
    const { a, sparse, storage, ordering } = system;
    const factorization = await implementation.lu(sparse, { storage, ordering });
    const { l, u, permutation } = await factorization.factors();
    return {
      "‖P·A − L·U‖ / (n·ε·‖A‖)": residual([permuteRows(a, permutation)], [l, u]),
      ...await checkSparseMethods(factorization, system),
      ...await checkMethods(factorization, system, expected),
    };
  },
});

/** P·A·Pᵀ = L·Lᴴ in sparse factors, and A = L·Lᴴ in a dense one. */
export const cholesky: Routine = routine({
  name: "direct/cholesky",
  operations: ["cholesky"],
  flops: meshFlops,
  variants: variantsOf(DEFINITE),
  kinds: { ...regularKinds, "negative pivots": indefiniteKinds["negative pivots"] },
  maxSize: 23,
  estimates: ["rcond"],
  expected: known,
  async check(implementation, system, expected) {
    const { a, sparse, triangle, storage, ordering } = system;
    const factorization = await implementation.cholesky(sparse, { triangle, storage, ordering });
    const factor = await factorization.factor(),
      l = triangle === "lower" ? factor : adjoint(factor);
    demandBanded("L", l, { upper: 0 });
    return {
      "‖A − L·Lᴴ‖ / (n·ε·‖A‖)": residual([a], [l, adjoint(l)]),
      ...await checkSparseMethods(factorization, system),
      ...await checkMethods(factorization, system, expected),
    };
  },
});
