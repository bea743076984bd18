/** Matrices whose eigenvalues or singular values are known in advance. */

import { Matrix } from "../../../matrix/matrix.ts";
import type { Complex } from "../../../matrix/types.ts";
import { adjoint, hermitianFrom, product, scaled, tabulate } from "../../arithmetic/algebra.ts";
import {
  conditioned,
  geometric,
  hermitianWithSpectrum,
  type Source,
  withSingularValues,
  withSpectrum,
} from "../../generators/matrices.ts";
import type { Kinds, Make } from "../routine.ts";

/** A·x = λ·B·x, and all of its eigenvalues or the singular values of A. */
export interface Known<T = number> {
  readonly whole: Matrix;
  readonly wholeB?: Matrix;
  readonly spectrum: readonly T[];
  /** How much further than the residual a value may move. Default: 1. */
  readonly condition?: number;
}

/** Below about this order a basis spans the whole space, so all but the typical kind take this one. */
function restarted<I>({ random, ...others }: Record<string, Make<I>>): Kinds<I> {
  const sized = Object.entries(others).map(([name, make]) => [name, { make, sizes: [37] }]);
  return { random, ...Object.fromEntries(sized) };
}

function listOf<T>(n: number, item: (k: number) => T): T[] {
  return Array.from({ length: n }, (_, k) => item(k));
}

function hermitian(source: Source, value: (k: number) => number): Known {
  const spectrum = listOf(source.n, value);
  return { whole: hermitianWithSpectrum(source, spectrum), spectrum };
}

function times({ whole, spectrum, ...rest }: Known, factor: number): Known {
  return { ...rest, whole: scaled(whole, factor), spectrum: spectrum.map((x) => x * factor) };
}

/** The five-point Laplacian on a square, with its edges `fixed` or free. Most values are double. */
function plate({ n, dtype }: Source, fixed: boolean): Known {
  const side = Math.floor(Math.sqrt(n)), order = side * side;
  const line = (i: number, j: number): number =>
    i !== j ? -Number(Math.abs(i - j) === 1) : fixed ? 2 : Number(i > 0) + Number(i < side - 1);
  const mode = (k: number): number =>
    4 * Math.sin(Math.PI / 2 * (fixed ? (k + 1) / (side + 1) : k / side)) ** 2;
  const place = (i: number): number[] => [i % side, Math.floor(i / side)];
  const whole = tabulate(order, order, dtype, (i, j) => {
    const [[x, y], [u, v]] = [place(i), place(j)];
    return (y === v ? line(x, u) : 0) + (x === u ? line(y, v) : 0);
  });
  return { whole, spectrum: listOf(order, (k) => mode(place(k)[0]) + mode(place(k)[1])) };
}

/** A = X·Λ·Xᴴ and B = X·Xᴴ. */
function pencil(source: Source, value: (k: number) => number): Known {
  const { whole, spectrum } = hermitian(source, value), x = conditioned(source, 4);
  return {
    whole: hermitianFrom(product(x, whole, adjoint(x))),
    wholeB: hermitianFrom(product(x, adjoint(x))),
    spectrum,
    condition: 16,
  };
}

const indefinite = (source: Source): Known =>
  hermitian(source, (k) => k + source.random.uniform(0, 0.5) - source.n / 3);

/** Hermitian problems. */
export const hermitianSpectra: Kinds<Known> = restarted<Known>({
  "random": indefinite,
  "plate": (source) => plate(source, true),
  "free plate": (source) => plate(source, false),
  "five copies at each end": (source) =>
    hermitian(source, (k) => Math.max(4, Math.min(k, source.n - 5))),
  "far from zero": (source) => hermitian(source, (k) => 1e5 + k),
  "graded": (source) => hermitian(source, (k) => 10 ** (-12 * k / source.n)),
  "identity": ({ n }) => ({ whole: Matrix.identity(n), spectrum: listOf(n, () => 1) }),
  "zero": ({ n, dtype }) => ({ whole: new Matrix(n, n, { dtype }), spectrum: listOf(n, () => 0) }),
  "near overflow": (source) => times(indefinite(source), 1e300),
  "near underflow": (source) => times(indefinite(source), 1e-290),
  "pencil": (source) => pencil(source, (k) => 1 + (k >> 1)),
  "indefinite pencil": (source) => pencil(source, (k) => k - 2.5),
  "pencil with a tiny B": (source) => {
    const { wholeB, spectrum, ...rest } = pencil(source, (k) => 1 + k);
    return { ...rest, wholeB: scaled(wholeB!, 1e-200), spectrum: spectrum.map((x) => x * 1e200) };
  },
});

/** The k-th conjugate pair or real value comes from `value`. The last is real if it is left over. */
function general(source: Source, value: (k: number) => Complex): Known<Complex> {
  const spectrum: Complex[] = [];
  for (let k = 0; spectrum.length < source.n; k++) {
    const { re, im } = value(k);
    if (im === 0 || spectrum.length + 1 === source.n) spectrum.push({ re, im: 0 });
    else spectrum.push({ re, im }, { re, im: source.dtype === "float64" ? -im : -0.9 * im });
  }
  return { whole: withSpectrum(source, spectrum), spectrum, condition: 100 };
}

const outwards = (k: number): number => (k % 2 ? -1 : 1) / (1 + k / 3);

function spiral(source: Source, factor = 1): Known<Complex> {
  return general(source, (k) => ({ re: factor * outwards(k), im: k % 3 ? factor / (3 + k) : 0 }));
}

/** General square matrices. */
export const generalSpectra: Kinds<Known<Complex>> = restarted<Known<Complex>>({
  "random": (source) => spiral(source),
  "real values": (source) => general(source, (k) => ({ re: outwards(k), im: 0 })),
  "four copies": (source) => general(source, (k) => ({ re: outwards(k >> 2), im: 0 })),
  "double pairs": (source) =>
    general(source, (k) => ({ re: outwards(k >> 1), im: 1 / (3 + (k >> 1)) })),
  "triangular": ({ n, dtype }) => ({
    whole: tabulate(n, n, dtype, (i, j) => i === j ? i / 4 - 1 : j === i + 1 ? 0.1 : 0),
    spectrum: listOf(n, (k) => ({ re: k / 4 - 1, im: 0 })),
    condition: 10,
  }),
  "zero": (source) => general(source, () => ({ re: 0, im: 0 })),
  "near overflow": (source) => spiral(source, 1e300),
  "near underflow": (source) => spiral(source, 1e-290),
});

function singular(source: Source, rows: number, cols: number, value: (k: number) => number): Known {
  const spectrum = listOf(Math.min(rows, cols), value);
  return { whole: withSingularValues(source, spectrum, rows, cols), spectrum };
}

const falling = (k: number): number => 1 / (1 + k);

/** Matrices of any shape. */
export const singularSpectra: Kinds<Known> = restarted<Known>({
  "random": (source) => singular(source, source.n, source.n, falling),
  "tall": (source) => singular(source, 2 * source.n + 1, source.n, falling),
  "wide": (source) => singular(source, source.n, 2 * source.n + 1, falling),
  "four copies": (source) => singular(source, source.n + 3, source.n, (k) => falling(k >> 2)),
  "rank two": (source) => singular(source, source.n, source.n + 3, (k) => k < 2 ? 2 - k : 0),
  "steep": (source) => singular(source, source.n, source.n, (k) => geometric(5, 1e14)[k] ?? 0),
  "zero": (source) => singular(source, source.n + 1, source.n, () => 0),
  "near overflow": (source) => times(singular(source, source.n, source.n, falling), 1e300),
  "near underflow": (source) => times(singular(source, source.n, source.n, falling), 1e-290),
});
