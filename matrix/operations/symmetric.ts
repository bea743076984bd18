/** Hermitian eigenproblems. */

import { ArgumentError } from "../errors.ts";
import type { MatrixLike } from "../host.ts";
import type { Matrix } from "../matrix.ts";
import type { Triangle } from "../types.ts";
import type { Dense, Given, Input, Place, Returned, WithVectors } from "./results.ts";
import {
  type CallOptions,
  checkSquare,
  flag,
  hermitianTriangle,
  oneOf,
  rule,
  type Signature,
  size,
  triangle,
} from "./signature.ts";

/** The options of `tridiagonalize`. */
export interface TridiagonalizeOptions extends CallOptions {
  /** Whether to form Q. Default: true. */
  vectors?: boolean;
  /** The triangle that is read. Default: `lower`. */
  triangle?: Triangle;
}

/** A = Q·T·Qᴴ with T real, symmetric and tridiagonal. */
export interface Tridiagonalization<M = Matrix> {
  /** The n diagonal entries of T. */
  diagonal: Float64Array;
  /** The n − 1 entries beside them. */
  offDiagonal: Float64Array;
  /** Absent under `vectors: false`. */
  q?: M;
}

/** The options of `eigh`. */
export interface EighOptions<Input = MatrixLike> extends TridiagonalizeOptions {
  /** The positive definite matrix of a generalized problem. */
  b?: Input;
  /** 1: A·x = λ·B·x (the default). 2: A·B·x = λ·x. 3: B·A·x = λ·x. */
  type?: 1 | 2 | 3;
  /** Only the eigenvalues at the ascending positions [first, end). */
  indices?: readonly [first: number, end: number];
  /** Only the eigenvalues in (low, high]. */
  interval?: readonly [low: number, high: number];
}

/** Eigenvalues and eigenvectors of a Hermitian problem. */
export interface HermitianEigensystem<M = Matrix> {
  /** Ascending. */
  values: Float64Array;
  /** One column for each value. Absent under `vectors: false`. */
  vectors?: M;
}

function ascendingPair(test: (value: unknown) => boolean): (value: unknown) => boolean {
  return (pair) =>
    Array.isArray(pair) && pair.length === 2 && pair.every(test) && pair[0] <= pair[1];
}

/** The operations of this file, as they are called in the place `On`. */
export interface SymmetricCalls<On extends Place> {
  /** Reduces a Hermitian matrix to real tridiagonal form (sytrd, hetrd). */
  tridiagonalize<A extends Input, V extends boolean = true>(
    a: Given<On, A>,
    options?: TridiagonalizeOptions & { vectors?: V },
  ): Returned<On, WithVectors<Tridiagonalization<Dense<On, A>>, V>>;
  /** Solves a standard or generalized Hermitian eigenproblem (syevd, syevx, sygvx). */
  eigh<A extends Input, B extends Input = A, V extends boolean = true>(
    a: Given<On, A>,
    options?: EighOptions<Given<On, B>> & { vectors?: V },
  ): Returned<On, WithVectors<HermitianEigensystem<Dense<On, A, B>>, V>>;
}

/** The signatures of this file's operations. */
export const symmetricSignatures: Record<"tridiagonalize" | "eigh", Signature> = {
  tridiagonalize: {
    operands: ["a"],
    options: { vectors: flag, triangle },
    check: checkSquare,
    reads: hermitianTriangle,
  },
  eigh: {
    operands: ["a"],
    options: {
      vectors: flag,
      triangle,
      type: oneOf(1, 2, 3),
      indices: rule(
        "[first, end], whole numbers with first ≤ end",
        ascendingPair(Number.isInteger),
      ),
      interval: rule("[low, high] with low ≤ high", ascendingPair((x) => typeof x === "number")),
    },
    matrixOptions: ["b"],
    structured: ["a", "b"],
    reads: hermitianTriangle,
    check({ a, b }, options) {
      const { indices, interval } = options as EighOptions;
      checkSquare({ a });
      if (b && (b.rows !== a.rows || b.cols !== a.cols)) {
        throw new ArgumentError(`b must be ${size(a)} like a, but it is ${size(b)}.`);
      }
      if (indices && interval) throw new ArgumentError("Give indices or interval, not both.");
      if (indices && (indices[0] < 0 || indices[1] > a.rows)) {
        throw new ArgumentError(
          `indices [${indices.join(", ")}) must lie within [0, ${a.rows}), since a is ${size(a)}.`,
        );
      }
    },
  },
};
