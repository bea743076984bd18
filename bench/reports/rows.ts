/** Rows as text. */

import { figure } from "./format.ts";
import type { Target } from "../timing/comparison.ts";
import type { Row, Side } from "../timing/rows.ts";

/** The names of the cells that {@link cellsOf} gives. */
export const HEADINGS: readonly string[] = [
  "workload",
  "n",
  "ours",
  "against",
  "ratio of",
  "ratio",
  "target",
  "verdict",
];

function formatSide(side: Side | undefined): string {
  if (!side) return "";
  return `${side.label}: ${side.figure ?? "failed"}${side.note ? ` (${side.note})` : ""}`;
}

function formatTarget(target: Target | undefined): string {
  if (!target) return "";
  return "atLeast" in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
}

/** A row's cells. */
export function cellsOf(row: Row): string[] {
  return [
    row.workload,
    `${row.n}`,
    formatSide(row.ours),
    formatSide(row.theirs),
    row.measure,
    row.ratio === undefined ? "" : figure(row.ratio),
    formatTarget(row.target),
    row.verdict === "no target" ? "" : row.verdict,
  ];
}

/** Why the failed rows failed, each reason once. */
export function failuresOf(rows: readonly Row[]): string[] {
  const reasons = rows.flatMap(({ workload, ours, theirs }) =>
    [ours, theirs].flatMap((side) =>
      side?.error ? [`${workload}, ${side.label}: ${side.error}`] : []
    )
  );
  return [...new Set(reasons)];
}
