/**
 * The Sylvester equation, through the Schur forms of both matrices.
 *
 * Bartels and Stewart, "Solution of the Matrix Equation AX + XB = C".
 */

import { sharedEigenvalue } from "../../matrix/operations/functions.ts";
import { portion } from "../blas/multiply.ts";
import { factorSchur } from "../eigen/nonsymmetric/schur.ts";
import type { OwnedView, View } from "../layout/view.ts";
import { product } from "./powers.ts";
import { eigenvalueNoise } from "./structure.ts";
import { solveTriangularSylvester } from "./triangular_sylvester.ts";

/** A new matrix that holds the X of A·X + X·B = C. It destroys `a` and `b`. Collective. */
export function solveByBartelsStewart(a: View, b: View, c: View): OwnedView {
  if (c.empty) return c.like();
  const { progress } = c.rank, noise = eigenvalueNoise(a) + eigenvalueNoise(b);
  using u = a.like();
  using v = b.like();
  const first = factorSchur(a, u, portion(progress, 0, 0.45));
  const second = factorSchur(b, v, portion(progress, 0.45, 0.9));
  for (const x of first) {
    const meets = second.some(({ re, im }) =>
      Math.abs(x.re + re) <= noise && Math.abs(x.im + im) <= noise
    );
    if (meets) throw sharedEigenvalue();
  }
  using cv = product(c, v);
  using y = product(u.adjoint, cv);
  solveTriangularSylvester(a, b, y); // S·Y + Y·T = Uᴴ·C·V
  using uy = product(u, y);
  return product(uy, v.adjoint);
}
