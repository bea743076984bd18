/** Products and norms. */

import { ArgumentError } from "../errors.ts";
import type { Transpose } from "../types.ts";
import type { Dense, Given, Input, Place, Returned } from "./results.ts";
import { type CallOptions, oneOf, type Signature, size, transpose, under } from "./signature.ts";

/** What a routine for `norm` receives. */
export interface NormRequest {
  /** The norm that was asked for. */
  kind: NormKind | SingularNormKind;
}

/** The options of `multiply`. */
export interface MultiplyOptions extends CallOptions {
  /** Applied to the first factor. */
  transposeA?: Transpose;
  /** Applied to the second factor. */
  transposeB?: Transpose;
}

/** The largest column sum, the largest row sum, the root of the sum of squares, the largest entry. */
export type NormKind = "one" | "infinity" | "frobenius" | "max";

/** The largest singular value, and the sum of all. */
export type SingularNormKind = "two" | "nuclear";

/** Whether a norm needs the singular values. */
export function isSingularNorm(kind: NormKind | SingularNormKind): kind is SingularNormKind {
  return kind === "two" || kind === "nuclear";
}

const normKind = oneOf("one", "infinity", "frobenius", "max", "two", "nuclear");

/** The operations of this file, as they are called in the place `On`. */
export interface BasicCalls<On extends Place> {
  /** op(A)·op(B) (gemm). */
  multiply<A extends Input, B extends Input>(
    a: Given<On, A>,
    b: Given<On, B>,
    options?: MultiplyOptions,
  ): Returned<On, Dense<On, A, B>>;
  /** A norm of A (lange). Default: `frobenius`. */
  norm(
    a: Given<On, Input>,
    kind?: NormKind | SingularNormKind,
    options?: CallOptions,
  ): Returned<On, number>;
}

/** The signatures of this file's operations. */
export const basicSignatures: Record<"multiply" | "norm", Signature> = {
  multiply: {
    operands: ["a", "b"],
    options: { transposeA: transpose, transposeB: transpose },
    structured: ["a", "b"],
    sparse: true,
    check({ a, b }, { transposeA, transposeB }) {
      const left = under(transposeA, a);
      const right = under(transposeB, b);
      if (left.cols !== right.rows) {
        throw new ArgumentError(
          `Cannot multiply ${size(left)} by ${size(right)}: the columns of the first factor must ` +
            "match the rows of the second.",
        );
      }
    },
  },
  norm: {
    operands: ["a"],
    parameters: { kind: (kind, name) => normKind(kind === undefined ? "frobenius" : kind, name) },
    check: (_, options) => void (options.kind ??= "frobenius"),
    sparse: true,
  },
};
