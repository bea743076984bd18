/** Sparse systems whose patterns try the orderings, the pivoting and the mapping to ranks. */

import { NotPositiveDefiniteError, SingularMatrixError } from "../../../matrix/errors.ts";
import type { Matrix } from "../../../matrix/matrix.ts";
import type { SolveOptions } from "../../../matrix/operations/mod.ts";
import { SparseMatrix } from "../../../matrix/sparse.ts";
import type { Scalar } from "../../../matrix/types.ts";
import {
  hermitianFrom,
  keepTriangle,
  mapEntries,
  modulus,
  permuteColumns,
  permuteRows,
  scaled,
  tabulate,
} from "../../arithmetic/algebra.ts";
import { rightHandSides } from "../../generators/kinds.ts";
import { gaussian, otherType, type Source } from "../../generators/matrices.ts";
import type { System } from "../core/systems.ts";
import { type Kind, type Kinds, type Make, refused } from "../routine.ts";

/** `a` is the whole matrix that `sparse` stands for under the options. */
export interface SparseSystem extends System {
  readonly sparse: SparseMatrix;
}

type Pattern = (i: number, j: number, source: Source) => boolean;
type Change = (a: Matrix, source: Source) => Matrix;
type SparseKinds = Kinds<SparseSystem, SolveOptions>;

/** The neighbours on a nearly square mesh. */
const mesh: Pattern = (i, j, { n }) => {
  const side = Math.ceil(Math.sqrt(n)), distance = Math.abs(i - j);
  return distance === side || (distance === 1 && Math.max(i, j) % side > 0);
};

const scattered: Pattern = (_i, _j, { n, random }) => random.below(n) < 3;

/** Random entries on `pattern`, and a diagonal that outweighs its row and its column. */
function dominantOn(pattern: Pattern, source: Source): Matrix {
  const { n, dtype, random } = source, sums = new Float64Array(n).fill(1);
  const rest = tabulate(n, n, dtype, (i, j): Scalar => {
    const value = i !== j && pattern(i, j, source) ? random.scalar(dtype) : 0;
    sums[i] += modulus(value);
    sums[j] += modulus(value);
    return value;
  });
  return mapEntries(rest, (value, i, j) => i === j ? sums[i] : value);
}

/** The triangle that is not read holds NaN wherever it has an entry. */
function make(pattern: Pattern, change: Change = (a) => a): Make<SparseSystem, SolveOptions> {
  return (source, { assume, triangle = "lower" }) => {
    const whole = change(dominantOn(pattern, source), source);
    const read = assume === "lower" || assume === "upper" ? assume : triangle;
    const a = assume === "positive-definite"
      ? hermitianFrom(whole, read)
      : read === assume
      ? keepTriangle(whole, read)
      : whole;
    const unread = (i: number, j: number): boolean =>
      a !== whole && (read === "lower" ? i < j : i > j);
    const given = mapEntries(whole, (x, i, j) => unread(i, j) && modulus(x) > 0 ? NaN : x);
    return { a, b: rightHandSides(source, a), sparse: SparseMatrix.from(given) };
  };
}

/** Rows and columns scaled alike, over `decades` powers of ten. */
function graded(decades: number): Change {
  return (a, { n, random }) => {
    const factors = Array.from({ length: n }, () => 10 ** (decades * random.uniform() / 2));
    return mapEntries(a, ({ re, im }, i, j) => {
      const factor = factors[i] * factors[j];
      return { re: re * factor, im: im * factor };
    });
  };
}

/** Kinds that suit every assumption. */
export const regularKinds: SparseKinds = {
  mesh: make(mesh),
  "large mesh": { sizes: [150], level: "exhaustive", make: make(mesh) },
  scattered: make(scattered),
  arrow: make((i, j) => i === 0 || j === 0),
  disconnected: make((i, j, source) => i % 3 === j % 3 && mesh(i / 3 | 0, j / 3 | 0, source)),
  diagonal: make(() => false),
  "one front": make(() => true),
  "large fronts": { sizes: [110], level: "exhaustive", make: make((i, j) => i + j > 100 || i < 9) },
  "more ranks than subtrees": { sizes: [2, 3, 9], make: make((i, j) => Math.abs(i - j) === 1) },
  "badly scaled": make(mesh, graded(6)),
  "near overflow": make(mesh, (a) => scaled(a, 1e290)),
  "near underflow": make(mesh, (a) => scaled(a, 1e-290)),
};

/** The number of right-hand sides, and their type. */
export const rightHandSideKinds: SparseKinds = Object.fromEntries(
  Object.entries<(source: Source) => Matrix>({
    "no right-hand side": (source) => gaussian(source, source.n, 0),
    "many right-hand sides": (source) => gaussian(source, source.n, 70),
    "real and complex": (source) => gaussian(otherType(source), source.n, 2),
    "sparse right-hand side": (source) =>
      tabulate(source.n, 2, source.dtype, (i, j) => i * j % 5 ? 0 : j),
  }).map(([name, sides]): [string, Kind<SparseSystem, SolveOptions>] => [name, {
    sizes: [12],
    make: (source, options) => ({ ...make(mesh)(source, options), b: sides(source) }),
  }]),
);

const shuffled: Change = (a, { n, random }) =>
  permuteColumns(permuteRows(a, random.permutation(n)), random.permutation(n));

/** A diagonal that passes for strong, but whose pivots fail once a neighbour is eliminated. */
const weakened: Change = (a, { random }) =>
  mapEntries(a, (x, i, j) => i === j ? 0.0101 : modulus(x) && (random.below(2) ? 1 : -0.9));

/** Kinds that need rows moved or pivots delayed. */
export const pivotingKinds: SparseKinds = {
  "saddle point": make(
    (i, j, source) => {
      const free = source.n - Math.floor(source.n / 3), [low, high] = i < j ? [i, j] : [j, i];
      return high < free ? mesh(i, j, source) : low >> 1 === high - free;
    },
    (a, { n }) => mapEntries(a, (x, i, j) => i === j && i >= n - Math.floor(n / 3) ? 0 : x),
  ),
  "no diagonal": make(scattered, shuffled),
  "no diagonal and badly scaled": make(mesh, (a, source) => shuffled(graded(6)(a, source), source)),
  "delayed pivots": { sizes: [16, 36], make: make(mesh, weakened) },
  "many delayed pivots": { sizes: [144], level: "exhaustive", make: make(mesh, weakened) },
  "Hermitian but not definite": make(
    mesh,
    (a) => mapEntries(hermitianFrom(a), (x, i, j) => i === j ? 0.3 + i / 100 : x),
  ),
};

function cleared(zero: (i: number, j: number) => boolean): Change {
  return (a) => mapEntries(a, (x, i, j) => zero(i, j) ? 0 : x);
}

/** Matrices that are singular, with the `info` of elimination in the given order. */
export const singularKinds: SparseKinds = {
  "empty row": refused(SingularMatrixError, make(() => true, cleared((i) => i === 2)), {
    message: /row 2 /,
    info: 7,
  }),
  "empty column": refused(SingularMatrixError, make(mesh, cleared((_, j) => j === 3)), {
    message: /column 3 /,
    info: 4,
  }),
  "structurally singular": refused(
    SingularMatrixError,
    make(() => true, cleared((i, j) => (j === 1 || j === 4) && i !== 5)),
    { info: 5 },
  ),
  "repeated column": refused(
    SingularMatrixError,
    make(
      () => false,
      (a) => mapEntries(a, (x, i, j) => [1, 4].includes(i) && [1, 4].includes(j) ? i : x),
    ),
    { info: 5 },
  ),
};

function negated(...places: number[]): Change {
  return (a) => mapEntries(a, (x, i, j) => i === j && places.includes(i) ? -x.re : x);
}

/** Matrices that are not definite, with the order of their first such minor. */
export const indefiniteKinds: SparseKinds = {
  "negative hub": refused(NotPositiveDefiniteError, make((i, j) => i * j === 0, negated(0, 5)), {
    info: 1,
  }),
  "negative pivots": refused(NotPositiveDefiniteError, make(mesh, negated(10, 15, 24)), {
    sizes: [25],
    info: 11,
  }),
  "negative last pivot": refused(NotPositiveDefiniteError, make(mesh, negated(6)), { info: 7 }),
  "empty row": refused(
    NotPositiveDefiniteError,
    make(mesh, cleared((i, j) => i === 2 || j === 2)),
    {
      info: 3,
    },
  ),
};

/** A triangle with a zero on its diagonal. */
export const zeroDiagonal: SparseKinds = {
  "zero on the diagonal": refused(
    SingularMatrixError,
    make(mesh, cleared((i, j) => i === 3 && j === 3)),
    { info: 4 },
  ),
};
