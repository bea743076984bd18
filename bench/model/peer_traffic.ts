/** What ScaLAPACK's busiest rank sends, from the monitoring component of Open MPI. */

import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { GridError } from "../../matrix/errors.ts";
import { COUNTED } from "./counted.ts";
import type { Shape } from "./model.ts";
import type { Call } from "./traffic.ts";

/** Narrow blocks balance ScaLAPACK's ranks, and so make its busiest one send little. */
export const PEER_BLOCK_SIZE = 32;

/** What each process of the job is told. */
export interface PeerJob extends Call {
  readonly shape: Shape;
  readonly blockSize: number;
}

/** The bytes in a rank's profile. Its lines E and I list all messages; the others repeat some. */
export function bytesSent(profile: string): number {
  const lines = profile.matchAll(/^[EI]\t\d+\t\d+\t(\d+) bytes/gm);
  return [...lines].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
}

function launch(job: PeerJob, profiles: string, signal?: AbortSignal): Promise<void> {
  const launcher = existsSync("/usr/bin/mpirun.openmpi") ? "/usr/bin/mpirun.openmpi" : "mpirun";
  const parameters = {
    pml: "ob1,monitoring",
    pml_monitoring_enable: "1",
    // Each rank writes a file of its own.
    pml_monitoring_enable_output: "3",
    pml_monitoring_filename: profiles,
    mpi_yield_when_idle: "1",
  };
  const program = fileURLToPath(new URL("./peer_rank.ts", import.meta.url));
  const args = [
    ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
    Object.entries(parameters).flatMap((pair) => ["--mca", ...pair]),
    ["-n", `${job.shape[0] * job.shape[1]}`],
    [process.execPath, "run", "-A", "--quiet", program, JSON.stringify(job)],
  ].flat();
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(launcher, args, { env, signal, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk) => log += chunk);
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void =>
      reject(
        signal?.reason ?? new GridError(`Cannot count ScaLAPACK's ${job.routine}: ${cause}`),
      );
    child.on("error", () => fail(`${launcher} does not start. Install Open MPI.`));
    child.on("close", (status) => {
      if (status === 0) return resolve();
      const complaint = stripVTControlCharacters(log).split("\n").find((line) => /\w/.test(line));
      fail(complaint ?? `it ended with status ${status}.`);
    });
  });
}

/** Makes the call in an MPI job, and returns the bytes, or undefined if ScaLAPACK has no such call. */
export async function countPeerBytes(
  { routine, n }: Call,
  [rows, cols]: Shape,
  signal?: AbortSignal,
): Promise<number | undefined> {
  const { peer } = COUNTED[routine], ranks = rows * cols;
  if (!peer) return undefined;
  if (ranks === 1) return 0;
  const shape: Shape = peer === "row" ? [1, ranks] : [rows, cols];
  const folder = mkdtempSync(join(tmpdir(), "cyclade-traffic-")), profiles = join(folder, "sent");
  try {
    await launch({ routine, n, shape, blockSize: PEER_BLOCK_SIZE }, profiles, signal);
    const files = Array.from({ length: ranks }, (_, rank) => `${profiles}.${rank}.prof`);
    if (!files.every(existsSync)) {
      throw new GridError("Counting ScaLAPACK's bytes needs Open MPI's monitoring component.");
    }
    return Math.max(...files.map((file) => bytesSent(readFileSync(file, "utf8"))));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
