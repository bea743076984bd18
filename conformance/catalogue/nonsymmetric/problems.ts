/** The kinds of general square matrix, with their eigenvalues where those are known. */

import { ArgumentError } from "../../../matrix/errors.ts";
import type { Matrix } from "../../../matrix/matrix.ts";
import type { Complex } from "../../../matrix/types.ts";
import { reference } from "../../../reference/mod.ts";
import {
  adjoint,
  asComplex,
  mapEntries,
  product,
  scaled,
  tabulate,
} from "../../arithmetic/algebra.ts";
import { deficientKinds, extremeKinds, notFiniteKinds, notSquare } from "../../generators/kinds.ts";
import {
  gaussian,
  geometric,
  hermitianWithSpectrum,
  literal,
  scaleLines,
  type Source,
  unitary,
  withSpectrum,
} from "../../generators/matrices.ts";
import { fixed, type Kind, type Kinds, mapKinds, refused } from "../routine.ts";

/** A matrix and what is known of its eigenproblem. */
export interface Problem {
  readonly a: Matrix;
  /** The eigenvalues, in any order. */
  readonly spectrum?: readonly Complex[];
  /** How many times n·ε·max|λ| they may be off. Default: 1. */
  readonly condition?: number;
  /** Whether the eigenvectors must come out orthonormal. */
  readonly orthonormal?: boolean;
}

/** The condition that stands for eigenvalues given to eight decimals. */
const EIGHT_DECIMALS = 1e6;

const reals = (...values: number[]): Complex[] => values.map(asComplex);

/** The n-th roots of radiusⁿ. */
function roots(n: number, radius = 1): Complex[] {
  return Array.from({ length: n }, (_, k) => ({
    re: radius * Math.cos(2 * Math.PI * k / n),
    im: radius * Math.sin(2 * Math.PI * k / n),
  }));
}

/** Random eigenvalues that a matrix of the source's type can have, each drawn by `draw`. */
export function drawSpectrum({ n, dtype, random }: Source, draw: () => Complex): Complex[] {
  const values: Complex[] = [];
  while (values.length < n) {
    const { re, im } = draw();
    if (dtype === "complex128") values.push({ re, im });
    else if (values.length + 1 < n && random.below(3) > 0) values.push({ re, im }, { re, im: -im });
    else values.push({ re, im: 0 });
  }
  return values;
}

function known(source: Source): Required<Omit<Problem, "orthonormal">> {
  const spectrum = drawSpectrum(source, () => source.random.scalar("complex128"));
  return { a: withSpectrum(source, spectrum), spectrum, condition: 100 };
}

/** The companion matrix of xⁿ − constant. Its eigenvalues all have one modulus. */
function companion({ n, dtype }: Source, constant: number): Problem {
  const a = tabulate(
    n,
    n,
    dtype,
    (i, j) => i === j + 1 ? 1 : i === 0 && j === n - 1 ? constant : 0,
  );
  return { a, spectrum: roots(n, constant ** (1 / n)), condition: constant };
}

/** Blocks [0 1; 1 0] in a ring of weak links, on which the standard shifts make no progress. */
function stalling({ n, dtype }: Source): Problem {
  const link = 0.001;
  const a = tabulate(n, n, dtype, (i, j) => (i ^ 1) === j ? 1 : i === (j + 1) % n ? link : 0);
  const spectrum = roots(n / 2, link).flatMap((w) => {
    const length = Math.sqrt(Math.hypot(1 + w.re, w.im)), angle = Math.atan2(w.im, 1 + w.re) / 2;
    return [length, -length].map((r) => ({ re: r * Math.cos(angle), im: r * Math.sin(angle) }));
  });
  return { a, spectrum };
}

function jordan({ n, dtype }: Source): Matrix {
  return tabulate(n, n, dtype, (i, j) => i === j || i === j + 1 ? 1 : 0);
}

/** Entries ±10^U(−300, 300), of which this share is kept. */
function wild({ n, dtype, random }: Source, density: number): Problem {
  const part = (): number => random.pick([-1, 1]) * 10 ** random.uniform(-300, 300);
  return {
    a: tabulate(n, n, dtype, () => random.uniform(0, 1) < density ? { re: part(), im: part() } : 0),
  };
}

function extremeInstance(factor: number): Kind<Problem> {
  return fixed(3, () => ({
    a: scaled(literal("1 2 3; 0 4 5; 1 0 6"), factor),
    spectrum: reals(...[7.04096459, 2.87053872, 1.08849669].map((value) => value * factor)),
    condition: EIGHT_DECIMALS,
  }));
}

/** Input that every routine of the family must refuse. */
export const refusedKinds: Kinds<{ a: Matrix }> = mapKinds({
  ...notFiniteKinds(gaussian),
  "a row of NaN": refused(ArgumentError, () => literal("0 0; NaN NaN"), { message: /\(1, 0\)/ }),
  "not square": notSquare,
}, (a) => ({ a }));

/** Matrices whose eigenvalues a backward stable method finds without balancing. */
export const problemKinds: Kinds<Problem> = {
  "random": (source) => ({ a: gaussian(source) }),
  "many windows": {
    sizes: [131],
    level: "exhaustive",
    make: (source) => ({ a: gaussian(source) }),
  },
  "known spectrum": known,
  "Hermitian": (source) => {
    const values = Array.from({ length: source.n }, () => source.random.normal());
    return { a: hermitianWithSpectrum(source, values), spectrum: reals(...values) };
  },
  "unitary": (source) => ({ a: unitary(source) }),
  "skew": (source) => {
    const g = gaussian(source);
    return { a: mapEntries(g, (x, i, j) => i === j ? 0 : i < j ? x : -asComplex(g.get(j, i)).re) };
  },
  "graded": (source) => {
    const grades = geometric(source.n, 1e10);
    return { a: scaleLines(gaussian(source), grades, grades) };
  },
  "sparse": (source) => ({
    a: mapEntries(gaussian(source), (x) => source.random.below(source.n) < 2 ? x : 0),
  }),
  "permuted triangle": (source) => {
    const order = source.random.permutation(source.n);
    return { a: mapEntries(gaussian(source), (x, i, j) => order[i] <= order[j] ? x : 0) };
  },
  "cyclic permutation": { sizes: [2, 5, 16], make: (source) => companion(source, 1) },
  "companion": { sizes: [10, 21], make: (source) => companion(source, 1.7748) },
  "stalling shifts": { sizes: [8, 14], make: stalling },
  "Jordan block": { sizes: [2, 23], make: (source) => ({ a: jordan(source) }) },
  "hidden Jordan block": (source) => {
    const q = unitary(source);
    return { a: product(q, jordan(source), adjoint(q)) };
  },
  "zero blocks": {
    sizes: [3, 8],
    make: ({ n, dtype }) => ({
      a: tabulate(n, n, dtype, (i, j) => i + j === 0 ? 0.01 : 0),
      spectrum: reals(0.01, ...new Array(n - 1).fill(0)),
      condition: 0,
      orthonormal: true,
    }),
  },
  ...mapKinds({ ...deficientKinds, ...extremeKinds(gaussian) }, (a) => ({ a })),
  "times 1e200": extremeInstance(1e200),
  "times 1e-200": extremeInstance(1e-200),
  "600 orders of magnitude": { sizes: [3, 6, 10], make: (source) => wild(source, 1) },
  "sparse over 600 orders": { sizes: [4, 7, 12], make: (source) => wild(source, 0.4) },
  "huge cycle": fixed(3, () => ({
    a: literal("1e250 0 1; 0 0 1e250; 1e250 1 0"),
    spectrum: reals(1e250, 0, 0),
    condition: 1e8,
  })),
  "cycle with a huge chain": fixed(5, () => ({
    a: literal("0 0 1e250 0 0; 1 0 0 0 0; 0 0 0 1e200 0; 0 0 0 0 1; 0 0 1 0 0"),
  })),
  "one large corner": fixed(4, () => ({
    a: literal("0.2 0 0 100; 0.08 0.47 0 0; 0 0.06 0.58 0; 0 0 0.1 0.73"),
    spectrum: [
      ...reals(0.99981585, -0.01889935),
      { re: 0.49954175, im: 0.42946062 },
      { re: 0.49954175, im: -0.42946062 },
    ],
    condition: 2 * EIGHT_DECIMALS,
  })),
  ...refusedKinds,
};

/** The same, and matrices whose eigenvalues are lost without balancing, or vectors with it. */
export const balancingKinds: Kinds<Problem> = {
  ...problemKinds,
  "badly scaled": (source) => {
    const problem = known(source), grades = geometric(source.n, 1e40);
    const d = source.random.permutation(source.n).map((k) => grades[k]);
    return { ...problem, a: scaleLines(problem.a, d, d.map((factor) => 1 / factor)) };
  },
  // Watkins, "A Case Where Balancing Is Harmful": often no vector fits the balanced values.
  "Hessenberg and far from normal": {
    sizes: [9, 14, 17],
    make: (source) => ({
      a: reference.hessenberg(withSpectrum(source, geometric(source.n, 1e3), 1e6)).h,
    }),
  },
  "nearly triangular": (source) => ({
    a: mapEntries(gaussian(source), (x, i, j) => i < j ? x : i > j ? x.re * 1e-30 : x.re * 1e-9),
  }),
};
