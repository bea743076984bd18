/** Least squares, on problems that are built from their singular value decomposition. */

import { ArgumentError, SingularMatrixError } from "../../../matrix/errors.ts";
import type { Matrix } from "../../../matrix/matrix.ts";
import type { LeastSquaresSolution } from "../../../matrix/operations/mod.ts";
import {
  adjoint,
  columnOf,
  demand,
  demandShape,
  diagonal,
  difference,
  mapEntries,
  normFrobenius,
  product,
  promotedType,
  scaled,
} from "../../arithmetic/algebra.ts";
import { ratio, ROUNDOFF, worst } from "../../arithmetic/residuals.ts";
import {
  gaussian,
  geometric,
  literal,
  otherType,
  type Source,
  unitary,
  withEntry,
} from "../../generators/matrices.ts";
import { fixed, type Kinds, type Ratios, refused, type Routine, routine } from "../routine.ts";

/** A·X ≈ B, with its answer. */
export interface Problem {
  readonly a: Matrix;
  readonly b: Matrix;
  readonly rcond?: number;
  /** The minimum-norm solution. */
  readonly x: Matrix;
  /** The singular values that count, descending. */
  readonly values: number[];
  /** A power of two by which both A and B are multiplied when the problem is posed. */
  readonly unit?: number;
}

/** A problem with the singular `values`, and some `ignored` ones that lie below its `rcond`. */
export function problem(
  source: Source,
  [rows, cols]: [number, number],
  values: number[],
  { ignored = [], size = 1, sides = source }: {
    ignored?: number[];
    size?: number;
    sides?: Source;
  } = {},
): Problem {
  const all = [...values, ...ignored], deficient = values.length < Math.min(rows, cols);
  const u = unitary(source, rows, all.length), v = unitary(source, cols, all.length);
  const b = gaussian(sides, rows, source.random.pick([1, 1, 3]));
  const inverted = diagonal(values.map((value) => 1 / value), all.length);
  return {
    a: scaled(product(u, diagonal(all), adjoint(v)), size),
    b: scaled(b, size),
    rcond: deficient ? 1e-6 : undefined,
    x: product(v, product(inverted, product(adjoint(u), b))),
    values: values.map((value) => value * size),
  };
}

const tall = ({ n }: Source): [number, number] => [2 * n + 1, n];
const wide = ({ n }: Source): [number, number] => [n, 2 * n + 1];
const thin = ({ n }: Source): [number, number] => [30 * n + 25, n];
const spread = ({ n }: Source, condition = 10): number[] => geometric(n, condition);
const half = ({ n }: Source): number[] => geometric(Math.ceil(n / 2), 10);

/** The same problem, posed with entries of A and of B as large as doubles allow. */
function atTheEdge(given: Problem): Problem {
  const shrink = 1 / normFrobenius(given.b),
    [b, x] = [given.b, given.x].map((m) => scaled(m, 1.9 * shrink));
  const values = given.values.map((value) => 1.9 * value);
  return { a: scaled(given.a, 1.9), b, x: scaled(x, 1 / 1.9), values, unit: 2 ** 1023 };
}

/** A system in small integers whose solution is (1, 1), posed among the subnormal numbers. */
function subnormal(a: string, b: string, values: number[]): Problem {
  return { a: literal(a), b: literal(b), x: literal("1; 1"), values, unit: 2 ** -1030 };
}

/** A problem that is refused before its answer matters. */
const bad = (a: Matrix, b: Matrix): Problem => ({ a, b, x: b, values: [] });

const fullRankKinds: Kinds<Problem> = {
  "tall": (source) => problem(source, tall(source), spread(source)),
  "square": (source) => problem(source, [source.n, source.n], spread(source, 1e8)),
  "wide": (source) => problem(source, wide(source), spread(source)),
  "tall and thin": {
    sizes: [1, 4, 9],
    make: (source) => problem(source, thin(source), spread(source)),
  },
  "tall and ill-conditioned": (source) => problem(source, tall(source), spread(source, 1e5)),
  "wide and ill-conditioned": (source) => problem(source, wide(source), spread(source, 1e10)),
  "near overflow": (source) => problem(source, tall(source), spread(source), { size: 1e300 }),
  "near underflow": (source) => problem(source, wide(source), spread(source), { size: 1e-290 }),
  "largest doubles": (source) => atTheEdge(problem(source, tall(source), spread(source))),
  "thin with the largest doubles": {
    sizes: [4],
    make: (source) => atTheEdge(problem(source, thin(source), spread(source))),
  },
  "subnormal": fixed(2, () => subnormal("2 1; 1 2", "3; 3", [3, 1])),
  "thin and subnormal": fixed(
    2,
    () => subnormal(Array(64).fill("2 1; 1 2").join(";"), Array(128).fill(3).join(";"), [24, 8]),
  ),
  "real and complex": (source) =>
    problem(source, tall(source), spread(source), { sides: otherType(source) }),
  "no rows": { sizes: [3], make: (source) => problem(source, [0, source.n], []) },
  "NaN": refused(
    ArgumentError,
    (source) => bad(withEntry(gaussian(source, 9, 4), 8, 2, NaN), gaussian(source, 9, 1)),
    { message: /\(8, 2\)/ },
  ),
  "wrong shape": refused(
    ArgumentError,
    (source) => bad(gaussian(source, 9, 4), gaussian(source, 4, 1)),
  ),
};

const anyRankKinds: Kinds<Problem> = {
  ...fullRankKinds,
  "zero": (source) => problem(source, tall(source), []),
  "square of half rank": (source) => problem(source, [source.n, source.n], half(source)),
  "tall of half rank": (source) => problem(source, tall(source), half(source), { size: 1e200 }),
  "wide of half rank": (source) => problem(source, wide(source), half(source), { size: 1e-200 }),
  "thin of half rank": {
    sizes: [4, 9],
    make: (source) => problem(source, thin(source), half(source)),
  },
  "weak directions": (source) =>
    problem(source, tall(source), half(source), { ignored: Array(source.n >> 1).fill(1e-10) }),
  "singular of rank one": fixed(2, () => ({
    a: literal("1 2; 2 4"),
    b: literal("1; 7"),
    x: literal("0.6; 1.2"),
    values: [5],
  })),
  "wide of rank one": fixed(2, () => ({
    a: literal("1 2 2 4; 2 4 4 8"),
    b: literal("25; 50"),
    x: literal("1; 2; 2; 4"),
    values: [Math.sqrt(125)],
  })),
};

/** Wedin's bound: a backward stable method errs by ε·(κ·‖x‖ + κ·‖b‖/‖A‖ + κ²·‖r‖/‖A‖). */
export function checkMinimizer({ a, b, x: exact, values }: Problem, x: Matrix): Ratios {
  demandShape("the solution", x, a.cols, b.cols, promotedType(a, b));
  const size = values[0] ?? Infinity, condition = values.length > 0 ? size / values.at(-1)! : 1;
  const residuals = difference(b, product(a, exact)), errors = difference(x, exact);
  const ratios = Array.from({ length: b.cols }, (_, j) => {
    const length = (m: Matrix): number => normFrobenius(columnOf(m, j));
    const excess = values.length < a.rows ? condition * length(residuals) : 0;
    const reach = condition * (length(exact) + (length(b) + excess) / size);
    return ratio(length(errors), Math.max(1, a.rows, a.cols) * ROUNDOFF * reach);
  });
  return { "‖x − exact‖ / (n·ε·κ·(‖x‖ + (‖b‖ + κ·‖r‖)/‖A‖))": worst(ratios) };
}

/** The same, and that the rank and the residual norms are right. */
export function checkSolution(
  given: Problem,
  { x, rank, residualNorms }: LeastSquaresSolution,
): Ratios {
  const { a, b, values } = given;
  const ratios = checkMinimizer(given, x), residuals = difference(b, product(a, x));
  demand(rank === values.length, `the rank is ${values.length}, not ${rank}`);
  demand(residualNorms.length === b.cols, "there must be one residual norm for each column");
  const unit = Math.max(1, a.rows, a.cols) * ROUNDOFF;
  const misses = Array.from(residualNorms, (claimed, j) => {
    const [r, solution, side] = [residuals, x, b].map((m) => normFrobenius(columnOf(m, j)));
    return ratio(Math.abs(claimed - r), unit * (values[0] ?? 0) * solution + unit * side);
  });
  return { ...ratios, "|claimed − ‖r‖| / (n·ε·(‖A‖·‖x‖ + ‖b‖))": worst(misses) };
}

/** The operations for the typical, tall problem. */
export const flops = ({ n }: { n: number }): number => 10 * n ** 3 / 3;

/** The minimum-norm solution, the rank and the residual norms, for any shape and rank. */
export const leastSquares: Routine = routine({
  name: "leastSquares",
  operations: ["leastSquares"],
  flops,
  maxSize: 101,
  kinds: anyRankKinds,
  async check(implementation, given) {
    const { rcond, unit = 1 } = given, [a, b] = [given.a, given.b].map((m) => scaled(m, unit));
    const { x, rank, residualNorms } = await implementation.leastSquares(a, b, { rcond });
    return checkSolution(given, { x, rank, residualNorms: residualNorms.map((r) => r / unit) });
  },
});

const solvableKinds: Kinds<Problem> = {
  ...fullRankKinds,
  "zero column": refused(
    SingularMatrixError,
    (source) =>
      bad(
        mapEntries(gaussian(source, 9, 4), (value, _, j) => j === 3 ? 0 : value),
        gaussian(source, 9, 1),
      ),
    { info: 4 },
  ),
};

/** The same solution from a QR factorization of a matrix of full rank. */
export const qrSolve: Routine = routine({
  name: "qr/solve",
  operations: ["qr"],
  flops,
  maxSize: 101,
  variants: { plain: { pivoting: false }, pivoted: { pivoting: true } },
  kinds: solvableKinds,
  async check(implementation, given) {
    const { pivoting, unit = 1 } = given, [a, b] = [given.a, given.b].map((m) => scaled(m, unit));
    return checkMinimizer(given, await (await implementation.qr(a, { pivoting })).solve(b));
  },
});
