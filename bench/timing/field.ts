/** The peers of `cyclade bench`: small races, in which a peer that is not installed only drops out. */

import type { Job } from "../contestants/trial.ts";
import { comparisons } from "../comparisons.ts";
import { type Entrant, entrant, labelOf, type Result } from "./comparison.ts";
import type { ContestantName } from "../contestants/contestant.ts";
import { race } from "./race.ts";
import { select } from "./rows.ts";

/** One contestant's result, or the reason that it has none. */
export interface Placing {
  readonly label: string;
  readonly ours: boolean;
  readonly result?: Result;
  readonly error?: string;
}

/** The contestants of one race, who all solve the same problem. */
export interface Field {
  readonly workload: string;
  readonly n: number;
  /** `native` peers race Cyclade's native kernels; `JavaScript` ones need nothing. */
  readonly league: "native" | "JavaScript";
  readonly placings: readonly Placing[];
}

/** The largest n that mathjs and the reference finish in about a second. */
export const LIBRARY_SIZE = 300;

/** Who else runs each workload in JavaScript. */
const LIBRARIES: Readonly<Record<string, readonly ContestantName[]>> = {
  multiply: ["numpy-ts", "ml-matrix", "mathjs", "reference"],
  lu: ["numpy-ts", "ml-matrix", "mathjs", "reference"],
  solve: ["numpy-ts", "ml-matrix", "reference"],
  eigh: ["ml-matrix", "reference"],
  eig: ["ml-matrix", "reference"],
};

const NATIVE = select(comparisons, ["scalapack", "lapack", "petsc", "scipy", "cholmod", "umfpack"]);

async function field(
  league: Field["league"],
  job: Job,
  theirs: readonly Entrant[],
  rounds: number,
): Promise<Field[]> {
  if (theirs.length === 0) return [];
  const entrants = [{ contestant: "Cyclade", label: `Cyclade, ${job.kernels}`, job } as Entrant]
    .concat(theirs);
  const outcomes = await race(entrants, { rounds, quick: false });
  const placings = entrants.map((entrant, k) => ({
    label: labelOf(entrant),
    ours: k === 0,
    ...outcomes[k] instanceof Error ? { error: outcomes[k].message } : { result: outcomes[k] },
  }));
  return [{ workload: job.workload, n: job.n, league, placings }];
}

/** Races Cyclade, with its default shape and block, against every peer that has the workload. */
export async function racePeers(workload: string, n: number, rounds: number): Promise<Field[]> {
  const small = Math.min(n, LIBRARY_SIZE);
  const libraries = (LIBRARIES[workload] ?? []).map((name) =>
    entrant(name, workload, { n: small })
  );
  const fromHost = { workload, n: small, kernels: "wasm", fromHost: true } as const;
  const native = { workload, n, kernels: "native" } as const;
  const peers = NATIVE.filter(({ ours }) => ours.job.workload === workload)
    .flatMap(({ theirs }) => theirs.map((peer) => ({ ...peer, job: { ...peer.job, n } })));
  return [
    ...await field("JavaScript", fromHost, libraries, rounds),
    ...await field("native", native, peers, rounds),
  ];
}
