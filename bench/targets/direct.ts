/** The memory and the growth of sparse direct solves, and their speed against mathjs. */

import type { Job } from "../contestants/trial.ts";
import {
  type Comparison,
  type Entrant,
  entrant,
  type Measure,
  measures,
} from "../timing/comparison.ts";

const heapPerFactors: Measure = {
  ...measures.heap,
  name: "heap / factors",
  value: ({ heapBytes = NaN, entries = NaN }) => heapBytes / (8 * entries),
};

function cyclade(workload: string, job?: Partial<Job>): Entrant {
  return entrant("Cyclade", workload, { ...job, fromHost: true });
}

/** At ten times the size the rate must hold, and the heap must keep its proportion to the factors. */
function scaling(workload: string): Comparison[] {
  const ours = cyclade(workload), race = `${workload} growth`;
  const theirs = { ...cyclade(workload, { n: ours.job.n / 10 }), label: "a tenth of n" };
  return [
    { race, tag: "heap", ours, measure: heapPerFactors, target: { atMost: 2 } },
    { race, tag: "growth", ours, theirs, measure: measures.rate, target: { atLeast: 1 } },
    { race, tag: "growth", ours, theirs, measure: heapPerFactors, target: { atMost: 1.1 } },
  ];
}

/** The rows of `bench:targets` in the family `direct`. */
export const directComparisons: readonly Comparison[] = [
  ...scaling("poisson-2d"),
  ...scaling("poisson-3d"),
  {
    race: "poisson-2d against mathjs",
    tag: "libraries",
    ours: cyclade("poisson-2d", { n: 10_000, kernels: "wasm" }),
    theirs: entrant("mathjs", "poisson-2d", { n: 10_000 }),
    measure: measures.speed,
    target: { atLeast: 10 },
  },
];
