/** The options and results that concern the factors of a `SparseMatrix` alone. */

import { ArgumentError } from "../errors.ts";
import type { SparseMatrix } from "../sparse.ts";
import type { Shape, StorageKind } from "../types.ts";
import { flag, oneOf, type Rule, size } from "./signature.ts";

/** A way to order the unknowns so that the factors stay sparse. */
export type Ordering = "minimum-degree" | "nested-dissection";

/** The options that concern sparse matrices. Other storage ignores them. */
export interface SparseOptions {
  /** Default: `auto`, which takes sparse, band or dense factors, whichever cost least. */
  storage?: "auto" | "sparse";
  /** The ordering of sparse factors. Default: `auto`, a choice by fill. */
  ordering?: Ordering | "auto";
  /**
   * Whether the error of a singular or indefinite matrix has its `info`, which counts in the given
   * order of the rows. Sparse factors have another order, so it costs more factorizations.
   * Default: true.
   */
  info?: boolean;
}

/** The rules for `SparseOptions`. */
export const sparseRules: Readonly<Record<string, Rule>> = {
  storage: oneOf("auto", "sparse"),
  ordering: oneOf("auto", "minimum-degree", "nested-dissection"),
  info: flag,
};

/** How a grid factored a `SparseMatrix`. */
export interface FactorPlan {
  /** How the factors are stored. */
  storage: "sparse" | "band" | "dense";
  /** The ordering, if they are sparse. */
  ordering?: Ordering;
  /** The entries of L, or of L and U, with the zeros among them that are stored. */
  entries: number;
  /** The real floating-point operations of the factorization. */
  flops: number;
}

/** The factors of P·A·Q = L·U. After Cholesky's method, U is Lᴴ and the permutations are equal. */
export interface SparseFactors<S = SparseMatrix> {
  /** Lower triangular. After LU its diagonal is stored, and holds ones. */
  l: S;
  /** Upper triangular. */
  u: S;
  /** Row i of L·U is row `rowPermutation[i]` of A. */
  rowPermutation: Int32Array;
  /** Column j of L·U is column `columnPermutation[j]` of A. */
  columnPermutation: Int32Array;
}

/** Throws unless the argument `a` of `refactor` is sparse, and has the shape of the `first` matrix. */
export function checkRefactored(a: Shape & { kind: StorageKind }, first: Shape): void {
  if (a.kind === "sparse" && size(a) === size(first)) return;
  throw new ArgumentError(
    `refactor needs a ${size(first)} SparseMatrix, not a ${size(a)} ${a.kind} matrix.`,
  );
}

/** The error for an entry at (`i`, `j`) that the matrix of the first factorization did not store. */
export function outsidePattern(i: number, j: number): ArgumentError {
  return new ArgumentError(
    `Entry (${i}, ${j}) of a is outside the pattern that was factored first. Factor a afresh, or ` +
      "store a zero there in the first matrix.",
  );
}
