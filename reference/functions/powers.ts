/** Whole powers, and the exponential by its series. */

import type { Matrix } from "../../matrix/matrix.ts";
import { finiteSolution, identity } from "../arithmetic/mod.ts";
import { factorLU, solveLU } from "../dense/lu.ts";
import { multiply } from "../dense/multiply.ts";
import { norm } from "../dense/norm.ts";
import { combine, finite, shifted } from "./combine.ts";

/** At a size of 1/2, the next term is below 1e-24. */
const TERMS = 20;

/** Aᵏ = (A·A)^(k/2), with one more factor if k is odd. */
export function power(a: Matrix, k: number): Matrix {
  const one = identity(a.rows, a.dtype);
  if (k < 0) return power(finiteSolution(solveLU(factorLU(a), one)), -k);
  if (k === 0) return one;
  const half = power(a, Math.floor(k / 2)), even = multiply(half, half);
  return finite("The power", k % 2 === 1 ? multiply(even, a) : even);
}

/** A size whose powers bound those of A from the sixth on. It may be far below ‖A‖. */
export function growthOf(a: Matrix): number {
  const square = multiply(a, a), cube = multiply(square, a);
  return Math.max(norm(cube, "one") ** (1 / 3), norm(multiply(square, square), "one") ** (1 / 4));
}

/** exp(A). */
export function expm(a: Matrix): Matrix {
  let halvings = 0;
  for (; !(growthOf(a) <= 0.5); halvings++) a = combine(0.5, a, 0, a);
  // E = exp(A) − I keeps what is small beside 1, and squares to 2·E + E².
  let e = a;
  for (let k = TERMS; k > 1; k--) e = combine(1, a, 1 / k, multiply(a, e));
  for (; halvings > 0 && growthOf(shifted(e, 1)) > 0.5; halvings--) {
    e = combine(2, e, 1, multiply(e, e));
  }
  let x = shifted(e, 1);
  for (; halvings > 0; halvings--) x = multiply(x, x);
  return finite("The exponential", x);
}
