/** Views in arbitrary layouts, checked on the ranks by the programs of testing/programs/. */

import assert from "node:assert/strict";
import { Grid } from "../mod.ts";
import { exhaustive, root, slowOn, testWith } from "../testing/environment.ts";

const program = new URL("testing/programs/views.ts", root);
const trials = exhaustive ? 400 : 25;

for (const shape of [[1, 1], [1, 2], [3, 1], [2, 3]] as const) {
  testWith(
    slowOn(shape),
    `views with offsets and mixed block sizes on ${shape.join("×")}`,
    async (t) => {
      await using grid = await Grid.start({ shape, kernels: "wasm" });
      for (const property of ["copy", "permute", "multiply", "solveTriangular", "factorLU"]) {
        await t.step(property, async () => {
          const checked = await grid.run(program, { property, trials });
          assert.deepEqual(checked, Array(shape[0] * shape[1]).fill(trials));
          assert.ok((await grid.statistics()).every(({ heapBytes }) => heapBytes === 0));
        });
      }
    },
  );
}
