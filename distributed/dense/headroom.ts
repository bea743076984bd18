/** Exact scaling that keeps sums of a matrix's entries clear of overflow and of subnormal numbers. */

import { scale } from "../blas/elementwise.ts";
import { norm } from "../blas/norm.ts";
import type { View } from "../layout/view.ts";

/** Above this, a sum of as many entries as a line can have may overflow. */
const HUGE = 2 ** 990;
/** Below this, products of a few entries underflow. */
const TINY = 2 ** -200;

/**
 * The power of two by which to scale a matrix with this largest entry. A huge one shrinks no more
 * than it must, so that its smallest entries survive.
 */
export function headroomFor(largest: number): number {
  if (largest > HUGE) return 2 ** -34;
  return largest > 0 && largest < TINY ? 2 ** Math.min(1022, -Math.round(Math.log2(largest))) : 1;
}

/** Scales `a` by `headroomFor` its largest entry, and returns that factor. Collective. */
export function makeHeadroom(a: View): number {
  const factor = headroomFor(norm(a, "max"));
  scale(factor, a);
  return factor;
}

/** A = A·`up` / `down` for two powers of two, whose quotient may be beyond the doubles. */
export function scaleByQuotient(up: number, down: number, a: View): void {
  const quotient = up / down, whole = quotient > 0 && quotient < Infinity;
  for (const factor of whole ? [quotient] : [up, 1 / down]) scale(factor, a);
}
