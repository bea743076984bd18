/** Eigenvalues and eigenvectors of a general matrix (geev). */

import {
  type Eigensystem,
  isUneven,
  type LeftVectors,
} from "../../../matrix/operations/nonsymmetric.ts";
import type { Complex, Side } from "../../../matrix/types.ts";
import { scale, setIdentity } from "../../blas/elementwise.ts";
import { multiply, portion, type Report } from "../../blas/multiply.ts";
import { norm } from "../../blas/norm.ts";
import { scaleLines } from "../../dense/equilibrate.ts";
import { makeHeadroom, scaleByQuotient } from "../../dense/headroom.ts";
import { permute } from "../../layout/permute.ts";
import type { OwnedView, View } from "../../layout/view.ts";
import { balance, isolate } from "./balance.ts";
import { checkSimilarity } from "./checks.ts";
import { eigenvectors } from "./eigenvectors.ts";
import { unpack } from "./packed.ts";
import { Unbalanced } from "./repair.ts";
import { finiteValues, scaleIntoRange, unitFactor } from "./scaling.ts";
import { triangularize } from "./schur.ts";
import type { Range } from "./similarity.ts";
import { type DiagonalBlock, diagonalBlocks, eigenvaluesOf, scaledBlocks } from "./spectrum.ts";

/** The eigenvalues of `a`, which is overwritten. Collective. */
export function findEigenvalues(a: View, report?: Report): Complex[] {
  checkSimilarity(a);
  const range = isolate(a), headroom = makeHeadroom(a);
  balance(coreOf(a, range));
  return finiteValues(eigenvaluesOf(solveCore(a, range, undefined, report).blocks, headroom));
}

/**
 * The eigenvalues of `a` if it is so badly scaled that unitary transformations would lose some that
 * balancing keeps. It is not changed. Collective.
 */
export function eigenvaluesIfBadlyScaled(a: View): Complex[] | undefined {
  using work = a.clone();
  const range = isolate(work), headroom = makeHeadroom(work);
  if (!isUneven(balance(coreOf(work, range)))) return undefined;
  return finiteValues(eigenvaluesOf(solveCore(work, range, undefined).blocks, headroom));
}

/** The eigenvalues and unit right eigenvectors of `a`, which is overwritten. Collective. */
export function findEigensystem(
  a: View,
  report?: Report,
): { values: Complex[]; vectors: OwnedView } {
  const { values, vectors } = findEigenvectors(a, ["right"], report);
  return { values, vectors: vectors! };
}

/** The same with the vectors of either side, or of both. Collective. */
export function findEigenvectors(
  a: View,
  sides: readonly Side[],
  report?: Report,
): Eigensystem<OwnedView> & LeftVectors<OwnedView> {
  checkSimilarity(a);
  const range = isolate(a), headroom = makeHeadroom(a);
  const { blocks, packed } = findPacked(a, range, sides, report);
  const result: Eigensystem<OwnedView> & LeftVectors<OwnedView> = {
    values: finiteValues(eigenvaluesOf(blocks, headroom)),
  };
  sides.forEach((side, k) => {
    using v = packed[k];
    permute(v, "rows", range.permutation, true);
    result[side === "right" ? "vectors" : "leftVectors"] = unpack(v, blocks);
  });
  return result;
}

/** The eigenvalues, and the packed vectors of each side. */
interface Found {
  readonly blocks: DiagonalBlock[];
  readonly packed: OwnedView[];
}

function findPacked(a: View, range: Range, sides: readonly Side[], report?: Report): Found {
  const unit = unitFactor(norm(a, "max"));
  const { factors, given } = balanceKeeping(a, range);
  using original = given;
  const { blocks, packed } = solveBalanced(a, range, factors, sides, report);
  if (!original) return { blocks, packed };

  scale(unit, original);
  using unbalanced = new Unbalanced(original);
  const shifts = scaledBlocks(blocks, unit);
  if (sides.every((side, k) => unbalanced.repair(side, shifts, packed[k]))) {
    return { blocks, packed };
  }
  // Balancing has made an eigenvalue worse than a rounding of A could.
  for (const v of packed) v[Symbol.dispose]();
  const { t, z } = unbalanced.form, plain = diagonalBlocks(t);
  return {
    blocks: scaledBlocks(plain, 1 / unit),
    packed: vectorsOf(t, plain, z, undefined, sides),
  };
}

/** Balances the core of `a`, and returns the factors. If any is not one, also `a` as it was. */
function balanceKeeping(a: View, range: Range): { factors: Float64Array; given?: OwnedView } {
  using given = a.clone();
  const factors = new Float64Array(a.rows).fill(1);
  factors.set(balance(coreOf(a, range)), range.top);
  return factors.every((d) => d === 1) ? { factors } : { factors, given: given.share() };
}

/** The eigensystem of the matrix whose core has become that of `a` under these balancing `factors`. */
function solveBalanced(
  a: View,
  range: Range,
  factors: Float64Array,
  sides: readonly Side[],
  report?: Report,
): Found {
  const { top, end } = range, d = factors.subarray(top, end);
  // The rest of the matrix may need room before it takes the factors.
  const room = Math.min(1, 2 ** 490 * unitFactor(norm(a, "max")));
  using z = a.like();
  if (end - top < a.rows) setIdentity(z);
  const u = coreOf(z, range), { blocks, factor } = solveCore(a, range, u, portion(report, 0, 0.9));
  scaleByQuotient(room, factor, coreOf(a, range));
  const above = a.sub(0, top, top, end - top), beside = a.sub(top, end, end - top);
  for (const part of [a.rowRange(0, top), beside, a.rowRange(end)]) scale(room, part);
  scaleLines("right", d, above);
  scaleLines("left", d.map((factor) => 1 / factor), beside);
  for (const part of [above, beside].filter(({ empty }) => !empty)) {
    using old = part.clone();
    if (part === above) multiply(1, old, u, 0, part);
    else multiply(1, u.adjoint, old, 0, part);
  }
  return { blocks, packed: vectorsOf(a, scaledBlocks(blocks, room), z, factors, sides) };
}

/**
 * Brings the core of `a` to Schur form. It is first scaled by a `factor` of its own, since the rest
 * of `a` may dwarf it. The `blocks` are those of all of `a`, without that factor.
 */
function solveCore(
  a: View,
  range: Range,
  z: View | undefined,
  report?: Report,
): { blocks: DiagonalBlock[]; factor: number } {
  const core = coreOf(a, range), factor = scaleIntoRange(core);
  triangularize(core, z, report);
  const inCore = ({ start }: DiagonalBlock): boolean => start >= range.top && start < range.end;
  const blocks = diagonalBlocks(a).flatMap((block) =>
    scaledBlocks([block], inCore(block) ? 1 / factor : 1)
  );
  return { blocks, factor };
}

function coreOf(a: View, { top, end }: Range): View {
  return a.sub(top, top, end - top, end - top);
}

/** The packed vectors of D·Z·T·Zᴴ·D⁻¹ for each side. `t` is rescaled. */
function vectorsOf(
  t: View,
  blocks: DiagonalBlock[],
  z: View,
  factors: Float64Array | undefined,
  sides: readonly Side[],
): OwnedView[] {
  const unit = unitFactor(norm(t, "max"));
  scale(unit, t);
  return sides.map((side) => {
    const v = eigenvectors(side, t, scaledBlocks(blocks, unit), z);
    if (factors) scaleLines("left", side === "right" ? factors : factors.map((d) => 1 / d), v);
    return v;
  });
}
