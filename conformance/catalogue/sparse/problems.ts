/** Sparse systems on which a Krylov method must converge. */

import type { HostMatrix } from "../../../matrix/host.ts";
import { Matrix } from "../../../matrix/matrix.ts";
import type { LinearOperator } from "../../../matrix/operations/operator.ts";
import { SparseMatrix } from "../../../matrix/sparse.ts";
import { adjoint, mapEntries, modulus, product, sum, tabulate } from "../../arithmetic/algebra.ts";
import { gaussian, type Source } from "../../generators/matrices.ts";
import { scattered } from "./storage.ts";

/** A·x = b. */
export interface SparseSystem {
  readonly a: SparseMatrix;
  readonly b: Matrix;
}

/** A, with a real diagonal that just dominates its rows and columns. */
function barelyDominant(a: Matrix): Matrix {
  const weight = (i: number): number => {
    let across = 0, down = 0;
    for (let j = 0; j < a.rows; j++) {
      across += modulus(a.get(i, j));
      down += modulus(a.get(j, i));
    }
    return 1 + Math.max(across, down);
  };
  return mapEntries(a, (z, i, j) => i === j ? weight(i) : z);
}

/** A well-conditioned matrix with a random pattern. */
export function general(source: Source): Matrix {
  return barelyDominant(scattered(source));
}

/** The same, but Hermitian positive definite. */
export function definite(source: Source): Matrix {
  const half = scattered(source);
  return barelyDominant(sum(half, adjoint(half)));
}

/** Diffusion on a mesh four points wide, with a `drift` that makes it nonsymmetric. */
export function mesh({ n, dtype }: Source, drift: number): Matrix {
  return tabulate(n, n, dtype, (i, j) => {
    const gap = Math.abs(i - j), linked = gap === 4 || (gap === 1 && i >> 2 === j >> 2);
    return i === j ? 4 : linked ? { re: -1 + drift * Math.sign(j - i), im: (j - i) / 50 } : 0;
  });
}

/** A with a right-hand side on its own scale. */
export function systemOf(a: Matrix, source: Source): SparseSystem {
  return { a: SparseMatrix.from(a), b: product(a, gaussian(source, a.cols, 1)) };
}

/** A, known only by its products. */
export function operatorOf(a: HostMatrix): LinearOperator {
  const { rows, cols, dtype } = a, whole = a.toDense(), back = adjoint(whole);
  return {
    rows,
    cols,
    dtype,
    multiply: (x) => product(whole, x),
    multiplyAdjoint: (x) => product(back, x),
  };
}

/** A system that is written out in full. */
export function instance(a: Matrix, b: number[]): SparseSystem {
  return { a: SparseMatrix.from(a), b: Matrix.from(b) };
}
