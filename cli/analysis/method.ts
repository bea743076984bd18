/** Choosing a direct method for a square matrix, and falling back when Cholesky fails. */

import {
  ArgumentError,
  BandMatrix,
  NotPositiveDefiniteError,
  SparseMatrix,
} from "../../matrix/mod.ts";
import type { FactorPlan } from "../../matrix/operations/direct.ts";
import type { Option } from "../frame/command.ts";
import type { Job } from "../frame/job.ts";
import { onHost, type Operand } from "../frame/operand.ts";
import type { Structure } from "./structure.ts";

/** A direct method. */
export type Method = "lu" | "cholesky" | "triangular";

/** The option that overrides the choice. */
export const METHOD_OPTION: Record<string, Option> = {
  method: {
    choices: ["auto", "lu", "cholesky"],
    help: "auto tries Cholesky if A is symmetric or Hermitian with a positive diagonal",
  },
};

/**
 * `a` in that storage. Under `auto` a sparse matrix stays so, and the grid chooses its factors. One
 * that is on the ranks stays there, unless its storage must change.
 */
export async function stored(a: Operand, structure: Structure, storage: string): Promise<Operand> {
  const kind = storage !== "auto"
    ? storage
    : structure.sparse
    ? "sparse"
    : structure.banded
    ? "band"
    : "dense";
  if (a.kind === kind) return a;
  const host = await onHost(a);
  if (kind === "sparse") return SparseMatrix.from(host);
  return kind === "band" ? BandMatrix.from(host) : host.toDense();
}

/** The real operations of factoring `a` and solving for `columns` right-hand sides. */
export function flopsOf(method: Method, a: Operand, columns: number, plan?: FactorPlan): number {
  const n = a.rows, weight = a.dtype === "float64" ? 1 : 4;
  if (plan) return plan.flops + (method === "cholesky" ? 4 : 2) * plan.entries * columns * weight;
  if (a instanceof SparseMatrix) return 2 * a.nonzeros * columns * weight;
  // For each row: the operations of the factorization, and the entries of the factors.
  const [factoring, entries] = a instanceof BandMatrix
    ? {
      lu: [2 * a.lower * (a.lower + a.upper), 2 * a.lower + a.upper + 1],
      cholesky: [(a.lower + 1) ** 2, 2 * a.lower + 1],
      triangular: [0, a.lower + a.upper + 1],
    }[method]
    : { lu: [2 * n * n / 3, n], cholesky: [n * n / 3, n], triangular: [0, n / 2] }[method];
  return n * (factoring + 2 * entries * columns) * weight;
}

/**
 * Runs `attempt` with Cholesky if `--method` or the structure calls for it, and otherwise with LU.
 * A matrix that only looks definite goes on to LU. The report says which was used, and why.
 */
export async function withFactorization<T extends { plan?: FactorPlan }>(
  { args, report }: Job,
  a: Operand,
  structure: Structure,
  attempt: (method: "lu" | "cholesky") => Promise<T>,
): Promise<T> {
  const asked = args.text("method") ?? "auto";
  const describe = (result: T, words: (storage: string) => string, fields: object): T => {
    const { plan } = result, storage = plan?.storage ?? (a.kind === "band" ? "band" : "dense");
    const kind = storage === "dense" ? "" : `${storage} `;
    report.add("method", kind + words(storage), { ...fields, storage });
    if (plan?.ordering) {
      const { entries, ordering } = plan;
      const text = `${entries} entries, ordered by ${ordering.replace("-", " ")}`;
      report.add("factors", text, { factorEntries: entries, ordering });
    }
    return result;
  };
  let reason = "";
  if (asked === "cholesky" && !structure.hermitian) {
    throw new ArgumentError("Cholesky needs a symmetric or Hermitian matrix. Use --method lu.");
  }
  if (asked === "cholesky" || (asked === "auto" && structure.looksDefinite)) {
    try {
      const words = (): string => "Cholesky, as A is positive definite";
      return describe(await attempt("cholesky"), words, { method: "cholesky" });
    } catch (error) {
      if (asked === "cholesky" || !(error instanceof NotPositiveDefiniteError)) throw error;
      reason = ", after Cholesky found that A is not positive definite";
    }
  }
  const pivoting = (storage: string): string =>
    storage === "sparse"
      ? "with threshold pivoting"
      : storage === "band" && structure.dominant
      ? "without pivoting, as A is diagonally dominant"
      : "with partial pivoting";
  return describe(await attempt("lu"), (storage) => `LU ${pivoting(storage)}${reason}`, {
    method: "lu",
    ...reason ? { fallbackFrom: "cholesky" } : {},
  });
}

/** What LU may assume of `a`. Only band factors gain from dominance. */
export function assumptionOf(
  a: Operand,
  structure: Structure,
): "general" | "diagonally-dominant" {
  return a.kind !== "dense" && structure.dominant ? "diagonally-dominant" : "general";
}
