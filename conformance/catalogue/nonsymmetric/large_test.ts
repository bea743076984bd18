/** Public matrices, and the accuracy of a split at n = 1000. Random probes keep the checks cheap. */

import assert from "node:assert/strict";
import { Grid, Matrix, readMatrix } from "../../../mod.ts";
import {
  exhaustive,
  publicMatrices,
  slow,
  testSlow,
  testWith,
  withPublicMatrices,
} from "../../../testing/environment.ts";
import type { GridShape } from "../../../testing/grids.ts";
import {
  adjoint,
  columnOf,
  demandBanded,
  diagonal,
  difference,
  normFrobenius,
  product,
} from "../../arithmetic/algebra.ts";
import { ROUNDOFF, THRESHOLD, worst } from "../../arithmetic/residuals.ts";
import { gaussian } from "../../generators/matrices.ts";
import { Random } from "../../generators/random.ts";
import { distance, total, trace } from "./invariants.ts";

const RIGHT = { kind: "half-plane", side: "right", at: 0 } as const;
const SHAPES: GridShape[] = exhaustive
  ? [[1, 1], [1, 2], [2, 1], [3, 1], [2, 2], [2, 3]]
  : [[1, 2]];

const normal = (n: number, cols: number, seed: string) =>
  gaussian({ n, dtype: "float64", random: new Random(seed) }, n, cols);

/** About the Frobenius norm of the difference of two products. */
function gap(left: Matrix[], right: Matrix[]): number {
  const probes = normal(left[0].rows, 4, "probes");
  const [x, y] = [left, right].map((side) => side.reduceRight((v, m) => product(m, v), probes));
  return normFrobenius(difference(x, y)) / 2;
}

/** The allowance is √n·ε·scale, since n·ε at these orders would hide the loss of three digits. */
function assertSmall(what: string, error: number, n: number, scale: number): void {
  const ratio = error / (Math.sqrt(n) * ROUNDOFF * scale);
  assert.ok(ratio < THRESHOLD, `${what} is ${ratio} times its allowance`);
}

function assertSimilar(a: Matrix, q: Matrix, t: Matrix, backwardError = 0): void {
  const n = a.rows, size = normFrobenius(a);
  assertSmall("A·Q − Q·T", gap([a, q], [q, t]), n, size * (1 + backwardError / n / ROUNDOFF));
  assertSmall("Qᴴ·Q − I", gap([adjoint(q), q], [Matrix.identity(n)]), n, Math.sqrt(n));
}

for (const name of exhaustive ? ["west0479", "olm1000", "young1c"] : ["west0479"]) {
  for (const shape of SHAPES) {
    testWith(
      { ...withPublicMatrices, ...slow },
      `the spectrum of ${name} on ${shape.join("×")}`,
      async () => {
        const a = Matrix.from(await readMatrix(new URL(`collection/${name}.mtx`, publicMatrices)));
        const n = a.rows, size = normFrobenius(a);
        await using grid = await Grid.start({ shape });
        const { values, vectors } = await grid.eig(a);
        assertSmall("A·V − V·Λ", gap([a, vectors], [vectors, diagonal(values)]), n, size);
        const lengths = values.map((_, j) => normFrobenius(columnOf(vectors, j)));
        assertSmall("‖v‖ − 1", worst(lengths.map((length) => Math.abs(length - 1))), n, 1);
        // |tr E| ≤ √n·‖E‖ for the backward error E.
        assertSmall("tr A − Σ λ", distance(trace(a), total(values)), n, Math.sqrt(n) * size);
        if (!exhaustive) return;

        const { t, z } = await grid.schur(a);
        demandBanded("T", t, { lower: a.dtype === "float64" ? 1 : 0 });
        assertSimilar(a, z, t);
        const split = await grid.splitSpectrum(a, RIGHT);
        assertSimilar(a, split.q, split.t, split.backwardError);
        assert.equal(split.count, values.filter(({ re }) => re > 0).length);
      },
    );
  }
}

testSlow("a split at n = 1000 has backward error below 1e-12 within 21 steps", async () => {
  await using grid = await Grid.start({ shape: [1, 2] });
  for (let seed = 0; seed < (exhaustive ? 10 : 1); seed++) {
    const a = normal(1000, 1000, `split ${seed}`);
    const { q, t, count, backwardError, method, iterations } = await grid.splitSpectrum(a, RIGHT);
    assert.equal(method, "newton");
    assert.ok(backwardError <= 1e-12 && iterations <= 21, `${backwardError} in ${iterations}`);
    assertSimilar(a, q, t, backwardError);
    // The circular law puts half of the eigenvalues on each side.
    assert.ok(Math.abs(count - 500) < 20, `${count} eigenvalues`);
    if (!exhaustive) continue;
    const { values } = await grid.eig(a, { vectors: false });
    assert.equal(count, values.filter(({ re }) => re > 0).length);
  }
});
