import assert from "node:assert/strict";
import { Grid } from "../../../mod.ts";
import { testSlow } from "../../../testing/environment.ts";
import { runCase } from "../../run/run_case.ts";
import { denseEntries } from "./entries.ts";

const ROUTINES = ["cholesky", "solve/packed", "qr", "inverse", "solveWithBounds"];

// The usual sizes end at 67: too few for a second block of 127, or for panels of several blocks.
for (const [shape, blockSize, size] of [[[2, 3], 127, 128], [[2, 2], 20, 150]] as const) {
  testSlow(`order ${size} in blocks of ${blockSize} on ${shape.join("×")}`, async () => {
    await using grid = await Grid.start({ shape: [...shape], blockSize });
    for (const entry of denseEntries.filter(({ name }) => ROUTINES.includes(name))) {
      for (const variant of Object.keys(entry.variants).slice(0, 2)) {
        const kind = Object.keys(entry.kinds)[0];
        const which = {
          routine: entry.name,
          kind,
          variant,
          size,
          dtype: "float64",
          seed: 1,
        } as const;
        const { status, message } = await runCase(grid, entry, which, { strictErrors: true });
        assert.equal(status, "passed", `${entry.name}, ${variant}: ${message}`);
      }
    }
  });
}
