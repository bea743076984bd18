/** The table of comparisons, for a terminal. */

import { describeMachine } from "../machine.ts";
import { type Comparison, labelOf, type Target } from "../timing/comparison.ts";
import { idOf, type Row, type Side } from "../timing/rows.ts";
import { figure, formatTable } from "./format.ts";

const HEADINGS = ["workload", "n", "ours", "against", "ratio of", "ratio", "target", "verdict"];

function formatSide(side: Side | undefined): string {
  if (!side) return "";
  return `${side.label}: ${side.figure ?? "failed"}${side.note ? ` (${side.note})` : ""}`;
}

function formatTarget(target: Target | undefined): string {
  if (!target) return "";
  return "atLeast" in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
}

/** A row's cells. */
export function cellsOf({ workload, n, ours, theirs, measure, ratio, ...row }: Row): string[] {
  const shown = ratio === undefined ? "" : figure(ratio);
  const judged = [formatTarget(row.target), row.verdict === "no target" ? "" : row.verdict];
  return [workload, `${n}`, formatSide(ours), formatSide(theirs), measure, shown, ...judged];
}

/** The rows, their tally, and why some failed, each reason once. */
export function rowsText(rows: readonly Row[]): string {
  const tally = ["met", "missed", "failed"]
    .map((verdict) => `${rows.filter((row) => row.verdict === verdict).length} ${verdict}`);
  const reasons = rows.flatMap(({ workload, ours, theirs }) =>
    [ours, theirs].flatMap((by) => by?.error ? [`- ${workload}, ${by.label}: ${by.error}`] : [])
  );
  const table = formatTable([HEADINGS, ...rows.map(cellsOf)]);
  return [table, "", `${tally.join(", ")}. ${describeMachine()}.`, ...new Set(reasons)].join("\n");
}

/** What would be measured. */
export function listText(comparisons: readonly Comparison[]): string {
  const lines = comparisons
    .map((row) => [idOf(row), formatTarget(row.target), row.theirs.map(labelOf).join(", ")]);
  return formatTable([["workload, n, tags: ratio of", "target", "against the best of"], ...lines]);
}
