/** The Hermitian eigenproblems, as the driver calls them. */

import { notPositiveDefinite, NotPositiveDefiniteError } from "../../../matrix/errors.ts";
import type {
  EighOptions,
  HermitianEigensystem,
  Tridiagonalization,
  TridiagonalizeOptions,
} from "../../../matrix/operations/symmetric.ts";
import type { Triangle } from "../../../matrix/types.ts";
import { setIdentity } from "../../blas/elementwise.ts";
import { portion, type Report } from "../../blas/multiply.ts";
import { factorCholesky } from "../../dense/cholesky/factor.ts";
import { takeTriangle, triangleOf } from "../../layout/packed.ts";
import type { OwnedTriangle } from "../../layout/triangle.ts";
import { type OwnedView, View } from "../../layout/view.ts";
import {
  locateEigenvalues,
  sharpenGraded,
  solveTridiagonalEigenproblem,
} from "../tridiagonal/solve.ts";
import { reduce, reduceTriangle, type Scaled } from "./choose.ts";
import { recoverVectors, reduceToStandard } from "./generalized.ts";
import { type Hermitian, overflow, rebalanced, withoutBand } from "./operand.ts";
import { Rephased } from "./reduction.ts";

/** The fraction of the values that an interval is taken to hold, until the reduction shows it. */
const USUAL_INTERVAL = 1 / 4;

/** A = Q·T·Qᴴ (hetrd and ungtr, hptrd, hbtrd). */
export function tridiagonalize(
  a: Hermitian,
  { vectors = true, triangle = "lower" }: TridiagonalizeOptions,
): Tridiagonalization<OwnedView> {
  const { rank, dtype, rows: n } = a, split = vectors ? 0.7 : 1;
  const report: Report = (fraction) => rank.progress(fraction);
  const scaled = reduce(a, triangle, vectors ? n : 0, portion(report, 0, split));
  using reduction = scaled.reduction;
  const diagonal = unscaled(reduction.t.diagonal, scaled.factor);
  const offDiagonal = unscaled(reduction.t.offDiagonal, scaled.factor);
  if (!vectors) return { diagonal, offDiagonal };
  const q = View.create(rank, dtype, n, n);
  setIdentity(q);
  reduction.backTransform(q, portion(report, split, 1), true);
  return { diagonal, offDiagonal, q };
}

/** The standard and the generalized problems (heevd, heevx, hpevx, hbevx, hegvx). */
export function eigh(
  a: Hermitian,
  options: EighOptions<Hermitian>,
): HermitianEigensystem<OwnedView> {
  const { vectors = true, triangle = "lower", b, type = 1, indices, interval } = options;
  const { rank, rows: n } = a;
  const report: Report = (fraction) => rank.progress(fraction);
  const chosen = indices ? indices[1] - indices[0] : interval ? n * USUAL_INTERVAL : n;
  const count = vectors ? chosen : 0, split = vectors ? 0.5 : 0.9;
  if (!b) {
    const scaled = reduce(a, triangle, count, portion(report, 0, split));
    return solveReduced(a, scaled, options, portion(report, split, 1));
  }

  using factor = factorB(b, triangle, portion(report, 0, 0.05));
  let standard: OwnedTriangle;
  {
    using lower = withoutBand(a, (full) => triangleOf(full, triangle).pack("lower"));
    reduceToStandard(type, lower, factor.asLower, portion(report, 0.05, 0.2));
    standard = rebalanced(lower);
  }
  const scaled = reduceTriangle(standard, count, portion(report, 0.2, split));
  const result = solveReduced(a, scaled, options, portion(report, split, 0.9));
  if (result.vectors) recoverVectors(type, factor.asLower, result.vectors);
  return result;
}

function factorB(b: Hermitian, triangle: Triangle, report: Report): OwnedTriangle {
  const factor = withoutBand(b, (full) => takeTriangle(full, triangle));
  try {
    factorCholesky(factor, report);
  } catch (error) {
    throw error instanceof NotPositiveDefiniteError ? notPositiveDefinite(error.info!, "b") : error;
  }
  return factor;
}

/** Takes over the reduction of `a`. */
function solveReduced(
  { rank, dtype, rows: n }: Hermitian,
  scaled: Scaled,
  { vectors = true, indices = [0, n], interval }: EighOptions<Hermitian>,
  report: Report,
): HermitianEigensystem<OwnedView> {
  using reduction = scaled.reduction;
  const { t } = reduction, { factor } = scaled;
  const wanted = interval
    ? locateEigenvalues(rank, t, interval[0] * factor, interval[1] * factor)
    : indices;
  const z = vectors ? View.create(rank, dtype, n, wanted[1] - wanted[0]) : undefined;
  const found = solveTridiagonalEigenproblem(rank, t, wanted, z);
  if (reduction instanceof Rephased) sharpenGraded(rank, t, wanted[0], found);
  let values = unscaled(found, factor);
  if (interval) values = values.map((value) => within(interval, value));
  if (!z) return { values };
  if (!z.empty) reduction.backTransform(z, portion(report, 0.4, 1));
  return { values, vectors: z };
}

function unscaled(values: Float64Array, factor: number): Float64Array {
  const result = values.map((value) => value / factor);
  if (!result.every(Number.isFinite)) throw overflow();
  return result;
}

/** A value that was counted as inside (low, high] may have been computed a rounding outside it. */
function within([low, high]: readonly [number, number], value: number): number {
  const least = low + Math.max(Math.abs(low) * Number.EPSILON, Number.MIN_VALUE);
  return Math.min(high, value > low ? value : least);
}
