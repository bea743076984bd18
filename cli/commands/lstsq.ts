/** `cyclade lstsq`. */

import type { Matrix } from "../../matrix/mod.ts";
import { formatScalar } from "../../matrix/scalars.ts";
import { largest } from "../analysis/accuracy.ts";
import { loadModel, type Model } from "../analysis/model.ts";
import { deliver, rightHandSide } from "../analysis/system.ts";
import type { Command } from "../frame/command.ts";
import { UsageError } from "../frame/failure.ts";
import { outputOption } from "../frame/files.ts";
import { type Job, matrixCommand } from "../frame/job.ts";
import { onHost } from "../frame/operand.ts";
import { brief } from "../frame/report.ts";

interface Settings {
  options: { rcond?: number; scaleColumns: boolean };
  /** Set when A is read, if `--response` or `--intercept` is given. */
  model?: Model;
}

/** Warns of a deficient `rank`, and says so if only the scale of the columns is to blame. */
async function warnOfRank(job: Job, b: Matrix, rank: number, { options }: Settings): Promise<void> {
  const { grid, a } = job, full = Math.min(a.rows, a.cols);
  const scaled = options.scaleColumns
    ? { rank }
    : await grid.leastSquares(a, b, { ...options, scaleColumns: true, ...job.watch("checking") });
  job.warn(
    scaled.rank > rank
      ? `A has rank ${rank}, not ${full}, but rank ${scaled.rank} once its columns are scaled to ` +
        "one length. X may be far from the best fit. Use --scale-columns."
      : `A has rank ${rank}, not ${full}. Of the many solutions, X has the least norm` +
        `${options.scaleColumns ? " in the scaled unknowns" : ""}.`,
  );
}

function reportCoefficients({ report }: Job, x: Matrix, terms: string[]): void {
  const rows = x.toArray();
  const entries = terms.map((term, i) => [term, x.cols === 1 ? rows[i][0] : rows[i]]);
  report.add("coefficients", "", { coefficients: Object.fromEntries(entries), x: rows });
  terms.forEach((term, i) =>
    report.add(`  ${term}`, rows[i].map((value) => formatScalar(value)).join("  "))
  );
}

/** Solves a least-squares problem of any shape and rank. */
export const command: Command = matrixCommand<Settings>({
  operands: ["A", "[B]"],
  description: "Finds the X of least norm that minimizes ‖A·X − B‖, for A of any shape and rank. " +
    "With --response, it fits one column of a table to the others, and prints the coefficients " +
    "by name.",
  options: {
    ...outputOption("X"),
    response: { value: "COLUMN", help: "The name or position of the column of A that is B" },
    intercept: { help: "Also fit a constant, which comes first in X" },
    rcond: {
      value: "R",
      help: "Directions weaker than R times the strongest count as zero. Default: max(m, n)·ε",
    },
    "scale-columns": { help: "Decide the rank after scaling each column to length 1" },
  },
  examples: [
    "cyclade lstsq design.csv observed.csv -o fit.csv",
    "cyclade lstsq data.csv --response y --intercept",
  ],
  onRanks: ["dense", "sparse"],
  settings(args): Settings {
    if (args.has("response") === (args.operands.length === 2)) {
      throw new UsageError(
        args.has("response")
          ? "Give the operand B or --response, not both."
          : "The operand B is missing. If it is a column of A, name it with --response.",
      );
    }
    return { options: { rcond: args.number("rcond", 0), scaleColumns: args.has("scale-columns") } };
  },
  async load(context, settings) {
    if (!context.args.has("response") && !context.args.has("intercept")) return undefined;
    return (settings.model = await loadModel(context)).design;
  },
  async run(job, settings) {
    const { grid, a, args, report } = job, { model, options } = settings;
    const system = model?.response ? { b: model.response } : await rightHandSide(job, a);
    const { x, rank, residualNorms } = await job.timed(() =>
      grid.leastSquares(a, system.b, { ...options, ...job.watch("solving") })
    );
    const full = Math.min(a.rows, a.cols);
    report.add("method", "orthogonal factorization", { method: "qr" });
    report.add("rank", `${rank} of ${full}`, { rank });
    report.add("residual norm", brief(largest(residualNorms)), { residualNorms });
    if (rank < full) await warnOfRank(job, system.b, rank, settings);
    const solution = await onHost(x);
    if (model) reportCoefficients(job, solution, model.terms);
    if (!model || args.has("output")) await deliver(job, solution, system);
  },
});
