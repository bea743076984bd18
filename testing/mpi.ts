/** Starts scripts as processes of their own: alone, or as a job of each MPI library. */

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { findProgram, type Needs, slowTests, testWith } from "./environment.ts";

/** The `mpirun` of one MPI library. */
export interface Launcher {
  /** The library. */
  readonly name: "Open MPI" | "MPICH";
  /** The path of the program, if it is installed. */
  readonly program: string | undefined;
  /** What lets it start more ranks than there are cores, and as root. */
  readonly flags: readonly string[];
}

/** Debian's two launchers, under the names that let both be installed. */
export const LAUNCHERS: readonly Launcher[] = [
  {
    name: "Open MPI",
    program: findProgram("mpirun.openmpi"),
    flags: ["--oversubscribe", "--allow-run-as-root"],
  },
  { name: "MPICH", program: findProgram("mpirun.mpich"), flags: [] },
];

/** How a process ended. */
export interface Ending {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Where a process runs, and for how long. */
export interface RunOptions extends Pick<Deno.CommandOptions, "cwd" | "env"> {
  /** It counts as hung after this many seconds. The default allows for a very busy machine. */
  seconds?: number;
}

/** Runs a command to its end. A hung one is stopped, and fails the test. */
export async function runCommand(
  [program, ...args]: readonly string[],
  { seconds = 120, cwd, env }: RunOptions = {},
): Promise<Ending> {
  const child = new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let hung = false;
  // On SIGTERM a launcher takes its processes with it.
  const timer = setTimeout(() => {
    hung = true;
    child.kill("SIGTERM");
  }, seconds * 1000);
  const output = await child.output().finally(() => clearTimeout(timer));
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  assert.ok(!hung, `${args.join(" ")} was still running after ${seconds} s:\n${stdout}${stderr}`);
  return { code: output.code, stdout, stderr };
}

/** The command that runs `script` with all permissions. */
export function denoRun(script: URL, ...args: string[]): string[] {
  return [Deno.execPath(), "run", "-A", fileURLToPath(script), ...args];
}

/** The command that starts `command` as a job of `ranks` processes. */
export function mpirun({ program, flags }: Launcher, ranks: number, command: string[]): string[] {
  return [program!, ...flags, "-n", String(ranks), ...command];
}

/** The need of a test whose jobs are too slow for the default run. */
export const withAllJobs: Needs = { "deno task test:mpi": slowTests };

/** Registers one test for each MPI library. It is ignored where that one is not installed. */
export function testOnMpi(
  name: string,
  fn: (launcher: Launcher, t: Deno.TestContext) => Promise<void>,
  needs: Needs = {},
): void {
  for (const launcher of LAUNCHERS) {
    const all = { [launcher.name]: launcher.program, ...needs };
    testWith(all, `${name}, under ${launcher.name}`, (t) => fn(launcher, t));
  }
}
