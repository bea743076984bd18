/** Sparse direct solves from host matrices, against CHOLMOD, UMFPACK and MUMPS. */

import { CORES } from "../machine.ts";
import {
  type Comparison,
  type Entrant,
  entrant,
  type Measure,
  measures,
} from "../timing/comparison.ts";
import { figure } from "../reports/format.ts";

/** The entries of the factors. Ours include the zeros that the fronts hold, and CHOLMOD's do not. */
const fill: Measure = {
  name: "entries",
  value: ({ entries = NaN }) => entries,
  format: ({ entries = NaN }) => `${figure(entries / 1e6)} million`,
};

/** PETSc drives each of them. */
function peer(workload: string, solver: string, ranks: number, threads: number): Entrant {
  const label = `${solver.toUpperCase()} on ${
    ranks > 1 ? `${ranks} ranks` : `${threads} BLAS thread${threads > 1 ? "s" : ""}`
  }`;
  const variables = { SOLVER: solver, OPENBLAS_NUM_THREADS: `${threads}`, OMP_THREAD_LIMIT: "1" };
  return { ...entrant("PETSc", workload), label, cores: ranks, variables };
}

/** To beat the faster peer at its best, every row must be met. */
function versus(workload: string, solver: "cholmod" | "umfpack", atLeast: number): Comparison[] {
  const ours = entrant("Cyclade", workload, { kernels: "native", fromHost: true });
  const row = { race: workload, ours, measure: measures.speed, target: { atLeast } };
  const sequential = [...new Set([1, CORES])].map((threads) => peer(workload, solver, 1, threads));
  const filled = { ...row, tag: "fill", theirs: sequential[0], measure: fill };
  return [
    ...sequential.map((theirs) => ({ ...row, tag: solver, theirs })),
    { ...row, tag: "mumps", theirs: peer(workload, "mumps", CORES, 1) },
    ...solver === "cholmod" ? [{ ...filled, target: { atMost: 1.15 } }] : [],
  ];
}

/** The rows of `bench:peers` in the family `direct`. */
export const directComparisons: readonly Comparison[] = [
  ...versus("poisson-2d", "cholmod", 1.2),
  ...versus("poisson-3d", "cholmod", 1.5),
  ...versus("convection-2d", "umfpack", 1.2),
  ...versus("convection-3d", "umfpack", 1.2),
];
