/** Adding, transposing and slicing. */

import { ArgumentError } from "../errors.ts";
import { checkRange, type SliceRanges } from "../ranges.ts";
import { isComplex } from "../scalars.ts";
import type { Scalar } from "../types.ts";
import type { Dense, Given, Input, Place, Returned } from "./results.ts";
import { type CallOptions, flag, rule, type Signature, size } from "./signature.ts";

/** The options of `add`. */
export interface AddOptions<S extends Scalar = Scalar> extends CallOptions {
  /** Multiplies A. Default: 1. */
  alpha?: S;
  /** Multiplies B. Default: 1. */
  beta?: S;
}

/** The options of `transpose`. */
export interface ConjugateOptions extends CallOptions {
  /** Gives Aᴴ in place of Aᵀ. */
  conjugate?: boolean;
}

/** The options of `slice`. */
export interface SliceOptions extends CallOptions, SliceRanges {}

const scalar = rule(
  "a finite number or { re, im }",
  (value) => (isComplex(value) ? [value.re, value.im] : [value]).every(Number.isFinite),
);

/** The operations of this file, as they are called in the place `On`. */
export interface ArrangeCalls<On extends Place> {
  /** α·A + β·B (geadd). */
  add<A extends Input, B extends Input, S extends Scalar = number>(
    a: Given<On, A>,
    b: Given<On, B>,
    options?: AddOptions<S>,
  ): Returned<On, Dense<On, A, B | S[]>>;
  /** Aᵀ, or Aᴴ (tran). */
  transpose<A extends Input>(
    a: Given<On, A>,
    options?: ConjugateOptions,
  ): Returned<On, Dense<On, A>>;
  /** A copy of a block of A (lacpy). */
  slice<A extends Input>(a: Given<On, A>, options?: SliceOptions): Returned<On, Dense<On, A>>;
}

/** The signatures of this file's operations. */
export const arrangeSignatures: Record<"add" | "transpose" | "slice", Signature> = {
  add: {
    operands: ["a", "b"],
    options: { alpha: scalar, beta: scalar },
    structured: [],
    check({ a, b }) {
      if (a.rows === b.rows && a.cols === b.cols) return;
      throw new ArgumentError(`Cannot add ${size(a)} and ${size(b)}: the shapes must match.`);
    },
  },
  transpose: { operands: ["a"], options: { conjugate: flag }, structured: [] },
  slice: {
    operands: ["a"],
    options: { rows: () => {}, cols: () => {} },
    structured: [],
    check({ a }, { rows, cols }) {
      checkRange("rows", rows, a.rows);
      checkRange("cols", cols, a.cols);
    },
  },
};
