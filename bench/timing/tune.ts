/** Finds the grid shape and block size that suit this machine best over several workloads. */

import { type Configuration, describe, type Job } from "../contestants/trial.ts";
import { formatSeconds, formatTable } from "../reports/format.ts";
import type { Timer } from "./sweep.ts";

/** One configuration, timed on every job. An empty one is the grid's default. */
export interface Candidate extends Configuration {
  /** By workload. */
  readonly seconds: Record<string, number>;
  /** The geometric mean over the jobs of its time over the best time. 1 is best in all of them. */
  readonly slowdown: number;
}

/** This many leaders are timed again, so that one lucky sample does not decide. */
const FINALISTS = 3;

function ranked(timed: readonly Omit<Candidate, "slowdown">[]): Candidate[] {
  const least = (name: string): number => Math.min(...timed.map(({ seconds }) => seconds[name]));
  return timed.map((candidate) => {
    const logs = Object.entries(candidate.seconds).map(([name, s]) => Math.log(s / least(name)));
    return { ...candidate, slowdown: Math.exp(logs.reduce((sum, x) => sum + x) / logs.length) };
  }).sort((p, q) => p.slowdown - q.slowdown);
}

/** The configurations and the default, from the best. Each job is a different workload. */
export async function tune(
  jobs: readonly Job[],
  configurations: readonly Configuration[],
  time: Timer,
): Promise<Candidate[]> {
  const timed = [...configurations, {}].map((configuration: Configuration) => ({
    ...configuration,
    seconds: {} as Record<string, number>,
  }));
  // Configurations take turns within a job, so that a drift of the machine touches all alike.
  async function round(candidates: typeof timed): Promise<void> {
    for (const job of jobs) {
      for (const { shape, blockSize, seconds } of candidates) {
        const result = await time({ ...job, shape, blockSize });
        seconds[job.workload] = Math.min(result.seconds, seconds[job.workload] ?? Infinity);
      }
    }
  }
  await round(timed);
  await round(ranked(timed).filter(({ shape }, place) => place < FINALISTS || !shape));
  return ranked(timed);
}

/** A gain below this is within the noise of most machines. */
const WORTHWHILE = 1.05;

/** The ranking as a table, and how to use the winner. */
export function tuningText(ranking: readonly Candidate[]): string {
  const names = Object.keys(ranking[0].seconds);
  const rows = ranking.map((candidate) => [
    describe(candidate) || "default",
    ...names.map((name) => formatSeconds(candidate.seconds[name])),
    candidate.slowdown.toFixed(2),
  ]);
  const best = ranking.find(({ shape }) => shape)!, [p, q] = best.shape!;
  const gain = ranking.find(({ shape }) => !shape)!.slowdown / best.slowdown;
  return [
    formatTable([["configuration", ...names, "time / best"], ...rows]),
    "",
    `Best: ${describe(best)}. ` +
    (gain < WORTHWHILE
      ? "The default is no slower, to within 5%."
      : `It is ${gain.toFixed(2)} times as fast as the default.`),
    `  Grid.start({ shape: [${p}, ${q}], blockSize: ${best.blockSize} })`,
    `  --grid ${p}x${q} --block ${best.blockSize}`,
  ].join("\n");
}
