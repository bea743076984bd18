import assert from "node:assert/strict";
import { Grid, Matrix, readMatrix } from "../mod.ts";
import { publicMatrices, slow, testWith, withPublicMatrices } from "../testing/environment.ts";
import { solveResidual, THRESHOLD } from "./arithmetic/residuals.ts";
import { gaussian } from "./generators/matrices.ts";
import { Random } from "./generators/random.ts";

// As dense matrices, so that they take the general LU whatever their bandwidth.
const SYSTEMS = [["west0479", 2, 3], ["watt_2", 1, 2], ["bcsstk13", 2, 1], [
  "young1c",
  2,
  2,
]] as const;

for (const [name, rows, cols] of SYSTEMS) {
  testWith(
    { ...withPublicMatrices, ...slow },
    `${name} is solved by the wasm kernels on ${rows}×${cols}`,
    async () => {
      const a = Matrix.from(await readMatrix(new URL(`collection/${name}.mtx`, publicMatrices)));
      const b = gaussian({ n: a.rows, dtype: a.dtype, random: new Random(name) }, a.rows, 2);
      await using grid = await Grid.start({ shape: [rows, cols], kernels: "wasm" });
      // Without the factor n, which at this size would hide the loss of three digits.
      const ratio = a.rows * solveResidual(a, await grid.solve(a, b), b);
      assert.ok(ratio < THRESHOLD, `‖b − A·x‖ / (ε·‖A‖·‖x‖) = ${ratio}`);
    },
  );
}
