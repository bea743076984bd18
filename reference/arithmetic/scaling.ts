/** Scaling by powers of two, which is exact. */

import { ArgumentError } from "../../matrix/errors.ts";
import { Matrix } from "../../matrix/matrix.ts";
import type { Complex } from "../../matrix/types.ts";
import { times } from "./scalar.ts";

/** The power of two nearest to the largest number in `a`, kept safe to divide by. */
export function magnitude(a: Matrix): number {
  const largest = a.data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return largest === 0 ? 1 : 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(largest))));
}

/** factor·A. Throws if that overflows. */
export function scaled(a: Matrix, factor: number): Matrix {
  const data = a.data.map((x) => x * factor);
  if (!data.every(Number.isFinite)) {
    throw new ArgumentError("The result overflows the range of doubles. Rescale the matrix.");
  }
  return new Matrix(a.rows, a.cols, { dtype: a.dtype, data });
}

/** x·up / down for two powers of two, whose quotient may be beyond the doubles. */
export function rescaled(x: Complex, up: number, down: number): Complex {
  const quotient = up / down;
  return quotient > 0 && quotient < Infinity ? times(x, quotient) : times(times(x, up), 1 / down);
}
