/** `cyclade svd`. */

import type { Command } from "../frame/command.ts";
import { UsageError } from "../frame/failure.ts";
import { outputOption } from "../frame/files.ts";
import { type Job, matrixCommand } from "../frame/job.ts";
import { brief } from "../frame/report.ts";

/** What all the singular values `s` say. */
function reportRank({ a, report }: Job, s: Float64Array): void {
  const negligible = Math.max(a.rows, a.cols) * Number.EPSILON * s[0];
  const rank = s.filter((value) => value > negligible).length;
  const rcond = s.length === 0 ? 1 : s[0] === 0 ? 0 : s.at(-1)! / s[0];
  report.add("rank", `${rank} of ${s.length}`, { rank });
  report.add("condition", brief(1 / rcond), { rcond });
}

/** Finds singular values, and the vectors that are asked for. */
export const command: Command = matrixCommand({
  operands: ["A"],
  description: "Finds the singular values s of A = U·diag(s)·Vᴴ, in descending order, and from " +
    "them the rank and the condition number. For the largest few of a large matrix, use --count.",
  options: {
    ...outputOption("the singular values"),
    left: { value: "FILE", help: "Write U" },
    right: { value: "FILE", help: "Write V" },
    full: { help: "Make U and V square, not min(m, n) columns wide" },
    count: { value: "N", help: "Only the N largest, by an iteration that keeps A sparse" },
    tolerance: { value: "T", help: "The bound on their relative residuals. Default: 1e-10" },
  },
  examples: ["cyclade svd a.npy", "cyclade svd a.csv -o s.csv --left u.npy --right v.npy"],
  onRanks: ["dense", "sparse"],
  outputs: (args) => ["output", "left", "right"].map((name) => args.text(name)),
  settings(args) {
    const count = args.integer("count", 1), tolerance = args.number("tolerance", 0);
    if (count && args.has("full")) throw new UsageError("Give --count or --full, not both.");
    if (!count && args.has("tolerance")) throw new UsageError("--tolerance needs --count.");
    return { count, tolerance };
  },
  async run(job, few) {
    const { grid, a, args } = job;
    const [left, right] = [args.text("left"), args.text("right")];
    const vectors = !left && !right ? "none" : args.has("full") ? "full" : "thin";
    const watch = job.watch("solving");
    const { u, s, v } = await job.timed(() =>
      few.count
        ? grid.svds(a, { ...few, vectors: vectors !== "none", ...watch })
        : grid.svd(a, { vectors, ...watch })
    );
    if (s.length === Math.min(a.rows, a.cols)) reportRank(job, s);
    await job.result("s", s, args.text("output"));
    if (left) await job.result("u", u!, left);
    if (right) await job.result("v", v!, right);
  },
});
