/** What can be done with a QR factorization, anywhere in the range of doubles. */

import { singular } from "../../matrix/errors.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import {
  productOverflows,
  type QRFactorization,
  triangleOverflows,
} from "../../matrix/operations/orthogonal.ts";
import {
  at,
  build,
  clone,
  entries,
  finiteSolution,
  identity,
  times,
  update,
} from "../arithmetic/mod.ts";
import { magnitude, rescaled, scaled } from "../arithmetic/scaling.ts";
import type { Methods } from "../family.ts";
import { leastSquares, unpermuted } from "./least_squares.ts";
import { applyQ, factorQR } from "./qr.ts";
import { solveTriangular } from "./triangular.ts";

/** A·P = Q·R. */
export function qr(a: Matrix, pivoting = false): Methods<QRFactorization> {
  const unit = unitOf(a), factors = factorQR(scaled(a, 1 / unit), pivoting);
  const { r, permutation } = factors, { rows, cols, dtype } = a;
  function solve(b: Matrix): Matrix {
    const c = applyQ(factors, b, "left", "adjoint");
    const top = build(r.rows, c.cols, c.dtype, (i, j) => at(c, i, j));
    if (rows >= cols) return solveTriangular(r, "upper", top);
    const { x, rank } = leastSquares(r, top, 0);
    if (rank < rows) throw singular(rank);
    return x;
  }
  return {
    permutation: permutation.slice(),
    q: (_, { full }) => applyQ(factors, identity(rows, dtype, full ? rows : r.rows)),
    r: () => inUnits(r, unit, triangleOverflows),
    apply({ c }, { side, transpose }): Matrix {
      const own = unitOf(c), product = applyQ(factors, scaled(c, 1 / own), side, transpose);
      return inUnits(product, own, productOverflows);
    },
    solve({ b }): Matrix {
      const own = unitOf(b), x = unpermuted(solve(scaled(b, 1 / own)), permutation);
      update(entries(x), (entry) => rescaled(entry, own, unit));
      return finiteSolution(x);
    },
  };
}

/** A huge matrix shrinks only as far as its sums need, so that a tiny column keeps its digits. */
function unitOf(a: Matrix): number {
  const size = magnitude(a);
  return size > 2 ** 980 ? 2 ** 40 : Math.min(1, size);
}

function inUnits(a: Matrix, unit: number, overflow: () => Error): Matrix {
  const result = clone(a);
  update(entries(result), (entry) => times(entry, unit));
  if (!result.data.every(Number.isFinite)) throw overflow();
  return result;
}
