/**
 * The matrix exponential: a Padé approximant of A/2ˢ, squared s times. The norms of powers of A
 * choose s, since ‖A‖ alone can ask for far too many squarings, and each of them loses accuracy.
 *
 * Al-Mohy and Higham, "A New Scaling and Squaring Algorithm for the Matrix Exponential".
 */

import type { Complex } from "../../matrix/types.ts";
import { addScaled, fill, materialize, scale } from "../blas/elementwise.ts";
import { multiply } from "../blas/multiply.ts";
import { norm } from "../blas/norm.ts";
import { copyModuli } from "../dense/columns.ts";
import { solveLU } from "../dense/lu/solve.ts";
import { factorRegular } from "../dense/solver.ts";
import { middleDiagonals } from "../eigen/nonsymmetric/spectrum.ts";
import { EPSILON, im, isZero, over, re, subtract, times } from "../kernels/scalar.ts";
import type { Tile } from "../kernels/tile.ts";
import type { OwnedView, View } from "../layout/view.ts";
import {
  addCombination,
  addToDiagonal,
  normOfProduct,
  product,
  replacing,
  vectorFor,
} from "./powers.ts";
import { exp, expm1 } from "./scalars.ts";
import { triangleHolding } from "./structure.ts";

/** For each degree, the largest ‖Aᵏ‖^(1/k) at which the approximant's backward error is below ε. */
const REACH: Readonly<Record<number, number>> = {
  3: 1.495585217958292e-2,
  5: 2.539398330063230e-1,
  7: 9.504178996162932e-1,
  9: 2.097847961257068,
  13: 4.25,
};

/** A matrix whose powers overflow is first scaled until its entries are below 2 to this power. */
const SAFE_EXPONENT = 64;

/** A new matrix that holds exp(A). It destroys `a`. Collective. */
export function exponential(a: OwnedView): OwnedView {
  if (a.empty) return a.share();
  const triangle = triangleHolding(a);
  if (triangle === "lower") {
    using upper = materialize(a.transposed);
    using result = exponential(upper);
    return materialize(result.transposed);
  }
  using band = triangle && middleDiagonals(a);
  let { x, squarings } = approximate(a);
  for (let left = squarings;; left--) {
    if (band) restoreDiagonals(band, 2 ** -left, x);
    if (left === 0) return x;
    x = replacing(x, product(x, x));
    a.rank.progress((8 + squarings - left) / (8 + squarings));
  }
}

/** X ≈ exp(A/2ˢ), and s. */
function approximate(a: View): { x: OwnedView; squarings: number } {
  const even = [product(a, a)];
  try {
    const plan = choose(a, even);
    if (plan) {
      const { degree, squarings } = plan, factor = 2 ** -squarings;
      scale(factor, a);
      even.forEach((power, k) => scale(factor ** (2 * k + 2), power));
      return { x: pade(degree, a, even), squarings };
    }
  } finally {
    for (const power of even) power[Symbol.dispose]();
  }
  const first = Math.ceil(Math.log2(Math.min(Number.MAX_VALUE, norm(a, "max")))) - SAFE_EXPONENT;
  scale(2 ** -first, a);
  const { x, squarings } = approximate(a);
  return { x, squarings: first + squarings };
}

/**
 * The cheapest degree and scaling, or nothing if a power overflows. It extends `even`, which holds
 * A², by A⁴ and A⁶ as they are needed. Norms are estimated only where their bounds do not settle it.
 */
function choose(a: View, even: OwnedView[]): { degree: number; squarings: number } | undefined {
  using moduli = new Moduli(a);
  const serves = (degree: number, size: number): boolean =>
    size <= REACH[degree] && moduli.extraSquarings(degree, 0) === 0;
  const n2 = norm(even[0], "one");
  if (serves(3, n2 ** (1 / 2))) return { degree: 3, squarings: 0 };
  even.push(product(even[0], even[0]));
  const n4 = norm(even[1], "one");
  if (serves(5, Math.max(n4 ** (1 / 4), (n4 * n2) ** (1 / 6)))) return { degree: 5, squarings: 0 };
  even.push(product(even[1], even[0]));
  const [, a4, a6] = even, d6 = norm(a6, "one") ** (1 / 6);
  const d8 = normOfProduct([a4, a4]) ** (1 / 8);
  let size = Math.max(d6, d8);
  for (const degree of [7, 9]) if (serves(degree, size)) return { degree, squarings: 0 };
  if (d6 > Math.max(d8, REACH[13])) {
    size = Math.min(size, Math.max(d8, normOfProduct([a4, a6]) ** (1 / 10)));
  }
  const least = Math.max(0, Math.ceil(Math.log2(size / REACH[13])));
  const squarings = least + moduli.extraSquarings(13, least);
  return squarings <= 2 * SAFE_EXPONENT ? { degree: 13, squarings } : undefined;
}

/** The norms of the powers of |A|, which bound the rounding errors in an approximant. */
class Moduli implements Disposable {
  readonly #a: View;
  #moduli: OwnedView | undefined;
  /** The column sums of the last power, over their largest. */
  #sums: OwnedView | undefined;
  /** log₂ ‖|A|ᵏ‖₁ for k = 0, 1, …. */
  readonly #logs: number[];

  constructor(a: View) {
    this.#a = a;
    this.#logs = [0];
  }

  /** The further squarings that bring the first term of the error at A/2ˢ below ε: ℓ in the paper. */
  extraSquarings(degree: number, s: number): number {
    let logCoefficient = -Math.log2(2 * degree + 1);
    for (let k = 1; k <= degree; k++) logCoefficient -= 2 * Math.log2(degree + k);
    const excess = (logNorm: number): number =>
      (logCoefficient + logNorm - this.#log(1) - Math.log2(EPSILON)) / (2 * degree) - s;
    const power = 2 * degree + 1, one = this.#log(1);
    if (one === -Infinity || excess(power * one) <= 0) return 0;
    return Math.max(0, Math.ceil(excess(this.#log(power))));
  }

  #log(power: number): number {
    const logs = this.#logs, a = this.#a;
    if (logs.length === 1) logs.push(Math.log2(norm(a, "one")));
    if (power < logs.length) return logs[power];
    if (!this.#moduli) {
      copyModuli(a.local, (this.#moduli = a.like(a.rows, a.cols, "float64")).local);
      fill(1, this.#sums = vectorFor(this.#moduli));
      logs.length = 1;
    }
    while (logs.length <= power) {
      const sums = vectorFor(this.#moduli);
      multiply(1, this.#moduli.transposed, this.#sums!, 0, sums);
      const largest = norm(this.#sums = replacing(this.#sums, sums), "max");
      if (largest > 0) a.rank.blas.divide(sums.local, largest);
      logs.push(logs.at(-1)! + Math.log2(largest));
    }
    return logs[power];
  }

  [Symbol.dispose](): void {
    this.#moduli?.[Symbol.dispose]();
    this.#sums?.[Symbol.dispose]();
  }
}

/** (V − U)⁻¹·(V + U), where U and V are the odd and the even part of the numerator. */
function pade(degree: number, a: View, even: View[]): OwnedView {
  const b = [1];
  for (let k = 1; k <= degree; k++) {
    b.push(b[k - 1] * (degree + 1 - k) / (k * (2 * degree + 1 - k)));
  }
  using a8 = degree === 9 ? product(even[1], even[1]) : undefined;
  const powers = a8 ? [...even, a8] : even;
  /** Σ b[first + 2k]·A²ᵏ */
  const polynomial = (first: number): OwnedView => {
    const weights = (from: number): number[] => powers.map((_, k) => b[from + 2 * k]);
    const sum = a.like();
    fill(0, sum);
    addToDiagonal(b[first], sum);
    addCombination(weights(first + 2), powers, sum);
    if (degree < 13) return sum;
    using high = a.like();
    fill(0, high);
    addCombination(weights(first + 8), powers, high);
    multiply(1, even[2], high, 1, sum);
    return sum;
  };
  let u = polynomial(1);
  u = replacing(u, product(a, u));
  using denominator = polynomial(0);
  using odd = u;
  const numerator = denominator.clone();
  addScaled(1, odd, numerator);
  addScaled(-1, odd, denominator);
  solveLU(denominator, factorRegular(denominator), numerator);
  return numerator;
}

/** Writes the diagonal and the superdiagonal of exp(factor·T) into `x`, from their formulas. */
function restoreDiagonals(t: Tile, factor: number, x: View): void {
  const entry = (i: number, j: number): Complex => {
    const value = t.get(i, j);
    return { re: re(value) * factor, im: im(value) * factor };
  };
  for (let k = 0; k < t.rows; k++) {
    if (x.owns(k, k)) x.set(k, k, exp(entry(k, k)));
    if (k === 0 || !x.owns(k - 1, k)) continue;
    // t·(eᵃ − eᵇ)/(a − b), from the one that is further right
    const [low, high] = [entry(k - 1, k - 1), entry(k, k)].sort((p, q) => p.re - q.re);
    const gap = subtract(low, high) as Complex;
    const slope = isZero(gap) ? 1 : over(expm1(gap), gap);
    x.set(k - 1, k, times(times(entry(k - 1, k), slope), exp(high)));
  }
}
