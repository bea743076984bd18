import assert from "node:assert/strict";
import { testPermitted, testSlow } from "../../testing/environment.ts";
import { cyclade, refuses, reportOf } from "../fixtures_test.ts";

const model = (line: string) => ["model", ...line.split(" ")];

testPermitted("model labels a published machine's times as predictions", async () => {
  const { stdout } = await cyclade(model("split --machine delta --size 4000 --ranks 512"));
  assert.match(stdout, /predictions, not measurements[^]*512 +16×32 +927 s/);
});

testSlow("model measures the constants that are not given", async () => {
  const { results } = await reportOf(model("qr --size 200 --grid 1x2 --ranks 1,6 --beta 1e-8"));
  const [{ machine: { alpha, beta, gamma, weights }, predictions }] = results;
  assert.ok(alpha > 0 && gamma > 0 && Object.values(weights).every(Number.isFinite));
  assert.equal(beta, 1e-8);
  assert.deepEqual([predictions.length, predictions[0].efficiency], [2, 1]);
});

testSlow("model --check reports each error, and fails by them", async () => {
  const { status, stdout } = await cyclade(model("split --check --size 40 --grid 1x1 --json"));
  const { checks: [{ predicted, measured, error, iterations }] } = JSON.parse(stdout);
  assert.ok(iterations > 1 && predicted > 0);
  assert.equal(error, predicted / measured - 1);
  assert.equal(status, Math.abs(error) <= 0.25 ? 0 : 1);
});

testSlow("model --traffic counts each routine on each grid", async () => {
  const { stdout } = await cyclade(model("lu,gmres --traffic --size 64 --ranks 1,2"));
  assert.match(stdout, /MB sent +n +1×1 +1×2\n.*\nlu +64 +0 +0\.\d+\ngmres [^]*heap, MB/);
});

testPermitted("model refuses what has no meaning", async () => {
  const mistakes: [string, RegExp][] = [
    ["svd", /no "svd"\. Choose from lu, cholesky/],
    ["cholesky --published", /Choose from lu, qr, split/],
    ["--ranks 4,5000", /from 1 to 4096, not "5000"/],
    ["--size 1.5", /whole numbers/],
    ["--gamma 0", /above 0/],
    ["--check --alpha 1", /--alpha has no meaning with --check/],
    ["--scalapack", /only with --traffic/],
    ["--traffic --ranks 4 --grid 2x2", /both choose the grids/],
    ["--grid 1x1", /One rank sends no messages/],
  ];
  for (const [line, message] of mistakes) await refuses(model(line), "", 2, message);
});
