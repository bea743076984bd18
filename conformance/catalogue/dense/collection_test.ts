import assert from "node:assert/strict";
import { Grid, Matrix, PackedMatrix, readMatrix, reference } from "../../../mod.ts";
import {
  publicMatrices,
  slow,
  testWith,
  withPublicMatrices,
} from "../../../testing/environment.ts";
import {
  adjoint,
  difference,
  normFrobenius,
  normMax,
  permuteColumns,
  product,
} from "../../arithmetic/algebra.ts";
import {
  agreement,
  orthogonality,
  residual,
  ROUNDOFF,
  solveResidual,
  THRESHOLD,
} from "../../arithmetic/residuals.ts";
import { gaussian } from "../../generators/matrices.ts";
import { Random } from "../../generators/random.ts";
import { componentwiseErrors } from "./bounds.ts";

function testMatrix(
  name: string,
  what: string,
  shape: [number, number],
  check: (grid: Grid, a: Matrix, b: Matrix) => Promise<void>,
) {
  testWith(
    { ...withPublicMatrices, ...slow },
    `${name}: ${what} on ${shape.join("×")}`,
    async () => {
      const a = Matrix.from(await readMatrix(new URL(`collection/${name}.mtx`, publicMatrices)));
      await using grid = await Grid.start({ shape });
      await check(
        grid,
        a,
        gaussian({ n: a.rows, dtype: a.dtype, random: new Random(name) }, a.rows, 1),
      );
    },
  );
}

function assertSmall(ratios: Record<string, number>) {
  for (const name in ratios) assert.ok(ratios[name] < THRESHOLD, `${name} = ${ratios[name]}`);
}

for (const [name, shape] of [["494_bus", [2, 3]], ["bcsstk13", [1, 2]]] as const) {
  testMatrix(name, "Cholesky, full and packed", [...shape], async (grid, a, b) => {
    // Without the factor n, which at this size would hide the loss of three digits.
    const backward = (x: Matrix) => a.rows * solveResidual(a, x, b);
    await using upper = await grid.cholesky(a, { triangle: "upper" });
    await using packed = await grid.cholesky(PackedMatrix.from(a));
    const l = await packed.factor(), x = await upper.solve(b);
    const refined = await grid.solveWithBounds(a, b, { assume: "positive-definite" });
    assertSmall({
      "full": backward(x),
      "packed": backward(await packed.solve(b)),
      "A·b against L·Lᴴ·b": residual([a, b], [l, product(adjoint(l), b)]),
      "refined": componentwiseErrors(a, refined.x, b)[0] / ROUNDOFF,
    });
    assert.ok(normMax(difference(x, refined.x)) / normMax(x) <= refined.forwardErrors[0]);
  });
}

const RECTANGULAR = [
  ["lp_e226_transposed", [2, 2], 223],
  ["ash219", [1, 2], 85],
  ["GD06_theory", [2, 3], 20],
] as const;

for (const [name, shape, trueRank] of RECTANGULAR) {
  testMatrix(name, "QR and least squares", [...shape], async (grid, a, b) => {
    for (const pivoting of [false, true]) {
      await using qr = await grid.qr(a, { pivoting });
      const q = await qr.q(), r = await qr.r();
      assertSmall({
        "A·P − Q·R": residual([permuteColumns(a, qr.permutation)], [q, r]),
        "Qᴴ·Q − I": orthogonality(q),
      });
    }
    for (const [m, side] of [[a, b], [adjoint(a), product(adjoint(a), b)]]) {
      const { x, rank, residualNorms } = await grid.leastSquares(m, side);
      const r = difference(side, product(m, x)), size = normFrobenius(m);
      const allowance = m.rows * ROUNDOFF * (size * normFrobenius(x) + normFrobenius(side));
      assert.equal(rank, trueRank);
      assertSmall({
        "Aᴴ·r": normFrobenius(product(adjoint(m), r)) / (size * allowance),
        "claimed − ‖r‖": Math.abs(residualNorms[0] - normFrobenius(r)) / allowance,
        // The condition numbers are below 1e4. Any other minimizer would differ in its first digit.
        "x against the reference's": agreement(x, reference.leastSquares(m, side).x, 1e4),
      });
    }
  });
}
