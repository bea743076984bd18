/** `cyclade factor`. */

import type { MatrixLike } from "../../matrix/mod.ts";
import { formatScalar } from "../../matrix/scalars.ts";
import { reportCondition } from "../analysis/accuracy.ts";
import { flopsOf, stored, withFactorization } from "../analysis/method.ts";
import { requireFullLines, requireSquare } from "../analysis/system.ts";
import type { Command } from "../frame/command.ts";
import { UsageError } from "../frame/failure.ts";
import { type Job, matrixCommand } from "../frame/job.ts";
import type { Operand } from "../frame/operand.ts";

type Factors = Record<string, MatrixLike | Operand>;

async function factorQR(job: Job): Promise<Factors> {
  const { grid, a, timed, watch } = job;
  const pivoting = job.args.has("pivoting");
  job.report.add("method", pivoting ? "QR with column pivoting" : "QR", { method: "qr" });
  const qr = await timed(() => grid.qr(a, { pivoting, ...watch("factoring") }));
  return await timed(async () => ({
    q: await qr.q(watch("forming Q")),
    r: await qr.r(),
    ...(pivoting ? { permutation: qr.permutation } : {}),
  }));
}

async function factorSquare(job: Job): Promise<Factors> {
  const { grid, structure, timed, watch } = job;
  requireSquare(job.a, "Use --method qr.");
  if (job.args.text("method") !== "cholesky") requireFullLines(job.a);
  // Band storage would not give the factors in their textbook form.
  const storage = job.args.has("sparse") ? "sparse" : "dense";
  const a = await stored(job.a, structure, storage);
  const options = {
    storage: storage === "sparse" ? storage : undefined,
    ...watch("factoring"),
  } as const;
  const factored = await withFactorization(
    job,
    a,
    structure,
    async (method) => {
      const factored = await timed(async () => await grid[method](a, options));
      await timed(() => Promise.resolve(), flopsOf(method, a, 0, factored.plan));
      return factored;
    },
  );
  reportCondition(job, await factored.rcond(watch("checking")));
  const { sign, log } = await factored.logDeterminant();
  const text = `sign ${formatScalar(sign)}, logarithm ${formatScalar(log)}`;
  job.report.add("determinant", text, { logDeterminant: { sign, log } });
  if (storage === "sparse") return { ...await factored.sparseFactors() };
  return "factors" in factored ? { ...await factored.factors() } : { l: await factored.factor() };
}

/** Factors a matrix, and writes each factor to a file of its own. */
export const command: Command = matrixCommand({
  operands: ["A"],
  description: "Factors A as L·Lᴴ (Cholesky), as L·U, whose row i is row permutation[i] of A, or " +
    "as Q·R, whose column j is column permutation[j] of A. Indices count from 0. Cholesky and LU " +
    "also give the determinant and the condition number.",
  options: {
    output: {
      short: "o",
      value: "FILE",
      help: "Write the factors: f.mtx gives f.l.mtx, f.u.mtx, f.permutation.mtx and so on",
    },
    method: {
      choices: ["auto", "lu", "cholesky", "qr"],
      help: "auto is QR if A is not square, Cholesky if it is positive definite, and otherwise LU",
    },
    sparse: { help: "Give sparse L and U, with a rowPermutation and a columnPermutation" },
    pivoting: { help: "Use QR with column pivoting, which reveals the rank" },
  },
  examples: ["cyclade factor a.mtx -o f.mtx", "cyclade factor a.csv --method qr --pivoting"],
  settings(args) {
    const method = args.text("method") ?? "auto";
    if (args.text("output") === "-") {
      throw new UsageError("Standard output holds one matrix. Name a file, or use --json.");
    }
    if (args.has("pivoting") && method !== "auto" && method !== "qr") {
      throw new UsageError("--pivoting belongs to --method qr.");
    }
    if (args.has("sparse") && (method === "qr" || args.has("pivoting"))) {
      throw new UsageError("--sparse belongs to LU and Cholesky.");
    }
    return args.has("pivoting") ? "qr" : method;
  },
  onRanks: ["dense"],
  nonsingular: (method) => method !== "qr",
  async run(job, method) {
    const qr = method === "qr" ||
      (method === "auto" && job.a.rows !== job.a.cols && !job.args.has("sparse"));
    const output = job.args.text("output");
    for (const [name, factor] of Object.entries(await (qr ? factorQR : factorSquare)(job))) {
      await job.result(name, factor, output?.replace(/\.\w+?(?:\.gz)?$/i, `.${name}$&`));
    }
  },
});
