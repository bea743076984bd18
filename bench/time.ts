/** `deno task bench:time`: one workload in chosen configurations, for tuning. */

import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { KernelChoice } from "../distributed/kernels/blas.ts";
import { ArgumentError } from "../matrix/errors.ts";
import { parseCount, runProgram } from "./command_line.ts";
import { describe } from "./contestants/trial.ts";
import { unsetBlasOverrides } from "./machine.ts";
import { measures } from "./timing/comparison.ts";
import { crossed, timeJob, traceJob } from "./timing/sweep.ts";
import { findWorkload, workloads } from "./workloads/table.ts";

const HELP = `Usage: deno task bench:time WORKLOAD,... [options]

Every list is crossed with the others. What is left out takes the grid's default.
  --size N,...        default: the n of the workload's target
  --grid PxQ,...
  --block B,...
  --kernels K,...     wasm, native or auto
  --host              from host matrices to host matrices
  --rounds N          the best of this many counts (default 3)
  --trace FILE        profile instead: print where each rank's time goes, and save the timeline

Workloads: ${workloads.map(({ name }) => name).join(", ")}`;

const OPTIONS = {
  size: { type: "string" },
  grid: { type: "string" },
  block: { type: "string" },
  kernels: { type: "string" },
  host: { type: "boolean" },
  rounds: { type: "string", default: "3" },
  trace: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

function parseShape(text: string): [number, number] {
  const parts = text.split(/[x×]/i);
  if (parts.length !== 2) throw new ArgumentError(`--grid takes a shape like 1x2, not "${text}".`);
  return [parseCount(parts[0], "--grid"), parseCount(parts[1], "--grid")];
}

function listOf<T>(text: string | undefined, parse: (item: string) => T): (T | undefined)[] {
  return text?.split(",").map(parse) ?? [undefined];
}

await runProgram(async (args) => {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help || positionals.length === 0) return console.log(HELP);
  const sizes = listOf(values.size, (item) => parseCount(item, "--size"));
  const shapes = listOf(values.grid, parseShape);
  const blockSizes = listOf(values.block, (item) => parseCount(item, "--block"));
  const kernelSets = listOf(values.kernels, (item) => item as KernelChoice);
  const rounds = parseCount(values.rounds, "--rounds");
  const jobs = positionals.flatMap((names) => names.split(",")).map(findWorkload)
    .flatMap(({ name, size }) => sizes.map((n = size) => ({ workload: name, n })))
    .flatMap((job) => kernelSets.map((kernels) => ({ ...job, kernels, fromHost: values.host })))
    .flatMap((job) => crossed(job, shapes, blockSizes));

  unsetBlasOverrides();
  for (const job of jobs) {
    if (values.trace) {
      const trace = await traceJob(job);
      writeFileSync(values.trace, JSON.stringify(trace));
      console.log(`${job.workload} n=${job.n} ${describe(job)}`);
      for (const [rank, seconds] of trace.ranks.entries()) {
        const parts = Object.entries(seconds).map(([name, s]) => `${name} ${(1e3 * s).toFixed(1)}`);
        console.log(`  rank ${rank}, in ms: ${parts.join(", ")}`);
      }
      continue;
    }
    const result = await timeJob(job, rounds);
    const figures = [measures.time, measures.rate, measures.heap]
      .map((measure) => measure.format(result).padStart(14));
    console.log(`${job.workload} n=${job.n}`.padEnd(26), ...figures, "", result.note);
  }
});
