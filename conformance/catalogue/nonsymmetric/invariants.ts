/** Checks of eigenvalues that hold however ill-conditioned those are. */

import type { Matrix } from "../../../matrix/matrix.ts";
import type { Complex } from "../../../matrix/types.ts";
import {
  demand,
  diagonal,
  entryOf,
  mapEntries,
  modulus,
  normFrobenius,
  normMax,
  product,
} from "../../arithmetic/algebra.ts";
import { matched } from "../../arithmetic/relative.ts";
import { ratio, ROUNDOFF, worst } from "../../arithmetic/residuals.ts";
import type { Ratios } from "../routine.ts";
import type { Problem } from "./problems.ts";

/** The sum of the diagonal. */
export function trace(a: Matrix): Complex {
  return total(Array.from({ length: a.rows }, (_, k) => entryOf(a, k, k)));
}

/** The sum of complex numbers. */
export function total(values: readonly Complex[]): Complex {
  return values.reduce((x, y) => ({ re: x.re + y.re, im: x.im + y.im }), { re: 0, im: 0 });
}

/** |x − y|. */
export function distance(x: Complex, y: Complex): number {
  return Math.hypot(x.re - y.re, x.im - y.im);
}

/** The largest |tr Aᵏ − tr Bᵏ| / (k·n·ε·‖A‖ᵏ) for k up to 3: similar matrices have the same traces. */
export function sameTraces(a: Matrix, b: Matrix): number {
  const largest = normMax(a) || 1;
  const [x, y] = [a, b].map((m) =>
    mapEntries(m, ({ re, im }) => ({ re: re / largest, im: im / largest }))
  );
  const size = normFrobenius(x);
  return worst([1, 2, 3].map((k) => {
    const [p, q] = [x, y].map((m) => trace(product(...new Array<Matrix>(k).fill(m))));
    return ratio(distance(p, q), k * a.rows * ROUNDOFF * size ** k);
  }));
}

/** That `values` are the eigenvalues, each as often as it should be. */
export function checkValues({ a, spectrum, condition = 1 }: Problem, values: Complex[]): Ratios {
  demand(values.length === a.rows, `${values.length} eigenvalues, not ${a.rows}`);
  const ratios = { "|tr Aᵏ − Σ λᵏ| / (k·n·ε·‖A‖ᵏ)": sameTraces(a, diagonal(values)) };
  if (!spectrum) return ratios;
  const allowance = condition * a.rows * ROUNDOFF * worst(spectrum.map(modulus));
  const errors = matched(values, spectrum).map((z, k) =>
    ratio(distance(z, spectrum[k]), allowance)
  );
  return { ...ratios, "|λ − exact| / (κ·n·ε·max|λ|)": worst(errors) };
}
