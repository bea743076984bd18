/** The singular value decomposition. */

import type { Matrix } from "../matrix.ts";
import type { Dense, Given, Input, Place, Returned, WithVectors } from "./results.ts";
import { type CallOptions, oneOf, type Signature } from "./signature.ts";

/** The options of `svd`. */
export interface SVDOptions extends CallOptions {
  /** min(m, n) columns of U and V (the default), all of their columns, or none. */
  vectors?: "thin" | "full" | "none";
}

/** A = U·diag(s)·Vᴴ. */
export interface SVD<M = Matrix> {
  /** The left singular vectors. Absent under `vectors: "none"`. */
  u?: M;
  /** The singular values, descending. */
  s: Float64Array;
  /** The right singular vectors. Absent under `vectors: "none"`. */
  v?: M;
}

/** The operations of this file, as they are called in the place `On`. */
export interface SVDCalls<On extends Place> {
  /** The singular value decomposition (gesdd). */
  svd<A extends Input, V extends SVDOptions["vectors"] = "thin">(
    a: Given<On, A>,
    options?: SVDOptions & { vectors?: V },
  ): Returned<On, WithVectors<SVD<Dense<On, A>>, V>>;
}

/** The signature of `svd`. */
export const svdSignatures: Record<"svd", Signature> = {
  svd: { operands: ["a"], options: { vectors: oneOf("thin", "full", "none") }, structured: [] },
};
