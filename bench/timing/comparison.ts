/** A comparison is one row of a table: its entrants, what is compared, and the target. */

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
  /** If given, it races in the best configuration that a search from this one finds. */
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
  /** Words that `--only` can pick it by, beside its workload, size and family. */
  readonly tags: string;
  readonly ours: Entrant;
  /** The fastest of these counts. There is none when the measure is itself a ratio. */
  readonly theirs: readonly Entrant[];
  readonly measure: Measure;
  /** Left out when the row is only for information. */
  readonly target?: Target;
}

/** `contestant` on `workload`, at the size of its target unless `job` says otherwise. */
export function entrant(contestant: ContestantName, workload: string, job?: Partial<Job>): Entrant {
  return { contestant, job: { workload, n: findWorkload(workload).size, ...job } };
}

/** What tables call an entrant. */
export function labelOf({ label, contestant }: Entrant): string {
  return label ?? contestant;
}

/** A result's rate in GFLOP/s, or NaN if nobody knows its flops. */
export function gigaflops({ job, flops, seconds }: Result): number {
  return (findWorkload(job.workload).flops?.(job.n) ?? flops ?? NaN) / seconds / 1e9;
}

const showTime = (result: Result): string => formatSeconds(result.seconds);
const heapOf = (result: Result): number => result.heapBytes ?? NaN;
const showHeap = (result: Result): string => `${figure(heapOf(result) / 2 ** 20)} MiB`;
const entriesOf = (result: Result): number => result.entries ?? NaN;
const rowsOf = ({ job }: Result): number => findWorkload(job.workload).inputs(job.n)[0].rows;

function heapOver(what: string, size: (result: Result) => number): Measure {
  return { name: `heap / ${what}`, value: (r) => heapOf(r) / size(r), format: showHeap };
}

/** Everything that rows compare. */
export const measures = {
  speed: { name: "speed", value: (result) => 1 / result.seconds, format: showTime },
  time: { name: "time", value: (result) => result.seconds, format: showTime },
  rate: { name: "rate", value: gigaflops, format: (r) => `${figure(gigaflops(r))} GFLOP/s` },
  heap: { name: "heap", value: heapOf, format: showHeap },
  heapPerMatrix: heapOver("matrix", ({ job }) => 8 * job.n ** 2),
  heapPerFactors: heapOver("factors", (result) => 8 * entriesOf(result)),
  heapPerRow: heapOver("n", rowsOf),
  timePerRow: { name: "time / n", value: (r) => r.seconds / rowsOf(r), format: showTime },
  // Ours include the zeros that the fronts hold, and CHOLMOD's do not.
  entries: {
    name: "entries",
    value: entriesOf,
    format: (r) => `${figure(entriesOf(r) / 1e6)} million`,
  },
} satisfies Record<string, Measure>;
