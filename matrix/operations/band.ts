/** The options and errors that concern band matrices alone. */

import { ArgumentError, SingularMatrixError } from "../errors.ts";
import { oneOf, type Rule } from "./signature.ts";

/** How a grid factors a band matrix. */
export type BandMethod = "auto" | "divide-and-conquer" | "two-sided" | "systolic" | "cyclic";

/** The options that concern band matrices. Other storage ignores them. */
export interface BandOptions {
  /** Default: `auto`, a choice by time and memory. */
  method?: BandMethod;
}

/** The rules for `BandOptions`. */
export const bandRules: Readonly<Record<string, Rule>> = {
  method: oneOf("auto", "divide-and-conquer", "two-sided", "systolic", "cyclic"),
};

/** Refuses a method that cannot serve a matrix of the kind that is assumed. */
export function checkBandMethod(method: BandMethod | undefined, assume: string | undefined): void {
  if (method === "cyclic" && assume === "positive-definite") {
    throw new ArgumentError(
      'The method "cyclic" is an LU factorization. For a positive definite matrix, choose ' +
        '"systolic" or another method.',
    );
  }
  if (method !== "systolic" || assume === "positive-definite") return;
  throw new ArgumentError(
    'The method "systolic" is a Cholesky factorization. Pass { assume: "positive-definite" } to ' +
      "solve if the matrix is, or choose another method.",
  );
}

/** The error for a zero pivot in row `index` of a matrix that was taken as diagonally dominant. */
export function zeroPivotWithoutPivoting(index: number): SingularMatrixError {
  return new SingularMatrixError(
    `Pivot ${index} (counted from 0) is exactly zero, so the matrix is singular or not diagonally ` +
      'dominant. Leave out { assume: "diagonally-dominant" } to solve with pivoting.',
    { info: index + 1 },
  );
}
