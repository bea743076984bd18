/** A survey as tables, which the terminal and the page share, and as JSON. */

import { describe } from "../contestants/trial.ts";
import { gigaflops, type Result } from "../timing/comparison.ts";
import { figure, formatSeconds, formatTable } from "./format.ts";
import { fastest } from "../timing/sweep.ts";
import type { Field } from "../timing/field.ts";
import { speedUps, type Study, type Survey } from "../timing/survey.ts";

function studyRow(study: Study): string[] {
  const best = fastest(study.sweep), last = speedUps(study).at(-1);
  const name = [study.workload, `${study.n}`];
  if (!best) return [...name, "failed", "", "", "", ""];
  const slowest = Math.max(...study.sweep.map(({ seconds }) => seconds));
  return [
    ...name,
    best.note ?? describe(best.job),
    formatSeconds(best.seconds),
    figure(gigaflops(best)),
    `${(slowest / best.seconds).toFixed(2)}×`,
    last && last.ranks > 1 ? `${last.speedUp.toFixed(2)}× on ${last.ranks}, n = ${last.n}` : "",
  ];
}

/** The headings, then the best configuration of each workload. */
export function studyTable({ studies }: Survey): string[][] {
  return [
    ["workload", "n", "best configuration", "time", "GFLOP/s", "worst / best", "speed-up"],
    ...studies.map(studyRow),
  ];
}

function peerRows({ workload, n, placings }: Field): string[][] {
  const ours = placings.find(({ ours }) => ours)?.result;
  return placings.map(({ label, result }) => [
    workload,
    `${n}`,
    label,
    result ? formatSeconds(result.seconds) : "not run",
    result && ours ? `${figure(result.seconds / ours.seconds)}×` : "",
  ]);
}

/** The headings, then each contestant of each race. */
export function peerTable({ peers }: Survey): string[][] {
  return [["workload", "n", "contestant", "time", "time / Cyclade's"], ...peers.flatMap(peerRows)];
}

/** Why contestants did not run, each reason once. */
export function absences({ peers }: Survey): string[] {
  const placings = peers.flatMap(({ placings }) => placings).filter(({ error }) => error);
  return [...new Set(placings.map(({ label, error }) => `${label}: ${error}`))];
}

/** The jobs of the sweeps that failed. */
export function failures({ studies }: Survey): string[] {
  return studies.flatMap((study) => study.failures);
}

/** The report for a terminal. */
export function surveyText(survey: Survey): string {
  const paragraphs = [
    survey.machine,
    formatTable(studyTable(survey)),
    survey.peers.length > 0 && formatTable(peerTable(survey)),
    absences(survey).map((reason) => `Not run: ${reason}`).join("\n"),
    failures(survey).map((reason) => `Failed: ${reason}`).join("\n"),
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}

/** Every measurement, with its rate in GFLOP/s. */
export function surveyData(survey: Survey): object {
  const withRate = (_: string, value: Result): unknown =>
    value?.job ? { ...value, gigaflops: gigaflops(value) } : value;
  return JSON.parse(JSON.stringify(survey, withRate));
}
