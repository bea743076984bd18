/** A comparison is one row of a table: two entrants, what is compared, and the target. */

import type { Configuration, Job, Sample } from "../contestants/trial.ts";
import { figure, formatSeconds } from "../reports/format.ts";
import { findWorkload } from "../workloads/table.ts";
import type { ContestantName } from "../contestants/contestant.ts";

/** A contestant with its job. */
export interface Entrant {
  readonly contestant: ContestantName;
  /** What the table calls it, if not by the contestant's name. */
  readonly label?: string;
  readonly job: Job;
  /** The cores it gets. The default is all of them. */
  readonly cores?: number;
  /** The environment variables that its process has beside ours. */
  readonly variables?: Readonly<Record<string, string>>;
  /** Whether it races in the best configuration that a search finds. */
  readonly search?: boolean;
  /** Its configuration until a search has found a better one. */
  readonly guess?: Configuration;
}

/** An entrant's best sample. */
export interface Result extends Sample {
  readonly job: Job;
}

/** What is compared. The ratio is ours over theirs. */
export interface Measure {
  readonly name: string;
  value(result: Result): number;
  format(result: Result): string;
}

/** A bound on a ratio. */
export type Target = { readonly atLeast: number } | { readonly atMost: number };

/** One row. */
export interface Comparison {
  /** Rows of one race are interleaved, and share the entrants that they have in common. */
  readonly race: string;
  /** What `--only` can pick it by, beside its workload and family. */
  readonly tag: string;
  readonly ours: Entrant;
  /** Left out when the measure is itself a ratio. */
  readonly theirs?: Entrant;
  readonly measure: Measure;
  /** How many of `theirs` we are held against, as when two cores are held against one. */
  readonly copies?: number;
  /** Left out when the row is only for information. */
  readonly target?: Target;
}

/** `contestant` on `workload`, at the size of its target unless `job` says otherwise. */
export function entrant(contestant: ContestantName, workload: string, job?: Partial<Job>): Entrant {
  return { contestant, job: { workload, n: findWorkload(workload).size, ...job } };
}

/** A result's rate in GFLOP/s, or NaN if nobody knows its flops. */
export function gigaflops({ job, flops, seconds }: Result): number {
  return (findWorkload(job.workload).flops?.(job.n) ?? flops ?? NaN) / seconds / 1e9;
}

const showTime = (result: Result): string => formatSeconds(result.seconds);
const heapOf = (result: Result): number => result.heapBytes ?? NaN;
const showHeap = (result: Result): string => `${figure(heapOf(result) / 2 ** 20)} MiB`;
const rowsOf = ({ job }: Result): number => findWorkload(job.workload).inputs(job.n)[0].rows;

type MeasureName =
  | "speed"
  | "time"
  | "rate"
  | "heap"
  | "heapPerMatrix"
  | "timePerRow"
  | "heapPerRow";

/** Everything that rows compare. */
export const measures: Readonly<Record<MeasureName, Measure>> = {
  speed: { name: "speed", value: (result) => 1 / result.seconds, format: showTime },
  time: { name: "time", value: (result) => result.seconds, format: showTime },
  rate: { name: "rate", value: gigaflops, format: (r) => `${figure(gigaflops(r))} GFLOP/s` },
  heap: { name: "heap", value: heapOf, format: showHeap },
  heapPerMatrix: {
    name: "heap / matrix",
    value: (result) => heapOf(result) / (8 * result.job.n ** 2),
    format: showHeap,
  },
  timePerRow: { name: "time / n", value: (r) => r.seconds / rowsOf(r), format: showTime },
  heapPerRow: { name: "heap / n", value: (r) => heapOf(r) / rowsOf(r), format: showHeap },
};
