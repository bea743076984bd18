/**
 * Spectral divide and conquer in three steps: each method runs only if the faster one before it has
 * failed, or has left too large a backward error.
 *
 * Bai, Demmel, Dongarra, Petitet, Robinson and Stanley, "The Spectral Decomposition of Nonsymmetric
 * Matrices on Distributed Memory Parallel Computers".
 */

import { ArgumentError, ConvergenceError } from "../../../matrix/errors.ts";
import {
  inseparable,
  type SpectralSplit,
  type SplitOptions,
  tooBadlyScaled,
} from "../../../matrix/operations/nonsymmetric.ts";
import {
  centerOf,
  checkRegion,
  contains,
  keepsReal,
  partsOf,
  type Region,
  type SimpleRegion,
} from "../../../matrix/operations/region.ts";
import { fill, setIdentity } from "../../blas/elementwise.ts";
import { multiply, portion, type Report } from "../../blas/multiply.ts";
import { norm } from "../../blas/norm.ts";
import { copy } from "../../layout/redistribute.ts";
import type { View } from "../../layout/view.ts";
import { checkSimilarity } from "../nonsymmetric/checks.ts";
import { eigenvaluesIfBadlyScaled } from "../nonsymmetric/eig.ts";
import { reorderSchur } from "../nonsymmetric/reorder.ts";
import { scaleBack, scaleIntoRange } from "../nonsymmetric/scaling.ts";
import { factorSchur } from "../nonsymmetric/schur.ts";
import { balancedSubspace } from "./badly_scaled.ts";
import { bySign } from "./by_sign.ts";
import { inverseFree } from "./inverse_free.ts";
import type { Method, Subspace } from "./methods.ts";

/** What a split reports beside Q and T. */
export type SplitOutcome = Omit<SpectralSplit, "q" | "t">;

const byReordering: Method = (a, region, q, report) => {
  using t = a.clone();
  factorSchur(t, q, report);
  const { count, complete } = reorderSchur(t, q, (value) => contains(region, value));
  return complete ? { count, iterations: 0 } : undefined;
};

const METHODS = { "newton": bySign, "inverse-free": inverseFree, "qr": byReordering };
const NAMES = Object.keys(METHODS) as SplitOutcome["method"][];

/**
 * Overwrites `a` with the block triangular T = Qᴴ·A·Q, whose leading block has the eigenvalues in
 * `region`, and fills `q`. A real `a` needs a region that is symmetric about the real axis.
 * Collective.
 */
export function divideSpectrum(
  a: View,
  q: View,
  region: Region,
  options: Pick<SplitOptions, "method" | "tolerance"> = {},
  report?: Report,
): SplitOutcome {
  checkSimilarity(a, q);
  checkRegion(region, "region");
  if (a.dtype === "float64" && !keepsReal(region)) {
    throw new ArgumentError(
      'A disk off the real axis needs a complex matrix. Promote it with a.clone("complex128").',
    );
  }
  const { method = "newton", tolerance = usualTolerance(a) } = options;
  const values = eigenvaluesIfBadlyScaled(a);
  if (!values) return divideByParts(a, q, region, method, tolerance, report);

  const count = values.filter((value) => contains(region, value)).length;
  using given = a.clone();
  const outcome = unlessInseparable(() => divideByParts(a, q, region, method, tolerance, report));
  if (outcome?.count === count) return outcome;
  if (!balancedSubspace(given, region, count, q)) throw tooBadlyScaled(count);
  const factor = scaleIntoRange(given), size = norm(given, "one");
  transformInto(given, q, a);
  const backwardError = dropCoupling(a, count, size);
  if (backwardError > Math.max(tolerance, usualTolerance(a))) throw tooBadlyScaled(count);
  scaleBack(a, factor);
  return { count, backwardError, method: "qr", iterations: 0 };
}

function usualTolerance({ rows }: View): number {
  return Math.max(rows, 100) * 1e-15;
}

function unlessInseparable(divide: () => SplitOutcome): SplitOutcome | undefined {
  try {
    return divide();
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  }
}

/** T = Qᴴ·A·Q. */
function transformInto(a: View, q: View, t: View): void {
  using image = a.like();
  multiply(1, a, q, 0, image);
  multiply(1, q.adjoint, image, 0, t);
}

/** Zeroes E21, and returns the norm that it had as a share of `size`. */
function dropCoupling(t: View, count: number, size: number): number {
  const e21 = t.quadrants(count).a21, dropped = norm(e21, "one");
  fill(0, e21);
  return dropped && dropped / size;
}

/** `divideSpectrum` by unitary transformations alone. */
function divideByParts(
  a: View,
  q: View,
  region: Region,
  method: SplitOutcome["method"],
  tolerance: number,
  report?: Report,
): SplitOutcome {
  const parts = partsOf(region), factor = scaleIntoRange(a), size = norm(a, "one");
  let count = a.rows, iterations = 0, latest = NAMES.indexOf(method);
  setIdentity(q);
  // Each part of an intersection splits the leading block that the part before it left.
  for (const [k, part] of parts.entries()) {
    if (count === 0) break;
    const block = a.sub(0, 0, count, count);
    using u = block.like();
    const found = splitBlock(block, scaledRegion(part, factor), u, {
      first: NAMES.indexOf(method),
      allowed: tolerance * size / parts.length,
      report: portion(report, k / parts.length, (k + 1) / parts.length),
    });
    if (k === 0) copy(u, q);
    else {
      const beside = a.sub(0, count, count);
      using old = beside.clone();
      multiply(1, u.adjoint, old, 0, beside);
      for (const columns of [q.columnRange(0, count), a.sub(count, 0, undefined, count)]) {
        using old = columns.clone();
        multiply(1, old, u, 0, columns);
      }
    }
    count = found.count;
    iterations += found.iterations;
    latest = Math.max(latest, found.method);
  }
  const backwardError = dropCoupling(a, count, size);
  scaleBack(a, factor);
  return { count, backwardError, method: NAMES[latest], iterations };
}

/** Overwrites `a` with Qᴴ·A·Q for the first method from `first` on whose ‖E21‖₁ is `allowed`. */
function splitBlock(
  a: View,
  region: SimpleRegion,
  q: View,
  { first, allowed, report }: { first: number; allowed: number; report?: Report },
): Subspace & { method: number } {
  for (let method = first; method < NAMES.length; method++) {
    // Progress cannot go back, so the methods that are seldom needed share its last tenth.
    const share = method === first
      ? portion(report, 0, 0.9)
      : portion(report, 0.85 + method / 20, 0.9 + method / 20);
    const found = METHODS[NAMES[method]](a, region, q, share);
    if (!found) continue;
    if (found.count === 0 || found.count === a.rows) {
      setIdentity(q);
      return { ...found, method };
    }
    using t = a.like();
    transformInto(a, q, t);
    // The last method is backward stable, so no other could do better.
    if (method === NAMES.length - 1 || norm(t.quadrants(found.count).a21, "one") <= allowed) {
      copy(t, a);
      return { ...found, method };
    }
  }
  throw inseparable();
}

/** The image of a region under z ↦ factor·z, as far as doubles reach. */
function scaledRegion(region: SimpleRegion, factor: number): SimpleRegion {
  if (factor === 1) return region;
  const lengths = region.kind === "half-plane"
    ? [region.at]
    : [centerOf(region).re, centerOf(region).im, region.kind === "disk" ? region.radius : 0];
  // A region too far off to be scaled fully sees the whole spectrum as one point either way.
  const by = Math.min(factor, 2 ** 1000 / Math.max(...lengths.map(Math.abs)));
  const [re, im, radius] = lengths.map((length) => length * by);
  if (region.kind === "half-plane") return { ...region, at: re };
  return region.kind === "disk"
    ? { ...region, center: { re, im }, radius }
    : { ...region, center: re };
}
