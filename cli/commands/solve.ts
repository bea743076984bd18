/** `cyclade solve`. */

import type { Matrix } from "../../matrix/mod.ts";
import type { FactorPlan, SparseOptions } from "../../matrix/operations/direct.ts";
import type { Assumption } from "../../matrix/operations/systems.ts";
import { largest, reportBackwardError, reportCondition } from "../analysis/accuracy.ts";
import {
  assumptionOf,
  flopsOf,
  type Method,
  METHOD_OPTION,
  stored,
  withFactorization,
} from "../analysis/method.ts";
import { deliver, requireFullLines, requireSquare, rightHandSide } from "../analysis/system.ts";
import type { Command } from "../frame/command.ts";
import { EXIT } from "../frame/failure.ts";
import { outputOption } from "../frame/files.ts";
import { type Job, matrixCommand } from "../frame/job.ts";
import { onHost, type Operand } from "../frame/operand.ts";
import { brief } from "../frame/report.ts";

interface Solution {
  x: Operand<Matrix>;
  rcond: number;
  forwardErrors?: Float64Array;
  plan?: FactorPlan;
}

async function solveBy(method: Method, job: Job, a: Operand, b: Matrix): Promise<Solution> {
  const { args, grid, structure, watch, timed } = job;
  const triangle = structure.upper === 0 ? "lower" : "upper";
  const assume: Assumption = method === "lu"
    ? assumptionOf(a, structure)
    : method === "cholesky"
    ? "positive-definite"
    : triangle;
  const sparse: SparseOptions = {
    storage: args.text("storage") === "sparse" ? "sparse" : "auto",
    ordering: args.text("ordering") as SparseOptions["ordering"],
    // Where LU takes over from Cholesky, nobody asks which minor failed.
    info: method !== "cholesky" || args.text("method") === "cholesky",
  };
  const count = (plan?: FactorPlan): Promise<void> =>
    timed(() => Promise.resolve(), flopsOf(method, a, b.cols, plan));
  if (args.has("refine")) {
    const options = { assume, ...sparse, ...watch("solving") };
    const solution = await timed(() => grid.solveWithBounds(a, b, options));
    await count(solution.plan);
    return solution;
  }
  if (method === "triangular") {
    const x = await timed(() => grid.solve(a, b, { assume, ...watch("solving") }));
    await count();
    return { x, rcond: await grid.rcond(a, { assume, ...watch("checking") }) };
  }
  // The factors serve the solve and then the estimate. Closing the grid frees them.
  const options = { ...sparse, ...watch("factoring") };
  const factors = await timed(async () =>
    method === "cholesky"
      ? await grid.cholesky(a, options)
      : await grid.lu(a, { assume: assumptionOf(a, structure), ...options })
  );
  const x = await timed(() => factors.solve(b, watch("solving")));
  await count(factors.plan);
  return { x, rcond: await factors.rcond(watch("checking")), plan: factors.plan };
}

async function solve(job: Job, b: Matrix): Promise<Solution> {
  const { args, structure, report } = job, storage = args.text("storage") ?? "auto";
  const a = await stored(job.a, structure, storage);
  const triangular = structure.lower === 0 || structure.upper === 0;
  if (!triangular || (args.text("method") ?? "auto") !== "auto") {
    return await withFactorization(job, a, structure, (method) => solveBy(method, job, a, b));
  }
  report.add("method", "substitution, as A is triangular", { method: "triangular" });
  return await solveBy("triangular", job, a, b);
}

/** Solves a square system by the direct method that suits it. */
export const command: Command = matrixCommand({
  operands: ["A", "[B]"],
  description: "Solves A·X = B by the direct method that suits A: substitution, Cholesky or LU, " +
    "sparse, banded or dense. It reports the backward error and the condition number. Without B " +
    "it solves for a known x of ones, and reports the error.",
  options: {
    ...outputOption("X"),
    ...METHOD_OPTION,
    storage: {
      choices: ["auto", "dense", "band", "sparse"],
      help: "auto takes the factors that cost least",
    },
    ordering: {
      choices: ["auto", "minimum-degree", "nested-dissection"],
      help: "The order of elimination for sparse factors; auto chooses by fill",
    },
    refine: { help: "Equilibrate A, refine X, and bound its error" },
  },
  examples: [
    "cyclade solve a.mtx b.csv -o x.csv",
    "cyclade solve a.mtx --grid 2x2 --block 64 --json",
    "cat a.csv | cyclade solve - b.csv -o - --format csv",
  ],
  onRanks: ["dense", "sparse"],
  nonsingular: () => true,
  async run(job) {
    requireSquare(job.a, "Use cyclade lstsq for a rectangular system.");
    if (job.args.text("method") !== "cholesky") requireFullLines(job.a);
    const system = await rightHandSide(job, job.a);
    const { rcond, forwardErrors, ...solution } = await solve(job, system.b);
    const x = await onHost(solution.x);
    reportCondition(job, rcond);
    const stable = await reportBackwardError(job, job.a, x, system.b);
    if (forwardErrors) {
      job.report.add("error bound", brief(largest(forwardErrors)), { forwardErrors });
    }
    await deliver(job, x, system);
    if (stable) return;
    job.warn(
      "The backward error is large, so X is not to be trusted. Use " +
        `${forwardErrors ? "" : "--refine or "}cyclade lstsq.`,
    );
    return EXIT.failed;
  },
});
