/** The command as a process, on Deno or Node: its streams, its signals and its place in a job. */

import process from "node:process";
import { Readable } from "node:stream";
import { parseArgs } from "node:util";
import { findLaunch, type TransportChoice } from "../../distributed/comm/mpi/launcher.ts";
import { ArgumentError } from "../../matrix/errors.ts";
import { EXIT, UsageError } from "./failure.ts";
import { run } from "./run.ts";
import type { Terminal } from "./terminal.ts";

/** How long a command has after Ctrl-C to close its grid and remove a half-written file. */
const GRACE_MILLISECONDS = 2000;

function standardStreams(): Terminal {
  // A failed write is reported to its callback.
  process.stdout.on("error", () => {});
  return {
    interactive: process.stderr.isTTY === true,
    input(): ReadableStream<Uint8Array> {
      if (process.stdin.isTTY) {
        throw new UsageError("- is standard input, but nothing is piped in. Name a file.");
      }
      return Readable.toWeb(process.stdin) as unknown as ReadableStream<Uint8Array>;
    },
    out: (data) =>
      new Promise((resolve, reject) =>
        process.stdout.write(data, (error) => {
          // A reader such as `head` closes the pipe once it has all it wants.
          if (!error || /EPIPE|DESTROYED/.test(Object(error).code)) resolve();
          else reject(new ArgumentError(`Cannot write to standard output: ${error.message}.`));
        })
      ),
    err: (text) => void process.stderr.write(text),
  };
}

/** Whether this process will serve the first of an MPI job. */
function isFollower(args: string[]): boolean {
  const { values } = parseArgs({ args, options: { transport: { type: "string" } }, strict: false });
  try {
    return (findLaunch(values.transport as TransportChoice | undefined)?.index ?? 0) > 0;
  } catch {
    // The command reports the mistaken transport, in its usual way.
    return false;
  }
}

/** Runs this process's command line, and sets its exit status. */
export async function main(): Promise<void> {
  const interrupt = new AbortController();
  const quit = (): never => process.exit(EXIT.interrupted);
  const onInterrupt = (): void => {
    if (interrupt.signal.aborted) quit();
    interrupt.abort();
    setTimeout(quit, GRACE_MILLISECONDS);
  };
  process.on("SIGINT", onInterrupt);
  const follower = isFollower(process.argv.slice(2));
  const session = { terminal: standardStreams(), signal: interrupt.signal, follower };
  process.exitCode = await run(process.argv.slice(2), session);
  if (interrupt.signal.aborted) quit();
  process.off("SIGINT", onInterrupt);
}
