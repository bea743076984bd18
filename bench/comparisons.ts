/** Cyclade on native kernels against ScaLAPACK, threaded LAPACK and PETSc, on the same BLAS. */

import { gridShapes } from "./contestants/trial.ts";
import { CORES } from "./machine.ts";
import { type Comparison, type Entrant, entrant, measures } from "./timing/comparison.ts";
import { directComparisons } from "./peers/direct.ts";

const native = { kernels: "native" } as const;

function versus(workload: string, tag: string, theirs: Entrant, atLeast?: number): Comparison {
  const ours = entrant("Cyclade", workload, native);
  const target = atLeast === undefined ? undefined : { atLeast };
  return { race: workload, tag, ours, theirs, measure: measures.speed, target };
}

/** `blockSize` is where the search starts. */
function scalapack(workload: string, atLeast: number, blockSize: number): Comparison {
  const shape = gridShapes(CORES).findLast(([rows, cols]) => rows <= cols);
  const theirs = { ...entrant("ScaLAPACK", workload), search: true, guess: { shape, blockSize } };
  return versus(workload, "scalapack", theirs, atLeast);
}

/** ScaLAPACK's band solvers leave no choice: one row of processes, and one block on each. */
function scalapackBand(workload: string, atLeast: number, cores = CORES): Comparison {
  const label = cores === 1 ? "ScaLAPACK on one rank" : undefined;
  return versus(
    workload,
    "scalapack",
    { ...entrant("ScaLAPACK", workload), cores, label },
    atLeast,
  );
}

function lapack(workload: string, atLeast?: number): Comparison {
  return versus(workload, "lapack", entrant("LAPACK", workload), atLeast);
}

function dgemm(workload: string): Comparison {
  const label = `${CORES} × one-core dgemm`;
  const theirs = { ...entrant("LAPACK", "multiply", { n: 2000 }), cores: 1, label };
  return { ...versus(workload, "dgemm", theirs, 0.8), measure: measures.rate, copies: CORES };
}

function overMpi(workload: string): Comparison {
  const threads = { ...entrant("Cyclade", workload, native), label: "Cyclade on threads" };
  const ours = entrant("Cyclade over MPI", workload, native);
  return { ...versus(workload, "mpi", threads, 0.9), ours };
}

function headline(workload: string, blockSize: number): Comparison[] {
  return [scalapack(workload, 1.3, blockSize), lapack(workload, 1), dgemm(workload)];
}

/** The rows of `bench:peers`. */
export const peerComparisons: readonly Comparison[] = [
  ...headline("multiply", 256),
  overMpi("multiply"),
  ...headline("lu", 96),
  overMpi("lu"),
  scalapack("complex-lu", 1.1, 64),
  lapack("complex-lu"),
  ...headline("cholesky", 128),
  ...headline("qr", 64),
  scalapack("inverse", 1.2, 128),
  lapack("inverse"),
  scalapackBand("tridiagonal", 3),
  lapack("tridiagonal", 1),
  scalapackBand("band-narrow", 1.5),
  scalapackBand("band-wide", 4),
  scalapackBand("band-wide", 1, 1),
  scalapack("eigh", 1.5, 16),
  lapack("eigh", 1.3),
  scalapack("eigh-values", 2, 32),
  lapack("eigh-values"),
  scalapack("svd", 1.5, 32),
  lapack("svd", 1.5),
  scalapack("svd-tall", 1.5, 32),
  lapack("svd-tall"),
  scalapack("svd-values", 1.3, 32),
  lapack("svd-values"),
  scalapack("hessenberg", 1.2, 16),
  lapack("schur", 0.7),
  versus("gmres", "petsc", entrant("PETSc", "gmres"), 1.2),
  {
    ...versus("eigsh", "scipy", entrant("SciPy", "eigsh"), 2),
    ours: entrant("Cyclade", "eigsh", { ...native, fromHost: true }),
  },
  ...directComparisons,
];
