/** What follows from the singular values, on matrices that are built from theirs. */

import type { Matrix } from "../../../matrix/matrix.ts";
import {
  adjoint,
  demand,
  demandShape,
  diagonal,
  product,
  tabulate,
} from "../../arithmetic/algebra.ts";
import {
  agreement,
  orthogonality,
  ratio,
  residual,
  ROUNDOFF,
  valuesAgreement,
} from "../../arithmetic/residuals.ts";
import { notFiniteKinds } from "../../generators/kinds.ts";
import { gaussian, geometric, literal, type Source, unitary } from "../../generators/matrices.ts";
import { fixed, type Kinds, mapKinds, type Routine, routine } from "../routine.ts";

/** A matrix, its singular values that are not zero, and its pseudoinverse. */
interface Known {
  a: Matrix;
  s: number[];
  inverse: Matrix;
  /** Counts the values below 1e-4 of the largest as zero. They are then not in `s`. */
  rcond?: number;
}

function built(
  source: Source,
  rows: number,
  cols: number,
  s: number[],
  tail: number[] = [],
): Known {
  const all = [...s, ...tail], count = all.length;
  const u = unitary(source, rows, count), v = unitary(source, cols, count);
  const reciprocals = all.map((value, k) => k < s.length ? 1 / value : 0);
  return {
    a: product(u, diagonal(all), adjoint(v)),
    inverse: product(v, diagonal(reciprocals), adjoint(u)),
    s,
  };
}

const ofSize = (size: number) => (source: Source): Known =>
  built(source, source.n, source.n, geometric(source.n, 10).map((value) => value * size));

const fullRank: Kinds<Known> = {
  "random": ofSize(3),
  "condition 1e8": (source) => built(source, source.n, source.n, geometric(source.n, 1e8)),
  "tall": (source) => built(source, 2 * source.n + 1, source.n, geometric(source.n, 10)),
  "wide": (source) => built(source, source.n, 2 * source.n + 1, geometric(source.n, 10)),
  "no rows": { sizes: [3], make: (source) => built(source, 0, source.n, []) },
  "near overflow": ofSize(1e300),
  "near underflow": ofSize(1e-290),
  "zero": (source) => built(source, source.n, source.n + 1, []),
  ...mapKinds(notFiniteKinds(gaussian), (a) => ({ a, s: [], inverse: a })),
};

/** The default threshold is n·ε, which the rounding in a built matrix stays below from order 7 on. */
const deficient = (rows: (n: number) => number, cols: (n: number) => number) => ({
  sizes: [7, 18],
  make: (source: Source): Known =>
    built(source, rows(source.n), cols(source.n), geometric(source.n >> 1, 10)),
});

const anyRank: Kinds<Known> = {
  ...fullRank,
  "half rank": deficient((n) => n, (n) => n),
  "wide and half rank": deficient((n) => n, (n) => 2 * n),
  "tall and half rank": deficient((n) => 2 * n, (n) => n),
  "rank one": fixed(2, () => ({
    a: literal("1 2; 2 4"),
    s: [5],
    inverse: literal("0.04 0.08; 0.08 0.16"),
  })),
};

const withThreshold: Kinds<Known> = {
  ...anyRank,
  "with rcond": (source) => ({
    ...built(source, source.n, source.n, geometric(source.n - 1, 10), [1e-6]),
    rcond: 1e-4,
  }),
};

const sideOf = ({ rows, cols }: Matrix): number => Math.max(rows, cols);
const conditionOf = (s: number[]): number => s.length === 0 ? 1 : s[0] / s[s.length - 1];
const flops = ({ n }: { n: number }): number => 8 * n ** 3 / 3;

/** The 2-norm and the nuclear norm. */
export const singularNorm: Routine = routine({
  name: "norm/singular",
  operations: ["norm"],
  flops,
  variants: { two: { kind: "two" }, nuclear: { kind: "nuclear" } },
  kinds: anyRank,
  async check(implementation, { a, s, kind }) {
    const exact = kind === "two" ? s[0] ?? 0 : s.reduce((x, y) => x + y, 0);
    const value = await implementation.norm(a, kind);
    return { "|norm − ‖A‖| / (n·ε·‖A‖)": valuesAgreement([value], [exact], { n: sideOf(a) }) };
  },
});

/** The rank, exactly. */
export const matrixRank: Routine = routine({
  name: "matrixRank",
  operations: ["matrixRank"],
  flops,
  kinds: withThreshold,
  async check(implementation, { a, s, rcond }) {
    const rank = await implementation.matrixRank(a, { rcond });
    demand(rank === s.length, `the rank is ${s.length}, not ${rank}`);
    return {};
  },
});

/** κ₂, to a relative error of κ₂·ε. */
export const cond: Routine = routine({
  name: "cond",
  operations: ["cond"],
  flops,
  kinds: fullRank,
  async check(implementation, { a, s }) {
    const exact = s.length < Math.min(a.rows, a.cols) ? Infinity : conditionOf(s);
    const value = await implementation.cond(a);
    const error = value === exact ? 0 : Math.abs(1 / value - 1 / exact);
    return { "|1/cond − 1/κ| / (n·ε)": ratio(error, sideOf(a) * ROUNDOFF) };
  },
});

/** A⁺, against the one that is built from the same singular vectors. */
export const pinv: Routine = routine({
  name: "pinv",
  operations: ["pinv"],
  flops: ({ n }) => 10 * n ** 3,
  kinds: withThreshold,
  async check(implementation, { a, s, inverse, rcond }) {
    const x = await implementation.pinv(a, { rcond });
    demandShape("the pseudoinverse", x, a.cols, a.rows, a.dtype);
    return { "‖X − A⁺‖ / (κ·n·ε·‖A⁺‖)": agreement(x, inverse, conditionOf(s)) };
  },
});

/** Orthonormal columns, as many as the rank leaves, which are orthogonal to the range of A⁺. */
export const nullSpace: Routine = routine({
  name: "nullSpace",
  operations: ["nullSpace"],
  flops: ({ n }) => 8 * n ** 3,
  kinds: withThreshold,
  async check(implementation, { a, s, inverse, rcond }) {
    const basis = await implementation.nullSpace(a, { rcond }), count = a.cols - s.length;
    demandShape("the basis", basis, a.cols, count, a.dtype);
    const zero = (rows: number): Matrix => tabulate(rows, count, a.dtype, () => 0);
    return {
      "‖NᴴN − I‖ / (n·ε)": orthogonality(basis),
      "‖A⁺ᴴ·N‖ / (κ·n·ε·‖A⁺‖)": residual([adjoint(inverse), basis], [zero(a.rows)]) /
        conditionOf(s),
      "‖A·N‖ / (n·ε·‖A‖)": rcond ? 0 : residual([a, basis], [zero(a.rows)]),
    };
  },
});
