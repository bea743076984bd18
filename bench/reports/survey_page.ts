/** A survey as one page: heat maps of grid shape by block size, scaling curves, and the peers. */

import { type Markup, markup } from "../../conformance/report/markup.ts";
import {
  chart,
  page,
  panels,
  Plot,
  type PlotOptions,
  table,
} from "../../conformance/report/page.ts";
import { describe } from "../contestants/trial.ts";
import { gigaflops, type Result } from "../timing/comparison.ts";
import { figure, formatSeconds } from "./format.ts";
import { fastest, ranksOf } from "../timing/sweep.ts";
import type { Field } from "../timing/field.ts";
import { speedUps, type Study, type Survey } from "../timing/survey.ts";
import { absences, failures, peerTable, studyTable } from "./survey.ts";

const WIDTH = 370;
const OURS = "#2a6fb5", THEIRS = "#9aa4b2";

const distinct = <T>(values: T[]): T[] => [...new Set(values)];
const shapeOf = ({ job }: Result): string => describe({ shape: job.shape });
const rateOf = (result: Result): string => figure(gigaflops(result));
const tip = (result: Result): string =>
  `n = ${result.job.n}, ${result.note ?? describe(result.job)}\n${formatSeconds(result.seconds)}`;

/** The colours run from half the best rate to the best, so that they compare across workloads. */
function heatMap({ sweep }: Study): Markup {
  const best = fastest(sweep)!, shapes = distinct(sweep.map(shapeOf));
  const share = (result: Result): number => best.seconds / result.seconds;
  const place = { x: ({ job }: Result) => job.blockSize, y: shapeOf };
  return chart({
    width: WIDTH,
    height: 36 * shapes.length + 48,
    marginTop: 4,
    marginBottom: 40,
    marginLeft: 56,
    padding: 0.04,
    x: { type: "band", label: "block size", tickSize: 0, tickFormat: "d" },
    y: { domain: shapes, label: "grid", tickSize: 0 },
    color: { type: "linear", domain: [0.5, 1], range: ["#eef3f9", "#1b4f8a"], clamp: true },
    marks: [
      Plot.cell(sweep, { ...place, fill: share, title: tip }),
      Plot.cell([best], { ...place, stroke: "#f2a31b", strokeWidth: 3 }),
      Plot.text(sweep, {
        ...place,
        text: rateOf,
        fill: (result: Result) => share(result) > 0.78 ? "white" : "#1c2330",
        pointerEvents: "none",
      }),
    ],
  });
}

/** Curves that carry their names at their ends. */
function curves<T>(
  data: T[],
  channels: { x: (d: T) => number; y: (d: T) => number; z: (d: T) => string },
  options: PlotOptions,
): Markup {
  const { x, y, z } = channels;
  return chart({
    width: WIDTH,
    height: 210,
    marginBottom: 40,
    marginRight: 64,
    ...options,
    x: { type: "log", ticks: distinct(data.map(x)), labelAnchor: "center", ...options.x },
    y: { grid: true, zero: true, nice: true, ticks: 5, ...options.y },
    marks: [
      options.marks,
      Plot.line(data, { x, y, stroke: z, marker: "circle" }),
      Plot.text(data, Plot.selectLast({ x, y, z, text: z, fill: z, textAnchor: "start", dx: 8 })),
    ],
  });
}

function sizeCurves({ scaling }: Study): Markup {
  const z = ({ job }: Result): string => `${ranksOf(job)} rank${ranksOf(job) > 1 ? "s" : ""}`;
  return curves(scaling, { x: ({ job }) => job.n, y: gigaflops, z }, {
    x: { label: "n", tickFormat: (n: number) => n < 1e5 ? `${n}` : `${Math.round(n / 1e3)}k` },
    y: { label: "GFLOP/s" },
  });
}

function rankCurve(study: Study): Markup {
  const data = speedUps(study), x = ({ ranks }: { ranks: number }): number => ranks;
  return curves(data, { x, y: ({ speedUp }) => speedUp, z: ({ n }) => `n = ${n}` }, {
    marginRight: 84,
    x: { type: "linear", label: "ranks", tickFormat: "d" },
    y: { label: "speed-up" },
    marks: [Plot.line(data, { x, y: x, stroke: THEIRS, strokeDasharray: "4 3" })],
  });
}

/** Bars are as long as 1 / time, since not every peer counts its operations. */
function bars({ placings }: Field): Markup {
  const data = placings.flatMap(({ result, ...rest }) => result ? [{ ...result, ...rest }] : []);
  const x = (result: Result): number => 1 / result.seconds;
  const text = (result: Result): string =>
    Number.isNaN(gigaflops(result)) ? formatSeconds(result.seconds) : `${rateOf(result)} GFLOP/s`;
  return chart({
    width: WIDTH,
    height: 24 * data.length + 12,
    marginTop: 2,
    marginBottom: 10,
    marginLeft: 150,
    marginRight: 96,
    x: { axis: null },
    y: { domain: data.map(({ label }) => label), label: null, tickSize: 0 },
    marks: [
      Plot.barX(data, { x, y: "label", fill: ({ ours }) => ours ? OURS : THEIRS, title: tip }),
      Plot.text(data, { x, y: "label", text, textAnchor: "start", dx: 5 }),
    ],
  });
}

function section<T extends { workload: string; n: number }>(
  heading: string,
  note: string,
  items: readonly T[],
  draw: (item: T) => Markup,
  title = ({ workload, n }: T): string => `${workload}, n = ${n}`,
): Markup | false {
  return items.length > 0 && markup`<h2>${heading}</h2>
<p class="note">${note}</p>
${panels(items.map((item) => [title(item), draw(item)]), WIDTH)}`;
}

function list(heading: string, lines: readonly string[]): Markup | false {
  return lines.length > 0 &&
    markup`<h2>${heading}</h2><ul>${lines.map((line) => markup`<li>${line}</li>`)}</ul>`;
}

/** The whole page. */
export function surveyHtml(survey: Survey): string {
  const { machine, studies, peers } = survey;
  const tabulated = ([headings, ...rows]: string[][]): Markup => table(headings, rows);
  const raced = (wanted: Field["league"]): Field[] =>
    peers.filter(({ league, placings }) =>
      league === wanted && placings.some(({ result }) => result)
    );
  const nameOnly = ({ workload }: Study): string => workload;
  return page("Cyclade benchmarks", [
    markup`<p class="note">${machine}</p>`,
    tabulated(studyTable(survey)),
    list("Failed", failures(survey)),
    section(
      "GFLOP/s by grid shape and block size",
      "The best cell is outlined. The palest colour is half its speed or less.",
      studies.filter(({ sweep }) => sweep.length > 0),
      heatMap,
    ),
    section(
      "Scaling with size",
      "Each number of ranks keeps its best grid and block from the sweep.",
      studies.filter(({ scaling }) => scaling.length > 0),
      sizeCurves,
      nameOnly,
    ),
    section(
      "Scaling with ranks",
      "Time on one rank over time on several, for one problem. The dashed line is ideal.",
      studies.filter((study) => speedUps(study).length > 1),
      rankCurve,
      nameOnly,
    ),
    section(
      "JavaScript peers",
      "Longer is faster. Cyclade is timed from host matrices to host matrices. numpy-ts has no LU, " +
        "so its solve stands in.",
      raced("JavaScript"),
      bars,
    ),
    section(
      "Native peers",
      "Longer is faster. ScaLAPACK has its best grid and block, Cyclade its defaults.",
      raced("native"),
      bars,
    ),
    peers.length > 0 && markup`<h2>Peers' times</h2>${tabulated(peerTable(survey))}`,
    list("Not run", absences(survey)),
  ]);
}
