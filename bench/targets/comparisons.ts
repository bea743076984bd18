/** The targets that are ratios within Cyclade, or against JavaScript libraries. */

import type { Job } from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import { type Comparison, type Entrant, entrant, measures } from "../timing/comparison.ts";
import { findWorkload } from "../workloads/table.ts";
import { callComparisons } from "./calls.ts";
import { directComparisons } from "./direct.ts";

const { speed, time, rate, heap, heapPerMatrix, timePerRow, heapPerRow } = measures;
const wasm = { kernels: "wasm" } as const;

function cyclade(workload: string, job?: Partial<Job>, label?: string): Entrant {
  return { ...entrant("Cyclade", workload, job), label };
}

/** These share one race, so that our multiply rate is measured once for all of them. */
function wasmRates(): Comparison[] {
  const multiply = cyclade("multiply", wasm, "our multiply"), race = "wasm";
  const ofMultiply = (workload: string, atLeast: number): Comparison => {
    const ours = cyclade(workload, wasm);
    return { race, tag: "wasm", ours, theirs: multiply, measure: rate, target: { atLeast } };
  };
  const lu = cyclade("lu", wasm), oneRank = cyclade("lu", { ...wasm, shape: [1, 1] }, "one rank");
  const peak = { ...entrant("micro-kernel", "multiply"), label: `${CORES} × micro-kernel` };
  return [
    { ...ofMultiply("multiply", 0.8), theirs: peak, copies: CORES },
    ofMultiply("lu", 0.85),
    { race, tag: "ranks", ours: lu, theirs: oneRank, measure: speed, target: { atLeast: 1.7 } },
    { race, tag: "heap", ours: lu, measure: heapPerMatrix, target: { atMost: 1.25 } },
    ofMultiply("cholesky", 0.85),
    ofMultiply("qr", 0.85),
    ofMultiply("inverse", 0.75),
  ];
}

/** From host matrices to host matrices, as a library's caller has them. */
function versusLibrary(
  library: "ml-matrix" | "numpy-ts",
  workload: string,
  job: Partial<Job> & { n: number },
  atLeast: number,
): Comparison {
  return {
    race: `${workload} ${job.n} against libraries`,
    tag: "libraries",
    ours: cyclade(workload, { ...job, fromHost: true }),
    theirs: entrant(library, workload, { n: job.n }),
    measure: speed,
    target: { atLeast },
  };
}

function smallProblem(workload: string, n: number): Comparison[] {
  return (["ml-matrix", "numpy-ts"] as const)
    .map((library) => ({ ...versusLibrary(library, workload, { n }, 1), tag: "small" }));
}

function packed(workload: string, measure: Comparison["measure"], atMost: number): Comparison {
  const ours = cyclade(`${workload}-packed`), theirs = cyclade(workload, {}, "full storage");
  return { race: `${workload} packed`, tag: "packed", ours, theirs, measure, target: { atMost } };
}

/** Linear growth keeps the cost of a row. Time gets more room: the smaller problem may fit a cache. */
function growth(workload: string, job?: Partial<Job>): Comparison[] {
  const tenth = cyclade(workload, { ...job, n: findWorkload(workload).size / 10 }, "a tenth of n");
  const row = {
    race: `${workload} growth`,
    tag: "growth",
    ours: cyclade(workload, job),
    theirs: tenth,
  };
  return [
    { ...row, measure: timePerRow, target: { atMost: 1.5 } },
    { ...row, measure: heapPerRow, target: { atMost: 1.1 } },
  ];
}

function defaults(workload: string, n: number): Comparison {
  return {
    race: `${workload} ${n} defaults`,
    tag: "defaults",
    ours: cyclade(workload, { n }, "defaults"),
    theirs: { ...cyclade(workload, { n }, "best of a search"), search: true },
    measure: time,
    target: { atMost: 1.1 },
  };
}

/** The rows of `bench:targets`. */
export const targetComparisons: readonly Comparison[] = [
  ...wasmRates(),
  ...callComparisons,
  versusLibrary("numpy-ts", "solve", { ...wasm, n: 2000 }, 5),
  versusLibrary("ml-matrix", "eigh", { ...wasm, n: 1000 }, 8),
  versusLibrary("ml-matrix", "eig", { ...wasm, n: 1000 }, 5),
  packed("cholesky", time, 1.1),
  packed("cholesky", heap, 0.6),
  packed("eigh", time, 1.15),
  {
    race: "least squares",
    tag: "ranks",
    ours: cyclade("least-squares"),
    theirs: cyclade("least-squares", { shape: [1, 1] }, "one rank"),
    measure: speed,
    target: { atLeast: 1.6 },
  },
  {
    race: "split",
    tag: "rate",
    ours: cyclade("split"),
    theirs: cyclade("multiply", { n: 2000 }, "our multiply"),
    measure: rate,
    target: { atLeast: 0.6 },
  },
  ...["tridiagonal", "band-narrow", "band-wide"].flatMap((workload) => growth(workload)),
  // From the host, nearly all of a sparse product's time is the set-up.
  ...growth("sparse-multiply", { fromHost: true }),
  ...["solve", "multiply"].flatMap((name) =>
    [32, 64, 128, 256].flatMap((n) => smallProblem(name, n))
  ),
  {
    race: "start",
    tag: "start",
    ours: entrant("Grid.start", "solve", { n: 1 }),
    theirs: entrant("bare worker", "solve", { n: 1 }),
    measure: time,
    target: { atMost: 2 },
  },
  ...["multiply", "lu", "cholesky", "qr", "eigh", "hessenberg"]
    .flatMap((workload) => [defaults(workload, 200), defaults(workload, 1000)]),
  defaults("svd", 200),
  defaults("svd", 1000),
  defaults("band-wide", 8000),
  defaults("gmres", 8000),
  defaults("lu", 4000),
  defaults("cholesky", 8000),
  ...directComparisons,
];
