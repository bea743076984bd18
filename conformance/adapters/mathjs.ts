/** mathjs, with its default configuration. */

import * as math from "npm:mathjs@15.3.0";
import { Matrix } from "../../matrix/matrix.ts";
import type { Implementation, NormKind } from "../../matrix/operations/mod.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  asComplex,
  block,
  columnOf,
  entryOf,
  promotedType,
  tabulate,
} from "../arithmetic/algebra.ts";
import {
  adapt,
  defaultRank,
  fromColumns,
  lacks,
  type Library,
  logOf,
  realFactor,
  realOnly,
} from "./library.ts";

/** The library and its version, for reports. */
export const name = "mathjs 15.3.0";

function give(a: Matrix, format: "dense" | "sparse" = "dense"): math.Matrix {
  const rows = a.toArray().map((row) =>
    row.map((x) => typeof x === "number" ? x : math.complex(x.re, x.im))
  );
  return math.matrix(rows, format);
}

/** mathjs types each entry, so a result is complex if an operand was. */
function take(result: unknown, ...operands: Matrix[]): Matrix {
  const a = Matrix.from(result as Matrix);
  return tabulate(a.rows, a.cols, promotedType(a, ...operands), (i, j) => entryOf(a, i, j));
}

/** Its solvers take one right-hand side at a time. */
function byColumn(a: Matrix, b: Matrix, solve: (column: math.Matrix) => unknown): Matrix {
  const columns = Array.from({ length: b.cols }, (_, j) => take(solve(give(columnOf(b, j)))));
  return take(fromColumns(columns), a, b);
}

function norm(a: math.Matrix, kind: NormKind): number {
  if (kind === "max") return math.max(math.abs(a)) as number;
  return math.norm(a, { one: 1, infinity: "inf", frobenius: "fro" }[kind]) as number;
}

function lu(a: Matrix): ReturnType<Required<Library>["lu"]> {
  const factored = math.lup(give(a));
  return {
    factors() {
      // Row i of A is row p[i] of L·U, which is how lusolve reads it.
      const permutation = new Int32Array(a.rows);
      factored.p.forEach((position, i) => permutation[position] = i);
      return { l: take(factored.L, a), u: take(factored.U, a), permutation };
    },
    solve: (b) => byColumn(a, b, (column) => math.lusolve(factored, column)),
  };
}

function eig(a: Matrix): { values: Complex[]; vectors: Matrix } {
  const { values, eigenvectors } = math.eigs(give(a));
  if (eigenvectors.length < math.count(values)) lacks("full set of vectors for a defective matrix");
  return {
    values: eigenvectors.map(({ value }) => asComplex(value as number)).map(({ re, im }) => ({
      re,
      im,
    })),
    vectors: fromColumns(eigenvectors.map(({ vector }) => take(vector, a))),
  };
}

/** The eigenvalues along a real quasi-triangular T: those of each diagonal block. */
function diagonalValues(t: Matrix): Complex[] {
  const values: Complex[] = [];
  while (values.length < t.rows) {
    const k = values.length, end = k + 1 < t.rows && t.get(k + 1, k) !== 0 ? k + 2 : k + 1;
    const found = math.eigs(give(block(t, [k, end], [k, end])), { eigenvectors: false }).values;
    values.push(...take(found).toArray().flat().map(asComplex).sort((x, y) => y.im - x.im));
  }
  return values;
}

/** The adapter. */
const adapter: Implementation = adapt({
  multiply: (a, b) => take(math.multiply(give(a), give(b)), a, b),
  norm: (a, kind) => norm(give(a), kind),
  sparse: {
    multiply: (a, b) => take(math.multiply(give(a, "sparse"), give(b)), a, b),
    norm: (a, kind) => norm(give(a, "sparse"), kind),
  },
  solve: (a, b) => lu(a).solve(b),
  solveTriangular: (a, b, triangle) =>
    byColumn(a, b, (column) => (triangle === "lower" ? math.lsolve : math.usolve)(give(a), column)),
  inverse: (a) => take(math.inv(give(a)), a),
  logDeterminant: (a) => logOf(math.det(give(a)), a.dtype),
  lu,
  qr(a) {
    const { Q, R } = math.qr(give(a)), steps = Math.min(a.rows, a.cols);
    return {
      q: (full) => block(take(Q, a), [0, a.rows], [0, full ? a.rows : steps]),
      r: () => block(take(R, a), [0, steps], [0, a.cols]),
    };
  },
  leastSquares(a, b, rcond) {
    if (rcond !== undefined) lacks("rank tolerance");
    const inverse = math.pinv(give(a));
    // A⁺·A is a projector, whose trace is its rank.
    const rank = Math.round(asComplex(math.trace(math.multiply(inverse, give(a)))).re);
    return { x: take(math.multiply(inverse, give(b)), a, b), rank };
  },
  eigh(a) {
    // Only real symmetric input has a routine of its own, with orthogonal vectors.
    const { values, vectors } = eig(realOnly(a));
    return { values: values.map(({ re }) => re), vectors };
  },
  schur(a) {
    const { U, T } = math.schur(give(realOnly(a))), t = take(T);
    return { t, z: take(U), values: diagonalValues(t) };
  },
  eig,
  singularNorm: (a, kind) =>
    kind === "two" ? math.norm(give(a), 2) as number : lacks("nuclear norm"),
  extras: {
    add(a, b, { alpha, beta }) {
      const terms = [
        math.multiply(realFactor(alpha), give(a)),
        math.multiply(realFactor(beta), give(b)),
      ];
      return take(math.add(terms[0], terms[1]), a, b);
    },
    transpose: (a, { conjugate }) =>
      take((conjugate ? math.ctranspose : math.transpose)(give(a)), a),
    det(a) {
      const { re, im } = asComplex(math.det(give(a)));
      return a.dtype === "float64" ? re : { re, im };
    },
    pinv(a, options) {
      defaultRank(options);
      return take(math.pinv(give(a)), a);
    },
    power: (a, k) => take(math.pow(give(a), k), a),
    expm: (a) => take(math.expm(give(a)), a),
    sqrtm: (a) => take(math.sqrtm(give(a)), a),
    solveSylvester: (a, b, c) =>
      take(math.sylvester(give(realOnly(a)), give(realOnly(b)), give(realOnly(c)))),
  },
});

export default adapter;
