/** Eigenvalues and right eigenvectors of a general matrix (geev). */

import type { Eigensystem } from "../../../matrix/operations/nonsymmetric.ts";
import type { Complex } from "../../../matrix/types.ts";
import { multiply, portion, type Report } from "../../blas/multiply.ts";
import { norm } from "../../blas/norm.ts";
import { scaleLines } from "../../dense/equilibrate.ts";
import { makeHeadroom } from "../../dense/headroom.ts";
import { EPSILON, re, times } from "../../kernels/scalar.ts";
import { permute } from "../../layout/permute.ts";
import type { OwnedView, View } from "../../layout/view.ts";
import { balance, isolate } from "./balance.ts";
import { checkSimilarity } from "./checks.ts";
import { eigenvectors } from "./eigenvectors.ts";
import { finiteValues, scaleIntoRange } from "./scaling.ts";
import { triangularize } from "./schur.ts";
import { diagonalBlocks, eigenvaluesOf } from "./spectrum.ts";

/** The residual ‖A·V − V·Λ‖₁ / (n·ε·‖A‖₁) beyond which balancing has done harm. */
const HARMED = 10;

/** The eigenvalues of `a`, which is overwritten. Collective. */
export function findEigenvalues(a: View, report?: Report): Complex[] {
  checkSimilarity(a);
  const range = isolate(a), outer = makeHeadroom(a);
  balance(a, range);
  const inner = scaleIntoRange(a);
  triangularize(a, undefined, report);
  return divided(eigenvaluesOf(diagonalBlocks(a), inner), outer);
}

/** The eigenvalues and unit right eigenvectors of `a`, which is overwritten. Collective. */
export function findEigensystem(a: View, report?: Report): Required<Eigensystem<OwnedView>> {
  checkSimilarity(a);
  const range = isolate(a), factor = makeHeadroom(a);
  const factors = balance(a, range);
  using original = factors.some((d) => d !== 1) ? unbalanced(a, factors) : undefined;
  let { values, vectors } = solve(a, factors, report);
  // A residual that is small for the balanced matrix can be large for the one that was given.
  if (original && !(residual(original, values, vectors) <= HARMED)) {
    vectors[Symbol.dispose]();
    ({ values, vectors } = solve(original, factors.fill(1)));
  }
  permute(vectors, "rows", range.permutation, true);
  return { values: divided(values, factor), vectors };
}

function divided(values: Complex[], factor: number): Complex[] {
  return finiteValues(values.map(({ re, im }) => ({ re: re / factor, im: im / factor })));
}

/** D·A·D⁻¹. */
function unbalanced(a: View, factors: Float64Array): OwnedView {
  const original = a.clone();
  scaleLines("left", factors, original);
  scaleLines("right", factors.map((d) => 1 / d), original);
  return original;
}

/** The eigensystem of D·A·D⁻¹. */
function solve(a: View, factors: Float64Array, report?: Report): Required<Eigensystem<OwnedView>> {
  const factor = scaleIntoRange(a);
  using z = a.like();
  triangularize(a, z, portion(report, 0, 0.9));
  const values = eigenvaluesOf(diagonalBlocks(a), factor);
  scaleLines("left", factors, z);
  return { values, vectors: eigenvectors(a, z) };
}

/** ‖A·V − V·Λ‖₁ / (n·ε·‖A‖₁), for `vectors` with whole columns on each rank. */
function residual(a: View, values: Complex[], vectors: View): number {
  const { rank } = a, { colAxis } = vectors;
  using errors = vectors.clone();
  using scaled = a.clone(vectors.dtype);
  const factor = scaleIntoRange(scaled);
  for (let column = 0; column < errors.local.cols; column++) {
    const value = times(values[colAxis.globalIndex(column)], factor);
    rank.blas.scale(errors.local.width === 1 ? re(value) : value, errors.local.column(column));
  }
  multiply(1, scaled, vectors, -1, errors);
  return norm(errors, "one") / (a.rows * EPSILON * norm(scaled, "one"));
}
