/** Eigenvalues of the balanced matrix, with vectors that are held to the given one. */

import type { Matrix } from "../../matrix/matrix.ts";
import type { Eigensystem, EigOptions, LeftVectors } from "../../matrix/operations/nonsymmetric.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  abs,
  at,
  axpy,
  build,
  column,
  complex,
  conj,
  copy,
  divide,
  EPSILON,
  item,
  type Line,
  neg,
  norm2,
  phase,
  setItem,
  times,
  transposed,
  update,
} from "../arithmetic/mod.ts";
import { magnitude, scaled } from "../arithmetic/scaling.ts";
import { multiply } from "../dense/multiply.ts";
import { norm } from "../dense/norm.ts";
import { balanced } from "./balance.ts";
import type { Reduction } from "./hessenberg.ts";
import { blockAt, eigenvalues, schur } from "./schur.ts";
import { adjointForm, eigenvectors, reversedColumns, solveShifted, triangular } from "./vectors.ts";

type Field = "vectors" | "leftVectors";

/** The residual ‖A·v − λ·v‖₁ / (n·ε·‖A‖₁) beyond which a vector is repaired. Twice that is unfit. */
const HARMED = 5;

/** The eigenvalues and, as wanted, unit eigenvectors whose largest entries are real (geev). */
export function eig(a: Matrix, { vectors = true, left }: EigOptions): Eigensystem & LeftVectors {
  const fields = (["vectors", "leftVectors"] as const).filter((field) =>
    field === "vectors" ? vectors : left
  );
  const { b, d } = balanced(a);
  let form = schur(b), found = fields.map((field) => vectorsOf(form, field, d));
  // Undoing the balancing can magnify a residual.
  if (d.some((f) => f !== 1) && fields.length > 0) {
    const plain = schur(a), values = eigenvalues(form.t);
    if (!fields.every((field, k) => repair(a, plain, field, values, found[k]))) {
      [form, found] = [plain, fields.map((field) => vectorsOf(plain, field, []))];
    }
  }
  const result: Eigensystem & LeftVectors = { values: eigenvalues(form.t) };
  fields.forEach((field, k) => result[field] = typedLike(form.t, found[k]));
  return result;
}

/** The unit vectors of D·Z·T·Zᴴ·D⁻¹. */
function vectorsOf(form: Reduction, field: Field, d: number[]): Matrix {
  const right = field === "vectors", upper = triangular(form);
  const v = right ? eigenvectors(upper) : reversedColumns(eigenvectors(adjointForm(upper)));
  for (let j = 0; j < v.cols; j++) {
    update(column(v, j), (entry, i) => times(entry, (d[i] ?? 1) ** (right ? 1 : -1)));
    normalize(column(v, j));
  }
  return v;
}

/**
 * Replaces each harmed column of `v` by the vector of least residual, from inverse iteration with
 * (A − λ)ᴴ·(A − λ). Says whether every value then has a vector that fits it.
 */
function repair(a: Matrix, plain: Reduction, field: Field, values: Complex[], v: Matrix): boolean {
  const unit = magnitude(a), right = field === "vectors", n = a.rows;
  const matrix = transposed(scaled(a, 1 / unit), right ? "none" : "adjoint");
  const upper = triangular(plain, unit), allowance = n * EPSILON * norm(matrix, "one");
  const [own, other] = right ? [upper, adjointForm(upper)] : [adjointForm(upper), upper];
  return values.every((given, j) => {
    const value = times(right ? given : conj(given), 1 / unit);
    const residual = (x: Matrix): number => {
      const error = multiply(matrix, x);
      axpy(neg(value), column(x, 0), column(error, 0));
      return norm(error, "one") / allowance;
    };
    let best = build(n, 1, v.dtype, (i) => at(v, i, j));
    for (
      const start of [
        best,
        build(n, 1, v.dtype, (i) => complex(Math.sin(1 + i * i + j * (i + 1)))),
      ]
    ) {
      if (residual(best) <= HARMED) break;
      const x = solveShifted(own, value, solveShifted(other, conj(value), start));
      if (a.dtype === "float64" && given.im === 0) makeReal(column(x, 0));
      if (residual(x) < residual(best)) best = x;
    }
    copy(column(best, 0), column(v, j));
    normalize(column(v, j));
    return residual(best) <= 2 * HARMED;
  });
}

/** Scales to unit length, with the largest entry real and positive. */
function normalize(x: Line): void {
  let top = 0;
  for (let i = 1; i < x.length; i++) if (abs(item(x, i)) > abs(item(x, top))) top = i;
  divide(x, phase(item(x, top)));
  setItem(x, top, complex(item(x, top).re));
  divide(x, complex(norm2(x)));
}

/** Drops the imaginary part that complex arithmetic has left in a multiple of a real vector. */
function makeReal(x: Line): void {
  normalize(x);
  update(x, ({ re }) => complex(re));
  normalize(x);
}

/** For a real Schur form `t`, makes the vectors of real values real, and those of a pair conjugate. */
function typedLike(t: Matrix, v: Matrix): Matrix {
  if (t.dtype === "complex128") return v;
  let real = true;
  for (let j = 0; j < t.rows; j += blockAt(t, j)) {
    if (blockAt(t, j) === 1) makeReal(column(v, j));
    else {
      update(column(v, j + 1), (_, i) => conj(at(v, i, j)));
      real = false;
    }
  }
  return real ? build(v.rows, v.cols, "float64", (i, j) => at(v, i, j)) : v;
}
