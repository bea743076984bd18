/** The other native kernel sets against threaded LAPACK. These rows have no targets. */

import { type Comparison, entrant, measures } from "../timing/comparison.ts";

const WORKLOADS = ["multiply", "lu", "complex-lu", "cholesky", "qr"];

/** Each tag, with our name and the variables that both sides get. */
const SETS = [
  ["avx2", "Cyclade on AVX2", { CYCLADE_SIMD: "avx2", OPENBLAS_CORETYPE: "Haswell" }],
  ["system", "Cyclade on the system BLAS", { CYCLADE_BLAS: "system" }],
] as const;

/** The rows of `bench:peers` with the tags `avx2` and `system`. */
export const kernelSetComparisons: readonly Comparison[] = SETS.flatMap(([tag, label, variables]) =>
  WORKLOADS.map((workload) => ({
    race: `${workload} ${tag}`,
    tag,
    ours: { ...entrant("Cyclade", workload, { kernels: "native" }), label, variables },
    theirs: { ...entrant("LAPACK", workload), variables },
    measure: measures.speed,
  }))
);
