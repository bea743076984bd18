/** Badly scaled matrices whose every eigenvalue is known, and which balancing lets LAPACK find. */

import type { Matrix } from "../../../matrix/matrix.ts";
import type { Complex } from "../../../matrix/types.ts";
import {
  applyTranspose,
  asComplex,
  entryOf,
  mapEntries,
  modulus,
  tabulate,
} from "../../arithmetic/algebra.ts";
import {
  geometric,
  literal,
  scaleLines,
  type Source,
  withSpectrum,
} from "../../generators/matrices.ts";
import { fixed, type Kind, type Kinds } from "../routine.ts";
import { distance } from "./invariants.ts";
import { drawSpectrum } from "./problems.ts";

/** A matrix whose eigenvalues are each known to a small relative error. */
export interface ScaledProblem {
  readonly a: Matrix;
  /** The eigenvalues, in any order. None is zero. */
  readonly spectrum: readonly Complex[];
  /** How many times n·ε·|λ| each may be off. */
  readonly condition: number;
}

const times = (x: Complex, y: Complex): Complex => ({
  re: x.re * y.re - x.im * y.im,
  im: x.re * y.im + x.im * y.re,
});

/** The coefficients of Π (x − root), the leading one first. */
function polynomial(roots: readonly Complex[]): Complex[] {
  return roots.reduce((lower, root) =>
    [...lower, asComplex(0)].map(({ re, im }, k) => {
      const term = k === 0 ? asComplex(0) : times(root, lower[k - 1]);
      return { re: re - term.re, im: im - term.im };
    }), [asComplex(1)]);
}

/**
 * The matrix with the negated coefficients in its first row and ones below the diagonal. The
 * condition is that of the roots under relative changes to the coefficients.
 */
export function companionOf(
  spectrum: readonly Complex[],
  dtype: Source["dtype"] = "float64",
): ScaledProblem {
  const n = spectrum.length, c = polynomial(spectrum);
  const a = tabulate(
    n,
    n,
    dtype,
    (i, j) => i === 0 ? times(c[j + 1], asComplex(-1)) : Number(i === j + 1),
  );
  // Σ |cₖ|·|λ|ⁿ⁻ᵏ / |λ·p′(λ)|, with the first factor at its bound Π (|λ| + |root|).
  const conditions = spectrum.map((z, k) =>
    spectrum.reduce(
      (all, root, l) =>
        all * (modulus(z) + modulus(root)) / (l === k ? modulus(z) : distance(z, root)),
      1,
    )
  );
  return { a, spectrum, condition: Math.max(1, ...conditions) };
}

/**
 * The roots −1, −1/ratio, −1/ratio², …, turned a little if the source is complex. The QR iteration
 * loses more than their condition says. `loss` is what brings LAPACK's geev to a ratio of 6 or less.
 */
function spreadRoots({ n, dtype }: Source, ratio: number, loss: number): ScaledProblem {
  const turn = dtype === "float64" ? 0 : 0.5;
  const roots = Array.from(
    { length: n },
    (_, k) => ({ re: -(ratio ** -k), im: turn * ratio ** -k }),
  );
  const problem = companionOf(roots, dtype);
  return { ...problem, condition: loss * problem.condition };
}

/** The poles of a Butterworth filter: evenly spaced on the left half of a circle. */
function butterworth(cutoff: number): Kind<ScaledProblem> {
  const make = ({ n, dtype }: Source): ScaledProblem =>
    companionOf(
      Array.from({ length: n }, (_, k) => {
        const angle = Math.PI * (k - (n - 1) / 2) / n;
        return { re: -cutoff * Math.cos(angle), im: cutoff * Math.sin(angle) };
      }),
      dtype,
    );
  return { sizes: [4, 7], make };
}

function reversed(problem: ScaledProblem): ScaledProblem {
  const { a } = problem, last = a.rows - 1;
  return { ...problem, a: mapEntries(a, (_, i, j) => entryOf(a, last - i, last - j)) };
}

/** D·A·D⁻¹, where A is well-conditioned and its eigenvalues have moduli near one. */
function similarity(source: Source): ScaledProblem {
  const { n, random } = source, grades = geometric(n, 1e60);
  const spectrum = drawSpectrum(
    source,
    () => ({ re: random.pick([-1, 1]) * random.uniform(0.5, 1), im: random.uniform() }),
  );
  const d = random.permutation(n).map((k) => grades[k]);
  return {
    a: scaleLines(withSpectrum(source, spectrum, 3), d, d.map((x) => 1 / x)),
    spectrum,
    condition: 10,
  };
}

/** The problems, the typical one first. */
export const scaledKinds: Kinds<ScaledProblem> = {
  "scaled similarity": similarity,
  "roots 1e4 apart": { sizes: [4, 6], make: (source) => spreadRoots(source, 1e4, 400) },
  "roots 10 apart": { sizes: [7, 10], make: (source) => spreadRoots(source, 10, 1) },
  "large roots": { sizes: [3, 5], make: (source) => spreadRoots(source, 1e-6, 1e4) },
  "large roots reversed": fixed(3, (source) => reversed(spreadRoots(source, 1e-6, 1e6))),
  "spread roots transposed": {
    sizes: [5],
    make(source) {
      const problem = spreadRoots(source, 1e3, 10);
      return { ...problem, a: applyTranspose(problem.a, "transpose") };
    },
  },
  "low-pass at 1e-5": butterworth(1e-5),
  "low-pass at 1e6": butterworth(1e6),
  "one huge root": fixed(3, () => ({
    a: literal("1.25e17 5 -12.5; 1 0 0; 0 1 0"),
    spectrum: [1.25e17, 1e-8 - 2e-17, -1e-8 - 2e-17].map(asComplex),
    condition: 1,
  })),
};
