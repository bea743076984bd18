import assert from "node:assert/strict";
import { testPermitted, testSlow } from "../../testing/environment.ts";
import { folderWith, refuses, reportOf } from "../fixtures_test.ts";

const SMALL = "lu --size 40 --grids 1x1,1x2 --blocks 8 --rounds 1 --kernels wasm".split(" ");

testSlow("bench measures every configuration, and writes its page", async () => {
  using folder = folderWith();
  const flags = ["--no-peers", "--no-scaling", "--html", folder.path("b.html")];
  const { studies: [{ sweep, failures }] } = await reportOf(["bench", ...SMALL, ...flags]);
  assert.deepEqual([sweep.length, failures], [2, []]);
  for (const { seconds, gigaflops } of sweep) {
    assert.ok(Math.abs(seconds * gigaflops * 1e9 - 2 / 3 * 40 ** 3) < 1);
  }
  assert.match(Deno.readTextFileSync(folder.path("b.html")), /lu, n = 40[^]*<svg/);
});

testSlow("tune ranks the configurations and the default", async () => {
  const { best, ranking } = await reportOf(["tune", ...SMALL]);
  assert.deepEqual([best.blockSize, ranking.length, ranking[0].slowdown], [8, 3, 1]);
});

testPermitted("a mistake in a sweep's options is named before anything runs", async () => {
  await refuses(["bench", "lv"], "", 2, /no workload "lv". Choose from multiply/);
  await refuses(["tune", "--blocks", "32,0"], "", 2, /--blocks must be .* not "0"/);
  await refuses(["tune", "--grids", "2"], "", 2, /--grids must be/);
  await refuses(["bench", "--html", "no/such/folder.html"], "", 3, /no\/such\/folder.html/);
});
