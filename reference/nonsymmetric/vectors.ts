/** Eigenvectors by back-substitution in a triangular Schur form, and by inverse iteration with it. */

import type { Matrix } from "../../matrix/matrix.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  abs,
  abs1,
  at,
  axpy,
  build,
  clone,
  column,
  complex,
  conj,
  div,
  divide,
  EPSILON,
  identity,
  item,
  type Line,
  neg,
  norm2,
  put,
  setItem,
  sub,
  TINY,
  ZERO,
} from "../arithmetic/mod.ts";
import { magnitude, scaled } from "../arithmetic/scaling.ts";
import { multiply } from "../dense/multiply.ts";
import type { Reduction } from "./hessenberg.ts";
import { blockAt, eigenvalues, turnTo } from "./schur.ts";

/** The complex Schur form of A / `unit`, with the eigenvalues in the same order. */
export function triangular({ t, z }: Reduction, unit: number = magnitude(t)): Reduction {
  const form = { t: clone(scaled(t, 1 / unit), "complex128"), z: clone(z, "complex128") };
  eigenvalues(t).forEach(({ im }, k) => {
    if (blockAt(t, k) === 1) return;
    turnTo(form, k, [complex(0, im / unit), at(form.t, k + 1, k)]);
    put(form.t, k + 1, k, ZERO);
  });
  return form;
}

/** The triangular Schur form of Aᴴ, with the eigenvalues in reverse order. */
export function adjointForm({ t, z }: Reduction): Reduction {
  const n = t.rows;
  return {
    t: build(n, n, t.dtype, (i, j) => conj(at(t, n - 1 - j, n - 1 - i))),
    z: reversedColumns(z),
  };
}

/** The columns of `a`, last first. */
export function reversedColumns(a: Matrix): Matrix {
  return build(a.rows, a.cols, a.dtype, (i, j) => at(a, i, a.cols - 1 - j));
}

/** The right eigenvectors of Z·T·Zᴴ for a triangular T, of moderate length. */
export function eigenvectors({ t, z }: Reduction): Matrix {
  const x = identity(t.rows, t.dtype);
  for (let j = 0; j < t.rows; j++) {
    axpy(complex(-1), column(t, j, 0, j), column(x, j, 0, j));
    substitute(t, at(t, j, j), column(x, j), j, TINY / EPSILON);
  }
  return multiply(z, x);
}

/** (A − λ)⁻¹·b as a column of unit length, where A has a triangular form of moderate size. */
export function solveShifted({ t, z }: Reduction, value: Complex, b: Matrix): Matrix {
  const y = multiply(z, b, "adjoint");
  substitute(t, value, column(y, 0), t.rows, EPSILON / 2);
  divide(column(y, 0), complex(norm2(column(y, 0))));
  return multiply(z, y);
}

/**
 * Solves with the leading `rows` of T − λ, whose pivots are raised to `floor`. All of `x` is scaled
 * so that no unknown exceeds one.
 */
function substitute(t: Matrix, value: Complex, x: Line, rows: number, floor: number): void {
  const least = Math.max(EPSILON * abs1(value), floor);
  for (let i = rows - 1; i >= 0; i--) {
    const gap = sub(at(t, i, i), value), pivot = abs1(gap) < least ? complex(least) : gap;
    const growth = abs(item(x, i)) / abs(pivot);
    if (growth > 1) divide(x, complex(growth));
    setItem(x, i, div(item(x, i), pivot));
    axpy(neg(item(x, i)), column(t, i, 0, i), { ...x, length: i });
  }
}
