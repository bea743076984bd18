/** Right and left eigenvectors from a Schur form (trevc3). */

import type { Side } from "../../../matrix/types.ts";
import { materialize } from "../../blas/elementwise.ts";
import { multiplyTriangular } from "../../blas/triangular.ts";
import { permute } from "../../layout/permute.ts";
import type { OwnedView, View } from "../../layout/view.ts";
import type { DiagonalBlock } from "./spectrum.ts";
import { findTriangularVectors } from "./substitution.ts";

/**
 * Multiplies `basis` on the right by the packed eigenvectors of the Schur form `t`, which has these
 * `blocks` and a largest entry near one. Left ones satisfy Tᴴ·y = λ̄·y. Collective.
 */
export function transformByVectors(
  side: Side,
  t: View,
  blocks: readonly DiagonalBlock[],
  basis: View,
): void {
  if (side === "right") {
    using x = t.like();
    findTriangularVectors(t, blocks, x);
    return multiplyTriangular("right", x.upper, basis);
  }
  using flipped = flippedAdjoint(t);
  const mirrored = blocks.toReversed().map(({ start, size, value: { re, im } }) => (
    { start: t.rows - start - size, size, value: { re, im: size === 2 ? im : -im } }
  ));
  reverse(basis, "columns");
  transformByVectors("right", flipped, mirrored, basis);
  // The parts of a pair change places, and y + i·x is a multiple of the conjugate of x + i·y.
  reverse(basis, "columns");
}

/** J·Tᴴ·J, where J reverses the order. It is a Schur form if T is. Collective. */
export function flippedAdjoint(t: View): OwnedView {
  const flipped = materialize(t.adjoint);
  reverse(flipped, "rows");
  reverse(flipped, "columns");
  return flipped;
}

/** Reverses the order of the rows or the columns of a square matrix. Collective. */
export function reverse(a: View, what: "rows" | "columns"): void {
  permute(a, what, Int32Array.from({ length: a.rows }, (_, k) => a.rows - 1 - k));
}
