/** Square systems of each kind: factoring them, and all that follows from being able to solve. */

import { SingularMatrixError } from "../../matrix/errors.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type {
  BoundedSolution,
  LogDeterminant,
  RcondOptions,
  SolveOptions,
  SquareFactorization,
} from "../../matrix/operations/mod.ts";
import type { Complex, Transpose } from "../../matrix/types.ts";
import {
  abs,
  at,
  build,
  conj,
  finiteSolution,
  identity,
  isZero,
  mul,
  neg,
  ONE,
  phase,
  times,
  transposed,
  triangleOf,
  ZERO,
} from "../arithmetic/mod.ts";
import { magnitude, scaled } from "../arithmetic/scaling.ts";
import type { Methods } from "../family.ts";
import { factorCholesky, hermitianOf, solveCholesky } from "./cholesky.ts";
import { reciprocalCondition, type Size, sizeOf } from "./condition.ts";
import { factorLU, solveLU } from "./lu.ts";
import { multiply } from "./multiply.ts";
import { norm } from "./norm.ts";
import { moduli, solveAndRefine } from "./refine.ts";
import { checkDiagonal, solveTriangular } from "./triangular.ts";

/** op(A)⁻¹·B. */
export type Solve = (b: Matrix, transpose?: Transpose) => Matrix;

/** The whole matrix that the options say `a` stands for. */
function assumed(a: Matrix, { assume, triangle }: RcondOptions): Matrix {
  if (assume === "positive-definite") return hermitianOf(a, triangle);
  return assume === "lower" || assume === "upper" ? triangleOf(a, assume) : a;
}

/** Factors `a` as the options allow. */
export function solverOf(a: Matrix, { assume, triangle }: RcondOptions): Solve {
  if (assume === "lower" || assume === "upper") {
    checkDiagonal(a);
    return (b, transpose) => solveTriangular(a, assume, b, { transpose });
  }
  if (assume === "positive-definite") {
    const l = factorCholesky(a, triangle);
    return (b, transpose) => solveCholesky(l, b, transpose);
  }
  const factors = factorLU(a);
  return (b, transpose) => solveLU(factors, b, transpose);
}

/** The methods that every factorization of `a` has. Its determinant is the product of `pivots`. */
export function squareMethods(
  a: Matrix,
  solve: Solve,
  pivots: () => Complex[],
): Methods<SquareFactorization> {
  const size = (kind: "one" | "infinity"): Size =>
    sizeOf((factor) => norm(scaled(a, factor), kind));
  const { rows: n, dtype } = a, norms = { one: size("one"), infinity: size("infinity") };
  return {
    solve: ({ b }, { transpose }) => finiteSolution(solve(b, transpose)),
    inverse: () => finiteSolution(solve(identity(n, dtype))),
    rcond: (_, { norm = "one" }) => reciprocalCondition(n, dtype, norms[norm], solve, norm),
    logDeterminant(): LogDeterminant {
      const sign = pivots().some(isZero) ? ZERO : phase(pivots().map(phase).reduce(mul, ONE));
      const log = pivots().reduce((sum, pivot) => sum + Math.log(abs(pivot)), 0);
      return { sign: dtype === "float64" ? sign.re : { ...sign }, log };
    },
  };
}

/** The determinant of a permutation matrix: −1 for each pair that is out of order. */
export function parity(permutation: Int32Array): Complex {
  let sign = ONE;
  permutation.forEach((later, j) => {
    for (let i = 0; i < j; i++) if (permutation[i] > later) sign = neg(sign);
  });
  return sign;
}

/** Estimates 1 / κ(A), which is 0 for a singular matrix. */
export function rcond(a: Matrix, options: RcondOptions): number {
  try {
    const whole = assumed(a, options), unit = scaled(whole, 1 / magnitude(whole));
    const size = norm(unit, options.norm ?? "one");
    return reciprocalCondition(a.rows, a.dtype, size, solverOf(unit, options), options.norm);
  } catch (error) {
    if (error instanceof SingularMatrixError) return 0;
    throw error;
  }
}

/** Solves op(A)·X = B with equilibration, refinement and bounds (gesvx, posvx). */
export function solveWithBounds(given: Matrix, b: Matrix, options: SolveOptions): BoundedSolution {
  const a = assumed(given, options), { transpose = "none" } = options;
  if (transpose === "transpose") { // Aᵀ·X = B is Aᴴ·X̄ = B̄.
    const solution = solveWithBounds(given, conjugated(b), { ...options, transpose: "adjoint" });
    return { ...solution, x: conjugated(solution.x) };
  }
  const [rows, columns] = equilibration(a, options);
  const balanced = build(
    a.rows,
    a.cols,
    a.dtype,
    (i, j) => times(times(at(a, i, j), rows[i]), columns[j]),
  );
  const solveBalanced = solverOf(balanced, options);
  const matrix = transposed(a, transpose), sizes = moduli(matrix);
  const kind = transpose === "none" ? "one" : "infinity";
  return {
    rcond: reciprocalCondition(
      a.rows,
      a.dtype,
      sizeOf((factor) => norm(scaled(balanced, factor), kind)),
      solveBalanced,
      kind,
    ),
    ...solveAndRefine({
      product: (x) => multiply(matrix, x),
      moduliProduct: (x) => multiply(sizes, x),
      solve: (x, op) =>
        op === transpose
          ? scaleRows(solveBalanced(scaleRows(x, rows)), columns)
          : scaleRows(solveBalanced(scaleRows(x, columns), "adjoint"), rows),
      terms: a.rows,
    }, b),
  };
}

function conjugated(a: Matrix): Matrix {
  return build(a.rows, a.cols, a.dtype, (i, j) => conj(at(a, i, j)));
}

function scaleRows(a: Matrix, factors: number[]): Matrix {
  return build(a.rows, a.cols, a.dtype, (i, j) => times(at(a, i, j), factors[i]));
}

/** Powers of two for the rows and for the columns, which are all one unless the sizes are uneven. */
function equilibration(a: Matrix, { assume }: SolveOptions): [number[], number[]] {
  const each = (size: (k: number) => number): number[] =>
    Array.from({ length: a.rows }, (_, k) => size(k));
  const largest = (sizes: number[]): number => sizes.reduce((p, q) => Math.max(p, q), 0);
  if (assume === "lower" || assume === "upper") return [each(() => 1), each(() => 1)];
  if (assume === "positive-definite") {
    const both = scaleFactors(each((k) => Math.sqrt(at(a, k, k).re)), 2 ** 450);
    return [both, both];
  }
  const rows = scaleFactors(each((i) => largest(each((j) => abs(at(a, i, j))))));
  return [rows, scaleFactors(each((j) => largest(each((i) => rows[i] * abs(at(a, i, j))))))];
}

/** The powers of two that even out lines of these sizes, or ones if they are even enough. */
export function scaleFactors(sizes: number[], extreme: number = 2 ** 900): number[] {
  const most = sizes.reduce((p, q) => Math.max(p, q), 0);
  const even = most < extreme && sizes.every((size) => 10 * size >= most && size > 1 / extreme);
  return sizes.map((size) =>
    even || !(size > 0) ? 1 : 2 ** -Math.round(Math.log2(Math.max(size, 2 ** -1022)))
  );
}
