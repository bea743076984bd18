/** The saved results, and the tables and the chart that the docs get from them. */

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { ArgumentError } from "../../matrix/errors.ts";
import { comparisons } from "../comparisons.ts";
import { describeMachine } from "../machine.ts";
import { type Comparison, labelOf } from "../timing/comparison.ts";
import { idOf, type Row, select } from "../timing/rows.ts";
import { speedChart } from "./chart.ts";
import { formatRange, formatTable } from "./format.ts";

/** A row's latest figures, and the ratios of its last runs, the oldest first. */
type Entry = { ours: string; peer?: string; theirs?: string; ratios: number[] };

/** The contents of results.json. */
export type Saved = { machine: string; rows: Record<string, Entry> };

const KEPT_RUNS = 5;
const [RESULTS, PAGE, CHART] = ["bench/results.json", "docs/performance.md", "docs/speed.svg"]
  .map((path) => new URL(`../../${path}`, import.meta.url));

/** The rows of the chart, and what it calls them. */
const HEADLINES = {
  "multiply+lapack": "Multiply",
  "lu+lapack": "LU",
  "lu+scalapack": "LU",
  "cholesky+lapack": "Cholesky",
  "qr+lapack": "QR",
  "eigh+lapack": "Symmetric eigenproblem",
  "svd+lapack": "SVD",
  "expm+scipy": "Matrix exponential",
  "poisson-3d+cholmod": "Sparse Cholesky, 3D",
  "gmres+petsc": "GMRES with ILU(0)",
  "eigsh+scipy": "Ten sparse eigenpairs",
};

/** What has been saved so far. */
export function readSaved(): Saved {
  if (!existsSync(RESULTS)) return { machine: describeMachine(), rows: {} };
  return JSON.parse(readFileSync(RESULTS, "utf8"));
}

/** Throws unless new rows would be comparable with the saved ones. */
export function checkMachine({ machine }: Saved): void {
  if (machine === describeMachine()) return;
  throw new ArgumentError(`bench/results.json is from ${machine}. Delete it to start again.`);
}

/** `saved` with one more run of those `rows` that did not fail, less rows that no longer exist. */
export function merge(saved: Saved, rows: readonly Row[], forget = false): Saved {
  const all = { ...saved.rows };
  for (const { id, ours, theirs, ratio } of rows) {
    if (ratio === undefined) continue;
    const earlier = forget ? [] : all[id]?.ratios ?? [];
    const ratios = [...earlier, Number(ratio.toPrecision(3))].slice(-KEPT_RUNS);
    all[id] = { ours: ours.figure!, peer: theirs?.label, theirs: theirs?.figure, ratios };
  }
  const kept = comparisons.map(idOf).filter((id) => id in all).map((id) => [id, all[id]]);
  return { machine: saved.machine, rows: Object.fromEntries(kept) };
}

function measured(saved: Saved, names: string): (Entry & { row: Comparison; n: string })[] {
  return select(comparisons, names.split(",")).filter((row) => idOf(row) in saved.rows)
    .map((row) => ({ ...saved.rows[idOf(row)], row, n: row.ours.job.n.toLocaleString("en") }));
}

/** `page` with a table between each `<!-- bench NAME,… -->` and the next `<!-- end -->`. */
export function fillTables(page: string, saved: Saved): string {
  return page.replace(/(<!-- bench (\S+) -->)[^]*?(<!-- end -->)/g, (_, open, names, close) => {
    const lines = measured(saved, names).map(({ row, n, ours, peer, theirs, ratios }) => [
      [row.ours.job.workload, labelOf(row.ours)].filter((word) => word !== "Cyclade").join(", "),
      n,
      ours,
      peer ? `${peer}: ${theirs}` : "",
      formatRange(ratios) + (row.measure.name === "speed" ? "" : ` (${row.measure.name})`),
    ]);
    const table = formatTable([["work", "n", "ours", "peer", "ratio"], ...lines], true);
    return [open, ...lines.length > 0 ? [table] : [], close].join("\n\n");
  });
}

/** Writes the results, and the docs from them. */
export function publish(saved: Saved): void {
  if (Object.keys(saved.rows).length === 0) return console.error("There are no results to write.");
  writeFileSync(RESULTS, JSON.stringify(saved));
  writeFileSync(PAGE, fillTables(readFileSync(PAGE, "utf8"), saved));
  const bars = Object.entries(HEADLINES).flatMap(([name, title]) =>
    measured(saved, name).map(({ n, peer, ratios }) => {
      return { title: `${title}, n = ${n}`, peer: peer!.split(" on ")[0], ratios };
    })
  );
  if (bars.length > 0) writeFileSync(CHART, speedChart(bars, saved.machine));
  const paths = [RESULTS, PAGE, CHART].filter(existsSync).map((url) => fileURLToPath(url));
  execFileSync(process.execPath, ["fmt", "--quiet", ...paths]);
}
