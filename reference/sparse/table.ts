/** The reference's sparse and iterative routines. To add one, see ../family.ts. */

import type { HostMatrix } from "../../matrix/host.ts";
import { isSingularNorm } from "../../matrix/operations/basic.ts";
import type { IterativeOptions, IterativeSolution } from "../../matrix/operations/mod.ts";
import { SparseMatrix } from "../../matrix/sparse.ts";
import { transposed } from "../arithmetic/mod.ts";
import type { Family, Operands } from "../family.ts";
import { solveIterative as solveSparse } from "./iterate.ts";
import { multiplySparse, normOfSparse } from "./products.ts";

function solveIterative(
  { a, b, x0 }: Operands<HostMatrix>,
  options: IterativeOptions,
): IterativeSolution {
  return solveSparse(a.kind === "sparse" ? a : SparseMatrix.from(a), b, x0, options);
}

/** The routines, by the storage of their first operand. */
export const sparseFamily: Family = {
  dense: { solveIterative },
  band: { solveIterative },
  sparse: {
    multiply: ({ a, b }, { transposeA, transposeB = "none" }) =>
      multiplySparse(a, transposed(b, transposeB), transposeA),
    norm: ({ a }, { kind }) => isSingularNorm(kind) ? undefined : normOfSparse(a, kind),
    solveIterative,
  },
};
