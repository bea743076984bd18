/** How far to trust a solution, measured on the matrix as it was read. */

import { type HostMatrix, Matrix, widthOf } from "../../matrix/mod.ts";
import type { Job } from "../frame/job.ts";
import { isOnRanks, onHost, type Operand } from "../frame/operand.ts";
import { brief } from "../frame/report.ts";

/** LAPACK's tests fail a scaled residual from here on. */
const THRESHOLD = 30;

/** Up to this many columns, a product on the host is quicker than sending A to the grid again. */
const HOST_COLUMNS = 4;

/** A·X by plain loops, for X of few columns. */
function hostProduct(a: HostMatrix, x: Matrix): Matrix {
  const dtype = a.dtype === "float64" ? x.dtype : a.dtype;
  const y = new Matrix(a.rows, x.cols, { dtype });
  const [xWidth, yWidth] = [widthOf(x.dtype), widthOf(dtype)];
  a.forEachStored((i, j, re, im) => {
    for (let k = 0; k < x.cols; k++) {
      const from = (j + k * x.rows) * xWidth;
      const to = (i + k * y.rows) * yWidth;
      const xIm = xWidth === 2 ? x.data[from + 1] : 0;
      y.data[to] += re * x.data[from] - im * xIm;
      if (yWidth === 2) y.data[to + 1] += re * xIm + im * x.data[from];
    }
  });
  return y;
}

/** A·X, here or on the grid. */
export async function product(job: Job, a: Operand, x: Matrix): Promise<Matrix> {
  if (!isOnRanks(a) && x.cols <= HOST_COLUMNS) return hostProduct(a, x);
  return await onHost(await job.grid.multiply(a, x, job.watch("checking")));
}

/** The largest modulus in each column of X − Y, or of X. */
export function columnMaxima(x: Matrix, y?: Matrix): Float64Array {
  const maxima = new Float64Array(x.cols);
  x.forEachStored((i, j, re, im) => {
    const other = y?.get(i, j) ?? 0;
    const size = typeof other === "number"
      ? Math.hypot(re - other, im)
      : Math.hypot(re - other.re, im - other.im);
    maxima[j] = Math.max(maxima[j], size);
  });
  return maxima;
}

/** The largest of `values`, or 0. */
export function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

function infinityNorm(a: HostMatrix): number {
  const sums = new Float64Array(a.rows);
  a.forEachStored((i, _j, re, im) => sums[i] += im === 0 ? Math.abs(re) : Math.hypot(re, im));
  return largest(sums);
}

/**
 * Reports the backward error ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) of the worst column, and that error in
 * units of n·ε, the scaled residual. Returns whether it is as small as a stable method leaves it.
 */
export async function reportBackwardError(
  job: Job,
  a: Operand,
  x: Matrix,
  b: Matrix,
): Promise<boolean> {
  const ax = await product(job, a, x);
  const norm = isOnRanks(a) ? await job.grid.norm(a, "infinity") : infinityNorm(a);
  const [sizesOfX, sizesOfB] = [columnMaxima(x), columnMaxima(b)];
  const backwardError = largest(
    columnMaxima(b, ax).map((r, j) => r === 0 ? 0 : r / (norm * sizesOfX[j] + sizesOfB[j])),
  );
  const scaledResidual = backwardError / (Math.max(a.rows, 1) * Number.EPSILON);
  job.report.add(
    "backward error",
    `${brief(backwardError)} (scaled residual ${brief(scaledResidual)})`,
    { backwardError, scaledResidual },
  );
  return scaledResidual < THRESHOLD;
}

/** Reports the condition number, and warns if it leaves no digit of a result certain. */
export function reportCondition(job: Job, rcond: number): void {
  job.report.add("condition", `about ${brief(1 / rcond)}`, { rcond });
  if (rcond >= Number.EPSILON) return;
  job.warn(
    `The matrix is singular to working precision (rcond ${brief(rcond)}), so the result may have ` +
      "no correct digit. If it is only badly scaled, use cyclade solve --refine; otherwise use " +
      "cyclade lstsq.",
  );
}
