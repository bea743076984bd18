/** The command line of `bench:peers` and `bench:targets`. */

import process from "node:process";
import { parseArgs } from "node:util";
import { parseCount } from "./command_line.ts";
import { describeMachine } from "./machine.ts";
import type { Comparison } from "./timing/comparison.ts";
import { measureRows, resize, type Row, select } from "./timing/rows.ts";
import { cellsOf, failuresOf, HEADINGS } from "./reports/rows.ts";
import { formatTable } from "./reports/format.ts";

const HELP = `Options:
  --only NAME,...  only the rows of these workloads, families or tags; lu+scalapack means both
  --quick          two rounds, in the configurations that the last search found
  --size N         another n than that of the target
  --rounds N       the best of this many rounds counts (default 3)
  --list           name the rows and run nothing
  --json           print JSON
  --markdown       print a Markdown table

The status is 1 if a contestant failed or gave a wrong answer. A missed target is not a failure.`;

const OPTIONS = {
  only: { type: "string" },
  quick: { type: "boolean", default: false },
  size: { type: "string" },
  rounds: { type: "string" },
  list: { type: "boolean" },
  json: { type: "boolean" },
  markdown: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

function list(comparisons: readonly Comparison[]): string {
  const lines = comparisons.map(({ ours: { job }, theirs, tag, measure }) => {
    return [job.workload, `${job.n}`, tag, measure.name, theirs?.label ?? theirs?.contestant ?? ""];
  });
  return formatTable([["workload", "n", "tag", "ratio of", "against"], ...lines]);
}

function report(rows: readonly Row[], markdown?: boolean): string {
  const count = (verdict: string): string =>
    `${rows.filter((row) => row.verdict === verdict).length} ${verdict}`;
  return [
    formatTable([HEADINGS, ...rows.map(cellsOf)], markdown),
    "",
    `${["met", "missed", "failed"].map(count).join(", ")}. ${describeMachine()}.`,
    ...failuresOf(rows).map((reason) => `- ${reason}`),
  ].join("\n");
}

/** Measures the comparisons that `args` choose, and prints their table. */
export async function compare(all: readonly Comparison[], args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  if (values.help) return console.log(HELP);
  let comparisons = values.only === undefined ? all : select(all, values.only.split(","));
  if (values.size !== undefined) {
    comparisons = resize(comparisons, parseCount(values.size, "--size"));
  }
  if (values.list) return console.log(list(comparisons));
  const rounds = parseCount(values.rounds ?? (values.quick ? "2" : "3"), "--rounds");

  const rows: Row[] = [];
  for await (const row of measureRows(comparisons, { rounds, quick: values.quick })) {
    rows.push(row);
    // Progress, so that a long run that is cut short has not been for nothing.
    const isLong = comparisons.some(({ race }) => race !== comparisons[0].race);
    if (isLong) console.error(`${rows.length}/${comparisons.length}`, ...cellsOf(row));
  }
  const json = JSON.stringify({ machine: describeMachine(), rows }, null, 2);
  console.log(values.json ? json : report(rows, values.markdown));
  if (rows.some((row) => row.verdict === "failed")) process.exitCode = 1;
}
