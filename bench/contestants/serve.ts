/**
 * The program that a contestant runs in: `serve.ts CONTESTANT SOCKET`. Each rank has a connection
 * of its own and sleeps on it between requests, where a rank waiting in MPI would spin.
 */

import { connect } from "node:net";
import process from "node:process";
import { createInterface } from "node:readline";
import type { Reply, Request } from "./contestant.ts";
import { sampleUnder } from "./conditions.ts";
import type { Prepare, Trial } from "./trial.ts";

/** Loaded on demand, so that no contestant shares a process with another's libraries. */
const CONTESTANTS = {
  "Cyclade": async () => (await import("./cyclade.ts")).prepareGrid,
  "Cyclade over MPI": async () => (await import("./cyclade.ts")).prepareGrid,
  "Cyclade on Node": async () => (await import("./node.ts")).prepareOnNode,
  "first call": async () => (await import("./cyclade.ts")).prepareFirstCall,
  "linalg": async () => (await import("./cyclade.ts")).prepareLinalg,
  "ScaLAPACK": async () => (await import("./fortran/trials.ts")).prepareScalapack,
  "LAPACK": async () => (await import("./fortran/trials.ts")).prepareLapack,
  "ml-matrix": async () => (await import("./libraries.ts")).prepareMlMatrix,
  "mathjs": async () => (await import("./libraries.ts")).prepareMathjs,
  "reference": async () => (await import("./cyclade.ts")).prepareReference,
  "numpy-ts": async () => (await import("./libraries.ts")).prepareNumpyTs,
  "micro-kernel": async () => (await import("./yardsticks.ts")).prepareMicroKernel,
  "Grid.start": async () => (await import("./yardsticks.ts")).prepareGridStart,
  "bare worker": async () => (await import("./yardsticks.ts")).prepareBareWorker,
} satisfies Record<string, () => Promise<Prepare>>;

/** The contestants that this program serves. */
export type Served = keyof typeof CONTESTANTS;

const [name, path] = process.argv.slice(2);
const isFirstRank = (process.env.OMPI_COMM_WORLD_RANK ?? "0") === "0";
const socket = connect(path);
const reply = (message: Reply): boolean => socket.write(JSON.stringify(message) + "\n");

let current: { key: string; trial: Trial } | undefined;
for await (const line of createInterface({ input: socket })) {
  const { job, calls }: Request = JSON.parse(line);
  try {
    const key = JSON.stringify(job);
    if (current?.key !== key) {
      await current?.trial.close?.();
      current = undefined;
      const prepare: Prepare = await CONTESTANTS[name as Served]();
      current = { key, trial: await prepare(job) };
    }
    const sample = await sampleUnder(job, current.trial, calls);
    if (isFirstRank) reply({ sample });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
}
await current?.trial.close?.();
