/** numpy-ts. Its factorizations are documented in real terms, so they get no complex input. */

import * as np from "npm:numpy-ts@1.7.0";
import { Matrix } from "../../matrix/matrix.ts";
import type { Implementation } from "../../matrix/operations/mod.ts";
import { adjoint, asComplex, entryOf, promotedType, tabulate } from "../arithmetic/algebra.ts";
import { adapt, defaultRank, lacks, realFactor, realOnly } from "./library.ts";

/** The library and its version, for reports. */
export const name = "numpy-ts 1.7.0";

type NDArray = ReturnType<typeof np.array>;

/** `a` as an array, promoted to the type of `other`. */
function give(a: Matrix, other: Matrix = a): NDArray {
  const dtype = promotedType(a, other);
  const rows = tabulate(a.rows, a.cols, dtype, (i, j) => entryOf(a, i, j)).toArray()
    .map((row) => row.map((x) => typeof x === "number" ? x : new np.Complex(x.re, x.im)));
  return np.array(rows as number[][], dtype);
}

function list(array: unknown): number[] {
  return (array as NDArray).toArray() as number[];
}

function take(array: unknown): Matrix {
  return Matrix.from(list(array));
}

/** Its `eig` is documented for real spectra only, and warns when it meets another. */
function realEigensystem(a: Matrix): { w: unknown; v: unknown } {
  const { warn } = console;
  console.warn = (message: string): void => {
    if (message.includes("complex eigenvalues")) lacks("complex eigenvalues");
  };
  try {
    return np.linalg.eig(give(realOnly(a)));
  } finally {
    console.warn = warn;
  }
}

/** The adapter. */
const adapter: Implementation = adapt({
  multiply: (a, b) => take(np.linalg.matmul(give(a, b), give(b, a))),
  norm: (a, kind) =>
    Number(
      kind === "max" ? np.max(np.abs(give(a))) : np.linalg.matrix_norm(
        give(a),
        ({ one: 1, infinity: Infinity, frobenius: "fro" } as const)[kind],
      ),
    ),
  solve: (a, b) => take(np.linalg.solve(give(a, b), give(b, a))),
  inverse: (a) => take(np.linalg.inv(give(a))),
  condition: (a, norm) => np.linalg.cond(give(realOnly(a)), norm === "one" ? 1 : Infinity),
  logDeterminant(a) {
    const { sign, logabsdet } = np.linalg.slogdet(give(realOnly(a)));
    if (sign === 0) throw new Error("the sign is zero");
    return { sign: Number(sign), log: Number(logabsdet) };
  },
  cholesky: (a) => ({ l: take(np.linalg.cholesky(give(realOnly(a)))) }),
  qr(a) {
    const factors = (full: boolean): { q: unknown; r: unknown } =>
      np.linalg.qr(give(realOnly(a)), full ? "complete" : "reduced") as { q: unknown; r: unknown };
    const thin = factors(false);
    return { q: (full) => take((full ? factors(true) : thin).q), r: () => take(thin.r) };
  },
  leastSquares(a, b, rcond) {
    const { x, rank } = np.linalg.lstsq(give(realOnly(a)), give(realOnly(b)), rcond);
    return { x: take(x), rank };
  },
  eigh(a) {
    const { w, v } = np.linalg.eigh(give(realOnly(a)));
    return { values: list(w), vectors: take(v) };
  },
  svd(a, full) {
    const { u, s, vt } = np.linalg.svd(give(realOnly(a)), full) as Record<
      "u" | "s" | "vt",
      unknown
    >;
    return { u: take(u), s: list(s), v: adjoint(take(vt)) };
  },
  eig(a) {
    const { w, v } = realEigensystem(a);
    return { values: list(w).map(asComplex), vectors: take(v) };
  },
  singularNorm: (a, kind) =>
    Number(np.linalg.matrix_norm(give(realOnly(a)), kind === "two" ? 2 : "nuc")),
  extras: {
    add: (a, b, { alpha, beta }) =>
      take(
        np.add(
          np.multiply(give(a, b), realFactor(alpha)),
          np.multiply(give(b, a), realFactor(beta)),
        ),
      ),
    transpose: (a, { conjugate }) => take(np.transpose(conjugate ? np.conj(give(a)) : give(a))),
    det: (a) => Number(np.linalg.det(give(realOnly(a)))),
    matrixRank(a, options) {
      defaultRank(options);
      return Number(np.linalg.matrix_rank(give(realOnly(a))));
    },
    cond: (a) => np.linalg.cond(give(realOnly(a)), 2),
    pinv: (a, { rcond }) => take(np.linalg.pinv(give(realOnly(a)), rcond)),
    power: (a, k) => take(np.linalg.matrix_power(give(realOnly(a)), k)),
  },
});

export default adapter;
