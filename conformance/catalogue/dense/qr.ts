/** Householder QR: the factors, pivoting, and applying Q. */

import { ArgumentError } from "../../../matrix/errors.ts";
import type { Matrix } from "../../../matrix/matrix.ts";
import type { LinearAlgebra } from "../../../matrix/operations/mod.ts";
import {
  applyTranspose,
  block,
  demand,
  demandBanded,
  demandShape,
  entryOf,
  modulus,
  normFrobenius,
  permuteColumns,
  promotedType,
  scaled,
  sum,
} from "../../arithmetic/algebra.ts";
import { orthogonality, residual } from "../../arithmetic/residuals.ts";
import {
  deficientKinds,
  notFiniteKinds,
  rectangularKinds,
  squareKinds,
} from "../../generators/kinds.ts";
import {
  gaussian,
  literal,
  otherType,
  unitary,
  withSingularValues,
} from "../../generators/matrices.ts";
import {
  fixed,
  type Kinds,
  mapKinds,
  type Ratios,
  refused,
  type Routine,
  routine,
} from "../routine.ts";

const flops = ({ n }: { n: number }): number => 4 * n ** 3 / 3;

const matrixKinds: Kinds<Matrix> = {
  ...squareKinds,
  ...rectangularKinds,
  "tall and thin": {
    sizes: [1, 3, 6],
    make: (source) => gaussian(source, 20 * source.n, source.n),
  },
  ...deficientKinds,
  // The first reflector cancels nearly all of every column, which defeats a plain norm downdate.
  "nearly parallel columns": (source) =>
    sum(withSingularValues(source, [1]), gaussian(source), 1e-10),
  "columns as long as doubles allow": (source) =>
    scaled(unitary(source, source.n + 1, source.n), 1.7e308),
  "nearly parallel and huge": fixed(2, () => literal("1.3e308 1e308; 1e300 2")),
  "columns too long": refused(ArgumentError, () => literal("1.5e308 1; 1.5e308 2"), {
    message: /overflows/,
    sizes: [2],
    dtypes: ["float64"],
  }),
  ...notFiniteKinds(gaussian),
};

/** Checks A·P = Q·R, and returns R too. */
async function checkFactors(
  implementation: LinearAlgebra,
  a: Matrix,
  { full = false, pivoting = false }: { full?: boolean; pivoting?: boolean },
): Promise<[Ratios, Matrix]> {
  const factors = await implementation.qr(a, { pivoting }), steps = Math.min(a.rows, a.cols);
  const q = await factors.q({ full }), r = await factors.r(), { permutation } = factors;
  demandShape("Q", q, a.rows, full ? a.rows : steps, a.dtype);
  demandShape("R", r, steps, a.cols, a.dtype);
  demandBanded("R", r, { lower: 0 });
  demand(pivoting || permutation.every((j, k) => j === k), "columns moved without pivoting");
  const thin = block(q, [0, a.rows], [0, steps]);
  return [{
    "‖A·P − Q·R‖ / (n·ε·‖A‖)": residual([permuteColumns(a, permutation)], [thin, r]),
    "‖Qᴴ·Q − I‖ / (n·ε)": orthogonality(q),
  }, r];
}

/** A = Q·R, with a thin or a full Q. */
export const qr: Routine = routine({
  name: "qr",
  operations: ["qr"],
  flops,
  variants: { thin: { full: false }, full: { full: true } },
  kinds: mapKinds(matrixKinds, (a) => ({ a })),
  check: async (implementation, { a, full }) =>
    (await checkFactors(implementation, a, { full }))[0],
});

/** Downdated norms keep about half of their digits. */
const DOWNDATE_SLACK = 1 + 1e-6;

/** A·P = Q·R, where each pivot column had the largest norm of those that were left. */
export const qrPivoted: Routine = routine({
  name: "qr/pivoted",
  operations: ["qr"],
  flops,
  kinds: mapKinds(matrixKinds, (a) => ({ a })),
  async check(implementation, { a }) {
    const [ratios, r] = await checkFactors(implementation, a, { pivoting: true });
    const noise = a.rows * Number.EPSILON * normFrobenius(a);
    for (let k = 0; k < r.rows; k++) {
      const allowed = DOWNDATE_SLACK * modulus(entryOf(r, k, k)) + noise;
      for (let j = k + 1; j < r.cols; j++) {
        const left = normFrobenius(block(r, [k, r.rows], [j, j + 1]));
        demand(left <= allowed, `column ${j} was longer than pivot ${k}`);
      }
    }
    return ratios;
  },
});

const shapes: Kinds<Matrix> = {
  random: (source) => gaussian(source),
  ...rectangularKinds,
  "tall and thin": matrixKinds["tall and thin"],
};

/** Applying the stored Q gives what multiplying by the formed one does. */
export const qrApply: Routine = routine({
  name: "qr/apply",
  operations: ["qr"],
  flops,
  maxSize: 64,
  variants: {
    "left": { side: "left", transpose: "none" },
    "left-transposed": { side: "left", transpose: "transpose" },
    "left-adjoint": { side: "left", transpose: "adjoint" },
    "right": { side: "right", transpose: "none" },
    "right-transposed": { side: "right", transpose: "transpose" },
    "right-adjoint": { side: "right", transpose: "adjoint" },
  },
  kinds: mapKinds(shapes, (a, source) => {
    const other = source.random.pick([source, source, otherType(source)]);
    return { a, columns: gaussian(other, a.rows, source.random.pick([1, 3, 18])) };
  }),
  async check(implementation, { a, columns, side, transpose }) {
    const c = side === "left" ? columns : applyTranspose(columns, "transpose");
    const factors = await implementation.qr(a);
    const result = await factors.apply(c, { side, transpose });
    const q = applyTranspose(await factors.q({ full: true }), transpose);
    demandShape("the product", result, c.rows, c.cols, promotedType(a, c));
    return {
      "‖result − Q·C‖ / (n·ε·‖C‖)": residual([result], side === "left" ? [q, c] : [c, q], [c]),
    };
  },
});
