/** Times one workload over grid shapes and block sizes, in this process. */

import type { Trace } from "../../mod.ts";
import { prepareGrid } from "../contestants/cyclade.ts";
import {
  callsPerSample,
  faster,
  gridShapes,
  type Job,
  type Sample,
  sampleOf,
} from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import type { Result } from "./comparison.ts";

/** The block sizes of a sweep, unless it is told otherwise. */
export const SWEPT_BLOCK_SIZES: readonly number[] = [32, 64, 128, 256];

/** 1, 2, 4, … ranks, up to all the cores. */
export function rankCounts(cores: number = CORES): number[] {
  const powers = Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, k) => 2 ** k);
  return [...powers, cores];
}

/** One rank, and every grid on all the cores. */
export function sweptShapes(cores: number = CORES): [rows: number, cols: number][] {
  return [...new Set([1, cores])].flatMap(gridShapes);
}

/** `job` on every shape with every block size. An undefined one stands for the default. */
export function crossed(
  job: Job,
  shapes: readonly Job["shape"][],
  blockSizes: readonly Job["blockSize"][],
): Job[] {
  return shapes.flatMap((shape) => blockSizes.map((blockSize) => ({ ...job, shape, blockSize })));
}

/** The best of `rounds` samples of `job` on a new grid. A wrong answer throws. */
export async function timeJob(job: Job, rounds: number): Promise<Result> {
  const trial = await prepareGrid(job);
  try {
    // The first call is checked, and is slowed by the compiler. It is no round of its own.
    let best: Sample = await sampleOf(trial, 1);
    for (let round = 0; round < rounds; round++) {
      best = faster(best, await sampleOf(trial, callsPerSample(best)));
    }
    return { ...best, job };
  } finally {
    await trial.close?.();
  }
}

/** The timeline of one call of `job` on a new grid, after two that warm it up. */
export async function traceJob(job: Job): Promise<Trace> {
  const { grid, run } = await prepareGrid(job);
  await using _ = grid;
  let trace: Trace;
  for (let round = 0; round < 3; round++) {
    await run(async (action) => {
      let result: Awaited<ReturnType<typeof action>>;
      trace = await grid.trace(async () => result = await action());
      return [result!, 0];
    });
  }
  return trace!;
}

/** Times a job, or throws. Sweeps take one as an argument, so that tests need no clock. */
export type Timer = (job: Job) => Promise<Result>;

/** The result that took the least time. */
export function fastest(results: readonly Result[]): Result | undefined {
  return results.toSorted((p, q) => p.seconds - q.seconds)[0];
}

/** The number of ranks that a job asks for. */
export function ranksOf({ shape }: Job): number {
  return shape ? shape[0] * shape[1] : CORES;
}
