/** The principal square root and logarithm, against known answers. */

import { SingularMatrixError } from "../../../matrix/errors.ts";
import type { Complex } from "../../../matrix/types.ts";
import { asComplex, modulus, scaled, sum, tabulate } from "../../arithmetic/algebra.ts";
import { residual } from "../../arithmetic/residuals.ts";
import type { Source } from "../../generators/matrices.ts";
import { fixed, type Kinds, refused, type Routine, routine } from "../routine.ts";
import { instance, invalidKinds } from "./exponential.ts";
import { forwardError, fromPolar, hermitian, type Known, similar } from "./similar.ts";

type Scalar = (z: Complex) => Complex;

const sqrt: Scalar = (z) =>
  z.im === 0 && z.re < 0
    ? { re: 0, im: Math.sqrt(-z.re) }
    : fromPolar(Math.sqrt(modulus(z)), Math.atan2(z.im, z.re) / 2);
const log: Scalar = (z) => ({ re: Math.log(modulus(z)), im: Math.atan2(z.im, z.re) });

/** Eigenvalues that keep away from 0, from 1 and from the negative axis. Every third is real. */
function offTheCut({ random }: Source): (k: number) => Complex {
  return (k) => fromPolar(random.uniform(2, 9), k % 3 === 2 ? 0 : random.uniform(-2.4, 2.4));
}

function spectra(f: Scalar): Kinds<Known> {
  const alternating = ({ random }: Source) => (k: number): number =>
    (k % 2 ? 1 : -1) * random.uniform(2, 9);
  return {
    "random": (source) => similar(source, offTheCut(source), f),
    "positive definite": (source) => hermitian(source, () => source.random.uniform(2, 9), f),
    "indefinite": (source) => hermitian(source, alternating(source), f),
    "negative eigenvalues and pairs": {
      dtypes: ["float64"],
      make(source): Known {
        const other = offTheCut(source);
        return similar(source, (k) => k % 2 ? other(k) : asComplex(-2 - 7 * k / source.n), f);
      },
    },
    "a repeated negative eigenvalue": {
      sizes: [3, 6],
      make: (source) => similar(source, (k) => asComplex(k < 2 ? -4 : 2 + k), f, 0),
    },
    ...invalidKinds,
  };
}

const roots: Kinds<Known> = {
  ...spectra(sqrt),
  "near overflow": (source) => {
    const { a, f } = similar(source, offTheCut(source), sqrt);
    return { a: scaled(a, 2 ** 1000), f: scaled(f, 2 ** 500) };
  },
  // A zero that rounding moves to ε has the root √ε.
  "semidefinite": (source) => ({ ...hermitian(source, (k) => k % 2 * k, sqrt), condition: 1e8 }),
  "whole numbers": fixed(2, instance("33 24; 48 57", "5 2; 4 7")),
  "Jordan block": fixed(3, instance("4 4 1; 0 4 4; 0 0 4", "2 1 0; 0 2 1; 0 0 2")),
  "half turn": fixed(2, instance("0 -2; 2 0", "1 -1; 1 1")),
  "zero": fixed(2, instance("0 0; 0 0", "0 0; 0 0")),
  "projector": fixed(3, instance("0 1 1; 0 1 1; 0 0 0", "0 1 1; 0 1 1; 0 0 0")),
  "nilpotent": refused(SingularMatrixError, instance("0 1; 0 0", "0"), { message: /square root/ }),
};

/** √A, whose eigenvalues lie in the right half-plane. */
export const sqrtm: Routine = routine({
  name: "sqrtm",
  operations: ["sqrtm"],
  flops: ({ n }) => 28 * n ** 3,
  maxSize: 70,
  kinds: roots,
  async check(implementation, known) {
    const x = await implementation.sqrtm(known.a);
    return { ...forwardError(known, x), "‖X² − A‖ / (n·ε·‖X‖²)": residual([x, x], [known.a]) };
  },
});

const logarithms: Kinds<Known> = {
  ...spectra(log),
  "near overflow": (source) => {
    const { a, f } = similar(source, offTheCut(source), log), { rows: n, dtype } = a;
    const shift = tabulate(n, n, dtype, (i, j) => i === j ? 1000 * Math.LN2 : 0);
    return { a: scaled(a, 2 ** 1000), f: sum(f, shift) };
  },
  ...Object.fromEntries([1e-6, 1e-3, 0.03, 0.2].map((radius) => [
    `within ${radius} of the identity`,
    (source: Source): Known => {
      const draw = (): Complex => {
        const { re, im } = fromPolar(radius, source.random.uniform(-3, 3));
        return { re: 1 + re, im };
      };
      return { ...similar(source, draw, log), condition: 1 / radius };
    },
  ])),
  "Jordan block": fixed(3, instance("1 1 0; 0 1 1; 0 0 1", "0 1 -0.5; 0 0 1; 0 0 0")),
  "quarter turn": fixed(2, instance("0 -1; 1 0", [[0, -Math.PI / 2], [Math.PI / 2, 0]])),
  "a large corner": fixed(
    2,
    instance("2 1e12; 0 3", [[Math.LN2, 1e12 * Math.log(1.5)], [0, Math.log(3)]], {
      entrywise: true,
    }),
  ),
  "singular": refused(SingularMatrixError, instance("1 2; 3 6", "0"), { message: /logarithm/ }),
  "semidefinite": refused(SingularMatrixError, instance("1 2; 2 4", "0"), { message: /logarithm/ }),
};

/** log A, whose eigenvalues have imaginary parts in (−π, π]. */
export const logm: Routine = routine({
  name: "logm",
  operations: ["logm"],
  flops: ({ n }) => 50 * n ** 3,
  maxSize: 70,
  kinds: logarithms,
  check: async (implementation, known) => forwardError(known, await implementation.logm(known.a)),
});
