/** `cyclade inverse`. */

import { reportCondition } from "../analysis/accuracy.ts";
import { METHOD_OPTION, stored, withFactorization } from "../analysis/method.ts";
import { requireFullLines, requireSquare } from "../analysis/system.ts";
import type { Command } from "../frame/command.ts";
import { outputOption } from "../frame/files.ts";
import { matrixCommand } from "../frame/job.ts";

/** Inverts a square matrix. */
export const command: Command = matrixCommand({
  operands: ["A"],
  description: "Inverts A, and reports its condition number. To solve a system, cyclade solve is " +
    "quicker and more accurate.",
  options: { ...outputOption("the inverse"), ...METHOD_OPTION },
  examples: ["cyclade inverse a.csv -o inverse.npy"],
  onRanks: ["dense"],
  nonsingular: () => true,
  async run(job) {
    const { grid, structure, timed, watch } = job;
    requireSquare(job.a, "Use cyclade lstsq to apply its pseudoinverse.");
    requireFullLines(job.a);
    const a = await stored(job.a, structure, "dense");
    const factors = await withFactorization(
      job,
      a,
      structure,
      (method) => timed(async () => await grid[method](a, watch("factoring"))),
    );
    reportCondition(job, await factors.rcond(watch("checking")));
    const inverse = await timed(() => factors.inverse(watch("inverting")));
    await job.result("inverse", inverse, job.args.text("output"));
  },
});
