/** The right-hand side of A·X = B: read from a file, or made from a known solution. */

import { ArgumentError, checkFinite, Matrix } from "../../matrix/mod.ts";
import { size } from "../../matrix/operations/signature.ts";
import { checkLines } from "../../matrix/singularity.ts";
import { loadFinite } from "../frame/files.ts";
import type { Job } from "../frame/job.ts";
import { isOnRanks, type Operand } from "../frame/operand.ts";
import { brief } from "../frame/report.ts";
import { columnMaxima, largest, product } from "./accuracy.ts";

/** A right-hand side, and the solution if that is known. */
export interface RightHandSide {
  b: Matrix;
  known?: Matrix;
}

/** Throws unless `a` is square. `remedy` says what serves other shapes. */
export function requireSquare(a: Operand, remedy: string): void {
  if (a.rows === a.cols) return;
  throw new ArgumentError(`A must be square, but it is ${size(a)}. ${remedy}`);
}

/** Throws if a sparse `a` on this thread has an empty row or column, before it is expanded. */
export function requireFullLines(a: Operand): void {
  if (!isOnRanks(a) && a.kind === "sparse") checkLines(a);
}

/** The operand B, or without it A·x for x of ones. */
export async function rightHandSide(job: Job, a: Operand): Promise<RightHandSide> {
  const path = job.args.operands[1];
  if (path === undefined) {
    const known = Matrix.generate(a.cols, 1, () => 1);
    const b = await product(job, a, known);
    checkFinite(b, "b = A·(1, …, 1)");
    return { b, known };
  }
  const b = (await loadFinite(job, path)).toDense();
  if (b.rows === a.rows) return { b };
  // A vector is often saved on one line, and that can mean nothing else here.
  if (b.rows === 1 && b.cols === a.rows) return { b: new Matrix(b.cols, 1, b) };
  throw new ArgumentError(
    `B must have ${a.rows} rows to match A (${size(a)}), but it is ${size(b)}. ` +
      "Check the order of the files.",
  );
}

/** Reports `x`, or its error if the solution is known, and writes it to `-o`. Returns the error. */
export async function deliver(
  job: Job,
  x: Matrix,
  { known }: RightHandSide,
): Promise<number | undefined> {
  const forwardError = known && largest(columnMaxima(x, known));
  if (forwardError !== undefined) {
    job.report.add("error", `${brief(forwardError)} from the known x of ones`, { forwardError });
  }
  const path = job.args.text("output");
  if (path !== undefined || !known) await job.result("x", x, path);
  return forwardError;
}
