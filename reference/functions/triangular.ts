/**
 * The square root, the logarithm and the Sylvester equation, on complex triangular Schur forms.
 *
 * Björck and Hammarling, "A Schur Method for the Square Root of a Matrix".
 */

import type { Matrix } from "../../matrix/matrix.ts";
import { noLogarithm, noSquareRoot, sharedEigenvalue } from "../../matrix/operations/functions.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  abs,
  add,
  at,
  build,
  clone,
  column,
  complex,
  div,
  dot,
  EPSILON,
  identity,
  isZero,
  put,
  row,
  sub,
  ZERO,
} from "../arithmetic/mod.ts";
import { factorLU, solveLU } from "../dense/lu.ts";
import { multiply } from "../dense/multiply.ts";
import { norm } from "../dense/norm.ts";
import { solveTriangular } from "../dense/triangular.ts";
import { eigenvalues, schur, standardize } from "../nonsymmetric/schur.ts";
import { svd } from "../symmetric/svd.ts";
import { combine, finite, shifted } from "./combine.ts";
import { growthOf } from "./powers.ts";

/** A = Z·T·Zᴴ, with what is known of its eigenvalues. */
interface Form {
  t: Matrix;
  z: Matrix;
  values: Complex[];
  /** How far rounding may have moved them. */
  noise: number;
}

function roundingOf(a: Matrix): number {
  return (4 + Math.sqrt(a.rows)) * EPSILON * norm(a, "frobenius");
}

/** An eigenvalue within the noise of the negative axis is put on it. */
function triangularForm(a: Matrix): Form {
  const real = schur(a), pairs = eigenvalues(real.t);
  const form = { t: clone(real.t, "complex128"), z: clone(real.z, "complex128") }, { t } = form;
  pairs.forEach((_, k) => k > 0 && !isZero(at(t, k, k - 1)) && standardize(form, k - 1));
  const noise = real.t.data.every((x, k) => x === a.data[k]) ? 0 : roundingOf(a);
  const values = pairs.map((_, k) => {
    const { re, im } = at(t, k, k);
    if (re < 0 && Math.abs(im) <= noise) put(t, k, k, complex(re));
    return at(t, k, k);
  });
  return { ...form, values, noise };
}

/** Z·F·Zᴴ, which is real if A is and has no negative eigenvalue. */
function back(a: Matrix, { z, values }: Form, f: Matrix): Matrix {
  const negative = values.some(({ re, im }) => re < 0 && im === 0);
  return clone(multiply(multiply(z, f), z, "none", "adjoint"), negative ? "complex128" : a.dtype);
}

function angleOf({ re, im }: Complex): number {
  return Math.atan2(im === 0 ? 0 : im, re);
}

/** The U with U·U = T, column by column from the diagonal up. */
function rootOfTriangle(t: Matrix): Matrix {
  const u = build(t.rows, t.cols, t.dtype, () => ZERO);
  for (let j = 0; j < t.cols; j++) {
    const length = Math.sqrt(abs(at(t, j, j))), angle = angleOf(at(t, j, j)) / 2;
    put(u, j, j, complex(length * Math.cos(angle), length * Math.sin(angle)));
    for (let i = j - 1; i >= 0; i--) {
      const known = dot(row(u, i, i + 1, j), column(u, j, i + 1, j), false);
      put(u, i, j, div(sub(at(t, i, j), known), add(at(u, i, i), at(u, j, j))));
    }
  }
  return u;
}

/** √A. With the projector P on its null space, that of a singular A is √(A + c·P) − √c·P. */
export function sqrtm(a: Matrix): Matrix {
  const form = triangularForm(a), n = a.rows;
  const zeros = form.values.filter((value) => abs(value) <= form.noise).length;
  if (zeros === 0) return finite("The square root", back(a, form, rootOfTriangle(form.t)));
  const { u, s, v } = svd(a);
  if (s[n - zeros] > n * roundingOf(a)) throw noSquareRoot();
  const [left, right] = [u!, v!].map((x) =>
    build(n, zeros, a.dtype, (i, k) => at(x, i, n - 1 - k))
  );
  const overlap = multiply(right, left, "adjoint");
  if (svd(overlap, "none").s[zeros - 1] <= n * EPSILON) throw noSquareRoot();
  const inverse = solveLU(factorLU(overlap), identity(zeros, a.dtype));
  const p = multiply(right, multiply(left, inverse), "none", "adjoint"), c = s[0] || 1;
  const lifted = triangularForm(combine(1, a, c, p));
  return combine(1, back(a, lifted, rootOfTriangle(lifted.t)), -Math.sqrt(c), p);
}

/** log A = 2ˢ·log(I + R), where I + R is the 2ˢ-th root, and log(I + R) = R − R²/2 + R³/3 − …. */
export function logm(a: Matrix): Matrix {
  const form = triangularForm(a);
  if (form.values.some((value) => abs(value) <= form.noise)) throw noLogarithm();
  let { t } = form, r = shifted(t, -1), scale = 1;
  for (; !(growthOf(finite("The logarithm", r)) <= 0.125); scale *= 2) {
    // U − I = (U + I)⁻¹·(U² − I), where the difference itself would cancel.
    t = rootOfTriangle(t);
    r = solveTriangular(shifted(t, 1), "upper", r);
  }
  let series = combine(0, r, 0, r);
  for (let k = 22; k >= 1; k--) series = combine(1 / k, r, -1, multiply(r, series));
  return finite("The logarithm", back(a, form, combine(scale, series, 0, series)));
}

/** The X of A·X + X·B = C, entry by entry between the two Schur forms. */
export function solveSylvester(a: Matrix, b: Matrix, c: Matrix): Matrix {
  const { t: s, z: u, noise } = triangularForm(a), { t, z: v, noise: more } = triangularForm(b);
  const y = multiply(multiply(u, c, "adjoint"), v);
  for (let j = 0; j < y.cols; j++) {
    for (let i = y.rows - 1; i >= 0; i--) {
      const pivot = add(at(s, i, i), at(t, j, j));
      if (abs(pivot) <= noise + more) throw sharedEigenvalue();
      const below = dot(row(s, i, i + 1), column(y, j, i + 1), false);
      const before = dot(row(y, i, 0, j), column(t, j, 0, j), false);
      put(y, i, j, div(sub(at(y, i, j), add(below, before)), pivot));
    }
  }
  return finite("The solution", clone(multiply(multiply(u, y), v, "none", "adjoint"), c.dtype));
}
