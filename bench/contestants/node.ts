/** The npm package on Node as a contestant. `npm install` builds it. It serves `solve` only. */

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { checkEvidence } from "../workloads/evidence.ts";
import { randomEntry, type RandomInput } from "../workloads/input.ts";
import { findWorkload } from "../workloads/table.ts";
import type { Prepare } from "./trial.ts";

const PACKAGE = new URL("../../dist/mod.js", import.meta.url);

/** Solves once for each line that it reads, from host matrices to a host matrix. */
function programFor({ rows, recipe }: RandomInput): string {
  return `
    import { createInterface } from "node:readline";
    import { Grid, Matrix } from "${PACKAGE}";
    const grid = await Grid.start(), entry = ${randomEntry}, recipe = ${JSON.stringify(recipe)};
    const a = Matrix.generate(${rows}, ${rows}, (i, j) => entry(i, j, recipe));
    const b = new Float64Array(${rows}).fill(1);
    for await (const _ of createInterface({ input: process.stdin })) {
      const start = performance.now(), x = await grid.solve(a, b);
      const seconds = (performance.now() - start) / 1000;
      console.log(JSON.stringify({ seconds, note: grid.kernels, x: Array.from(x.data) }));
    }`;
}

/** A default grid in a Node process, which times itself. */
export const prepareOnNode: Prepare = ({ n }) => {
  if (!existsSync(PACKAGE)) throw new Error("the npm package is not built: run npm install");
  const [a] = findWorkload("solve").inputs(n) as RandomInput[];
  const node = spawn("node", ["--input-type=module", "--eval", programFor(a)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const answers = createInterface({ input: node.stdout })[Symbol.asyncIterator]();
  let checked = false;
  return {
    async run() {
      node.stdin.write("\n");
      const { done, value } = await answers.next();
      if (done) throw new Error("Node has ended");
      const { x, ...sample } = JSON.parse(value);
      if (!checked) checkEvidence(a, { x: Float64Array.from(x), y: new Float64Array(n).fill(1) });
      checked = true;
      return sample;
    },
    close: () => void node.stdin.end(),
  };
};
