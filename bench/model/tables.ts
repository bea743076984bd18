/** The model's results as text. */

import { figure, formatSeconds, formatTable } from "../reports/format.ts";
import { type Check, TOLERANCE } from "./check.ts";
import type { Constants, Prediction, Problem } from "./model.ts";
import type { Series, Traffic } from "./traffic.ts";

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

/** The constants, with the rates that they stand for. */
export function constantsText({ alpha, beta, gamma }: Constants): string {
  const bandwidth = beta > 0 ? ` (${figure(8e-9 / beta)} GB/s)` : "";
  return `α = ${figure(alpha * 1e6)} µs, β = ${figure(beta * 1e9)} ns${bandwidth}, ` +
    `γ = ${figure(gamma * 1e9)} ns (${figure(1e-9 / gamma)} GFLOP/s a rank)`;
}

/** The predictions for one problem. */
export function predictionText({ routine, n }: Problem, rows: readonly Prediction[]): string {
  return `${routine}, n = ${n}: predictions, not measurements\n` + formatTable([
    ["ranks", "best grid", "predicted time", "efficiency", "communication"],
    ...rows.map(({ shape, seconds, efficiency, communication }) => [
      `${shape[0] * shape[1]}`,
      shape.join("×"),
      formatSeconds(seconds),
      percent(efficiency),
      percent(communication),
    ]),
  ]);
}

/** One count of each call on each grid, and how it changes from 2×2 to a larger last grid. */
function countTable(
  series: readonly Series[],
  heading: string,
  valueOf: (count: Traffic) => number | undefined,
  format: (value: number) => string = (value) => value === 0 ? "0" : figure(value / 1e6),
): string[] {
  const grids = series[0].counts.map(({ shape }) => shape.join("×")), base = grids.indexOf("2×2");
  const compared = base >= 0 && base < grids.length - 1;
  const rows = series.flatMap(({ routine, n, counts }) => {
    const values = counts.map(valueOf);
    if (!values.every((value) => value !== undefined)) return [];
    const change = values[base] > 0 ? (values.at(-1)! / values[base]).toFixed(2) : "";
    return [[routine, `${n}`, ...values.map(format), ...compared ? [change] : []]];
  });
  const head = [heading, "n", ...grids, ...compared ? [`${grids.at(-1)} / 2×2`] : []];
  return rows.length > 0 ? [formatTable([head, ...rows])] : [];
}

/** The counts of calls that ran on the same grids. */
export function trafficText(series: readonly Series[]): string {
  return [
    "Counted, for the busiest rank",
    ...countTable(series, "MB sent", ({ bytes }) => bytes),
    ...countTable(series, "ScaLAPACK's MB", ({ scalapackBytes }) => scalapackBytes),
    ...countTable(series, "messages", ({ messages }) => messages, String),
    ...countTable(series, "Mflop", ({ flops }) => flops),
    ...countTable(series, "heap, MB", ({ peakHeapBytes }) => peakHeapBytes),
  ].join("\n\n");
}

/** Predictions beside measurements. */
export function checkText(rows: readonly Check[]): string {
  return formatTable([
    ["routine", "n", "grid", "predicted", "measured", "error", `within ${percent(TOLERANCE)}`],
    ...rows.map(({ routine, n, shape, predicted, measured, error }) => [
      routine,
      `${n}`,
      shape.join("×"),
      formatSeconds(predicted),
      formatSeconds(measured),
      `${error < 0 ? "−" : "+"}${percent(Math.abs(error))}`,
      Math.abs(error) <= TOLERANCE ? "yes" : "no",
    ]),
  ]);
}
