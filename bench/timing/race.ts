/** Times entrants in turn, round after round, so that a drift of the machine touches all alike. */

import { setTimeout as sleep } from "node:timers/promises";
import {
  callsPerSample,
  type Configuration,
  faster,
  type Job,
  type Sample,
} from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import type { Entrant, Result } from "./comparison.ts";
import { Contestant } from "../contestants/contestant.ts";
import { search } from "./search.ts";

/** How thorough a race is. */
export interface RaceOptions {
  /** Each entrant's best sample of this many counts. */
  readonly rounds: number;
  /** Whether a guess stands, with no search. */
  readonly quick: boolean;
}

/** Threads spin for a moment after a call. They are asleep before the next entrant starts. */
const SETTLE_MILLISECONDS = 60;
/** A call this long averages the noise by itself, and is not repeated. */
const LONG_SECONDS = 8;
/** A shorter first call is mostly the compiler's warm-up, and is followed by another sample. */
const WARM_UP_SECONDS = 0.25;
/** A call this brief is optimized only after thousands of runs, and is followed by several. */
const BRIEF_SECONDS = 0.005;
const BRIEF_WARM_UPS = 5;

/** One entrant, from its search to its last round. */
class Runner {
  outcome: Result | Error | undefined;
  #job: Job;

  constructor(readonly entrant: Entrant, readonly contestant: Contestant) {
    this.#job = entrant.job;
  }

  async configure(quick: boolean): Promise<void> {
    const { job, guess } = this.entrant;
    if (!guess) return;
    const measure = (tried: Configuration): Promise<Sample> => this.#sample({ ...job, ...tried });
    this.#job = { ...job, ...quick ? guess : await search(this.entrant, measure) };
  }

  async round(): Promise<void> {
    const before = this.outcome as Result | undefined;
    if (before && before.seconds > LONG_SECONDS) return;
    this.outcome = { ...faster(before, await this.#sample(this.#job, before)), job: this.#job };
  }

  /** Runs a step unless an earlier one has failed. A failure is this entrant's alone. */
  async attempt(step: () => Promise<void>): Promise<void> {
    if (this.outcome instanceof Error) return;
    await step().catch((error: Error) => this.outcome = error);
    await sleep(SETTLE_MILLISECONDS);
  }

  async #sample(job: Job, before?: Sample): Promise<Sample> {
    let best = await this.contestant.measure(job, callsPerSample(before));
    if (before || best.seconds > WARM_UP_SECONDS) return best;
    for (let k = 0; k < (best.seconds < BRIEF_SECONDS ? BRIEF_WARM_UPS : 1); k++) {
      best = faster(best, await this.contestant.measure(job, callsPerSample(best)));
    }
    return best;
  }
}

/** The best sample of each entrant, or the reason that it has none. */
export async function race(
  entrants: readonly Entrant[],
  { rounds, quick }: RaceOptions,
): Promise<(Result | Error)[]> {
  await using stack = new AsyncDisposableStack();
  const runners = entrants.map((entrant) =>
    new Runner(
      entrant,
      stack.use(new Contestant(entrant.contestant, entrant.cores ?? CORES, entrant.variables)),
    )
  );
  await Promise.all(runners.map(({ contestant }) => contestant.ready()));
  for (const runner of runners) await runner.attempt(() => runner.configure(quick));
  for (let round = 0; round < rounds; round++) {
    for (const runner of runners) await runner.attempt(() => runner.round());
  }
  return runners.map(({ outcome }) => outcome!);
}
