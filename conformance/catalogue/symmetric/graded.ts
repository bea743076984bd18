/**
 * Graded definite tridiagonal matrices, whose entries define every eigenvalue to nearly all its
 * digits: Barlow and Demmel, "Computing Accurate Eigensystems of Scaled Diagonally Dominant Matrices".
 */

import { BandMatrix } from "../../../matrix/band.ts";
import type { Matrix } from "../../../matrix/matrix.ts";
import { demand, entryOf, hermitianFrom, modulus, tabulate } from "../../arithmetic/algebra.ts";
import { relativeAgreement } from "../../arithmetic/relative.ts";
import { geometric, type Source } from "../../generators/matrices.ts";
import { fixed, type Routine, routine } from "../routine.ts";
import { checkEigenpairs, demandAscending } from "./eigh.ts";

/** The diagonal `d`, and beside it entries of modulus 0.3·√(dᵢ·dᵢ₊₁) with random phases. */
function gradedTridiagonal({ dtype, random }: Source, d: number[]): Matrix {
  return hermitianFrom(tabulate(d.length, d.length, dtype, (i, j) => {
    if (i !== j + 1) return i === j ? d[i] : 0;
    const z = random.scalar(dtype), factor = 0.3 * Math.sqrt(d[i] * d[j]) / modulus(z);
    return { re: z.re * factor, im: z.im * factor };
  }));
}

/** The ascending eigenvalues of a definite tridiagonal matrix, from the inertia of its shifts. */
export function definiteSpectrum(a: Matrix): number[] {
  const n = a.rows, sign = n > 0 ? Math.sign(entryOf(a, 0, 0).re) : 1;
  const d = Array.from({ length: n }, (_, k) => sign * entryOf(a, k, k).re);
  const squares = d.map((_, k) => k && modulus(entryOf(a, k, k - 1)) ** 2);
  const below = (x: number): number => {
    let pivot = 1;
    return d.filter((entry, k) => (pivot = entry - x - squares[k] / pivot) < 0).length;
  };
  return d.map((_, k) => {
    let [low, high] = [Math.min(...d) / 4, Math.max(...d) * 4];
    for (let step = 0; step < 70; step++) {
      const x = high > 2 * low ? Math.sqrt(low * high) : (low + high) / 2;
      [low, high] = below(x) > k ? [low, x] : [x, high];
    }
    return sign * low;
  }).sort((x, y) => x - y);
}

const having = (diagonal: (source: Source) => number[]) => (source: Source): { a: Matrix } => (
  { a: gradedTridiagonal(source, diagonal(source)) }
);

const shuffled = ({ n, random }: Source): number[] =>
  random.permutation(n).map((k) => geometric(n, 1e40)[k]);

/** Every eigenvalue has a small relative error, however it is asked for. */
export const eighGraded: Routine = routine({
  name: "eigh/graded",
  operations: ["eigh"],
  flops: ({ n }) => 4 * n ** 3 / 3,
  maxSize: 64,
  kinds: {
    "shuffled": having(shuffled),
    "falling": having(({ n }) => geometric(n, 1e30)),
    "rising": having(({ n }) => geometric(n, 1e100).reverse()),
    "negative": having((source) => shuffled(source).map((entry) => -entry)),
    "steps of seven": fixed(
      40,
      having(({ n }) => Array.from({ length: n }, (_, k) => 10 ** -(7 * k % n))),
    ),
  },
  relative: ["values"],
  expected: ({ a }) => definiteSpectrum(a),
  async check(implementation, { a }, exact) {
    const band = BandMatrix.from(a),
      n = a.rows,
      first = n >> 2,
      end = Math.min(n, first + 1 + (n >> 3));
    const pairs = await implementation.eigh(band);
    const { values } = await implementation.eigh(band, { vectors: false });
    const some =
      (await implementation.eigh(band, { indices: [first, end], vectors: false })).values;
    demandAscending(values, n);
    // Halfway between two values, as their logarithms go.
    const cut = first > 0 ? Math.sign(exact[0]) * Math.sqrt(exact[first - 1] * exact[first]) : -1e9;
    const low =
      (await implementation.eigh(band, { interval: [-Infinity, cut], vectors: false })).values;
    const counted = values.filter((value) => value <= cut);
    demand(
      low.length === counted.length,
      `an interval has ${low.length} values, but the whole has ${counted.length} there`,
    );
    return {
      ...checkEigenpairs(a, pairs),
      "|λ − exact| / (n·ε·|λ|)": relativeAgreement(values, exact, n),
      "|λ with vectors − λ without| / (n·ε·|λ|)": relativeAgreement(pairs.values, values, n),
      "|λ of a subset − λ of all| / (n·ε·|λ|)": relativeAgreement([...some, ...low], [
        ...values.slice(first, end),
        ...counted,
      ], n),
    };
  },
});
