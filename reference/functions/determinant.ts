/** The determinant, as the product of the pivots. */

import type { Matrix } from "../../matrix/matrix.ts";
import type { LogDeterminant } from "../../matrix/operations/mod.ts";
import type { Complex, Scalar } from "../../matrix/types.ts";
import { abs, abs1, at, build, isZero, mul, phase, times, ZERO } from "../arithmetic/mod.ts";
import { factorLU } from "../dense/lu.ts";
import { norm } from "../dense/norm.ts";
import { parity } from "../dense/square.ts";

/** det A = fraction·2^exponent, where the fraction is zero or near one. */
function split(a: Matrix): { fraction: Complex; exponent: number } {
  const shrink = norm(a, "max") > 2 ** 1000 ? 20 : 0;
  const unit = build(a.rows, a.cols, a.dtype, (i, j) => times(at(a, i, j), 2 ** -shrink));
  const { u, permutation } = factorLU(unit, true);
  let fraction = parity(permutation), exponent = shrink * a.rows;
  const nearOne = (x: Complex): Complex => {
    const own = Math.max(-1000, Math.round(Math.log2(abs1(x))));
    exponent += own;
    return times(x, 2 ** -own);
  };
  for (let k = 0; k < a.rows; k++) {
    if (isZero(at(u, k, k))) return { fraction: ZERO, exponent: 0 };
    fraction = nearOne(mul(fraction, nearOne(at(u, k, k))));
  }
  return { fraction, exponent };
}

function typed(a: Matrix, { re, im }: Complex): Scalar {
  return a.dtype === "float64" ? re : { re, im };
}

/** det A. */
export function det(a: Matrix): Scalar {
  const { fraction, exponent } = split(a), half = Math.max(-1000, Math.min(1000, exponent / 2));
  return typed(a, times(times(fraction, 2 ** Math.floor(half)), 2 ** Math.ceil(half)));
}

/** det A = sign·exp(log). */
export function logDeterminant(a: Matrix): LogDeterminant {
  const { fraction, exponent } = split(a);
  return {
    sign: typed(a, isZero(fraction) ? ZERO : phase(fraction)),
    log: Math.log(abs(fraction)) + exponent * Math.LN2,
  };
}
