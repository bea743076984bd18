/** Errors in each value beside that value itself. A small error in norm can hide a large one of these. */

import type { Complex, Scalar } from "../../matrix/types.ts";
import { asComplex, demand, modulus } from "./algebra.ts";
import { ratio, ROUNDOFF, worst } from "./residuals.ts";

function relativeError(value: Scalar, expected: Scalar): number {
  const x = asComplex(value), y = asComplex(expected);
  return ratio(Math.hypot(x.re - y.re, x.im - y.im), modulus(y));
}

/** max |valuesₖ − expectedₖ| / (n·ε·|expectedₖ|). */
export function relativeAgreement(
  values: ArrayLike<Scalar>,
  expected: ArrayLike<Scalar>,
  n: number,
): number {
  demand(values.length === expected.length, `${values.length} values, not ${expected.length}`);
  return worst(
    Array.from(expected, (wanted, k) => ratio(relativeError(values[k], wanted), n * ROUNDOFF)),
  );
}

/** `values` in the order of `expected`: each of those takes the nearest that is left. */
export function matched(values: readonly Complex[], expected: readonly Complex[]): Complex[] {
  demand(values.length === expected.length, `${values.length} values, not ${expected.length}`);
  const left = values.slice();
  return expected.map(({ re, im }) => {
    const distance = (z: Complex): number => Math.hypot(z.re - re, z.im - im);
    return left.sort((x, y) => distance(y) - distance(x)).pop()!;
  });
}
