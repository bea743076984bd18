/**
 * Least squares whose columns are in very different units. Each unknown must be accurate in the unit
 * of its own column, as Householder QR makes it, however small it is beside the others.
 */

import type { Matrix } from "../../../matrix/matrix.ts";
import {
  adjoint,
  columnOf,
  mapEntries,
  normFrobenius,
  product,
  tabulate,
} from "../../arithmetic/algebra.ts";
import {
  conditioned,
  gaussian,
  geometric,
  literal,
  scaleLines,
  type Source,
  withSingularValues,
} from "../../generators/matrices.ts";
import { fixed, type Kinds, type Routine, routine } from "../routine.ts";
import { checkMinimizer, checkSolution, flops, type Problem, problem } from "./least_squares.ts";

/** A well-scaled problem, which is posed with column j multiplied by `units[j]`. */
interface Scaled extends Problem {
  readonly units: number[];
}

/** Powers of two from 2^−reach to 2^reach, in random order. */
function unitsFor({ n, random }: Source, reach: number, count = n): number[] {
  return random.permutation(count).map((k) =>
    2 ** Math.round(reach * (2 * k / Math.max(1, count - 1) - 1))
  );
}

function fullRank(source: Source, rows: number, reach: number): Scaled {
  return {
    ...problem(source, [rows, source.n], geometric(source.n, 10)),
    units: unitsFor(source, reach),
  };
}

/** A system with many exact solutions. With unit columns, the shortest is the one in the row space. */
function manySolutions(source: Source, given: Matrix, rank: number): Scaled {
  const lengths = Array.from({ length: given.cols }, (_, j) => normFrobenius(columnOf(given, j)));
  const a = scaleLines(given, [], lengths.map((length) => length && 1 / length));
  const x = product(adjoint(a), gaussian(source, a.rows, 2));
  const values = geometric(rank, 10).map((value) => value * normFrobenius(a));
  return { a, b: product(a, x), x, values, rcond: 1e-9, units: unitsFor(source, 100, a.cols) };
}

/** A line through readings whose times are large and close together. */
function timestamps(): Scaled {
  const start = 4155915305, unit = 2 ** 32;
  return {
    a: tabulate(40, 2, "float64", (k, j) => j === 0 ? (start + 195 * k) / unit : 1),
    b: tabulate(40, 1, "float64", (k) => 585 * k + 7),
    x: literal(`${3 * unit}; ${7 - 3 * start}`),
    values: [8.8, 2.38e-6],
    units: [unit, 1],
  };
}

const fullRankKinds: Kinds<Scaled> = {
  "tall": (source) => fullRank(source, 2 * source.n + 1, 60),
  "tall and thin": { sizes: [4, 9], make: (source) => fullRank(source, 30 * source.n + 25, 60) },
  "square": (source) => fullRank(source, source.n, 60),
  "most of the range": (source) => fullRank(source, source.n + 2, 900),
  "timestamps": fixed(2, timestamps),
};

const kinds: Kinds<Scaled> = {
  ...fullRankKinds,
  "wide": (source) =>
    manySolutions(source, conditioned(source, 3, source.n, 2 * source.n + 1), source.n),
  "half rank": (source) => {
    const values = geometric(source.n >> 1, 3);
    return manySolutions(
      source,
      withSingularValues(source, values, 2 * source.n, source.n),
      values.length,
    );
  },
  "zero column": (source) => {
    const a = mapEntries(
      conditioned(source, 3, 2 * source.n, source.n),
      (x, _, j) => j === 1 ? 0 : x,
    );
    return manySolutions(source, a, source.n - 1);
  },
};

/** `leastSquares` under `scaleColumns` keeps the rank, and the accuracy of every unknown. */
export const leastSquaresScaled: Routine = routine({
  name: "leastSquares/scaled",
  operations: ["leastSquares"],
  flops,
  maxSize: 37,
  kinds,
  relative: ["x"],
  async check(implementation, given) {
    const { a, b, rcond, units } = given;
    const found = await implementation.leastSquares(scaleLines(a, [], units), b, {
      rcond,
      scaleColumns: true,
    });
    return checkSolution(given, { ...found, x: scaleLines(found.x, units) });
  },
});

/** So does a solution from the factors of `qr`, which takes no option for it. */
export const qrScaled: Routine = routine({
  name: "qr/scaled",
  operations: ["qr"],
  flops,
  maxSize: 37,
  variants: { plain: { pivoting: false }, pivoted: { pivoting: true } },
  kinds: fullRankKinds,
  relative: ["solve"],
  async check(implementation, given) {
    const { a, b, units, pivoting } = given;
    const factors = await implementation.qr(scaleLines(a, [], units), { pivoting });
    return checkMinimizer(given, scaleLines(await factors.solve(b), units));
  },
});
