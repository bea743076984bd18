import assert from "node:assert/strict";
import { Grid } from "../../mod.ts";
import { exhaustive, findProgram, testPermitted, testWith } from "../../testing/environment.ts";
import { COUNTED } from "./counted.ts";
import { bytesSent, countPeerBytes } from "./peer_traffic.ts";
import { type Call, countTraffic, squarest, type Traffic } from "./traffic.ts";

async function countOn(side: number, calls: Call[]) {
  await using grid = await Grid.start({ shape: [side, side] });
  const counts: Traffic[] = [];
  for (const call of calls) counts.push(await countTraffic(grid, call));
  return counts;
}

testPermitted("the busiest rank's counts fall from 2×2 to 4×4", async () => {
  const routines = exhaustive
    ? Object.keys(COUNTED).filter((name) => COUNTED[name].dense)
    : ["multiply", "lu", "cholesky", "hessenberg"];
  // A step for each column makes a reduction slow on few cores.
  const calls = routines.map((routine) => ({
    routine,
    n: routine === "hessenberg" && !exhaustive ? 256 : COUNTED[routine].size,
  }));
  const small = await countOn(2, calls), large = await countOn(4, calls);
  const failures = routines.flatMap((routine, k) => {
    const [bytes, flops] = (["bytes", "flops"] as const).map((c) => large[k][c] / small[k][c]);
    // By the law n²/√p·(1 − 1/√p) the bytes fall to 0.75, and the flops to 0.25.
    return bytes < 1 && flops < 0.5 ? [] : [`${routine}: bytes ${bytes}, flops ${flops}`];
  });
  assert.deepEqual(failures, []);
});

testPermitted("a wide band's LU takes less of a heap as the grid grows", async () => {
  const call = { routine: "band-lu", n: 3000 }, sides = exhaustive ? [1, 2, 4] : [1, 2];
  let before = Infinity;
  for (const side of sides) {
    const [{ peakHeapBytes }] = await countOn(side, [call]);
    assert.ok(peakHeapBytes < 0.45 * before, `${peakHeapBytes} bytes after ${before}`);
    before = peakHeapBytes;
  }
});

testPermitted("one rank sends nothing, and does the customary flops", async () => {
  const n = 600, [{ messages, bytes, flops }] = await countOn(1, [{ routine: "lu", n }]);
  assert.deepEqual([messages, bytes], [0, 0]);
  assert.ok(flops > 0.99 * 2 / 3 * n ** 3 && flops < 1.15 * 2 / 3 * n ** 3);
});

Deno.test("ranks make the squarest grid", () => {
  assert.deepEqual([1, 2, 7, 15, 64].map(squarest), [[1, 1], [1, 2], [1, 7], [3, 5], [8, 8]]);
});

Deno.test("a profile's messages count once, though its collectives list them again", () => {
  const profile = "# POINT TO POINT\nE\t0\t1\t800 bytes\t2 msgs sent\t0,2\nI\t0\t2\t16 bytes\t" +
    "1 msgs sent\n# COLLECTIVES\nC\t0\t1\t400 bytes\t1 msgs sent\nO2A\t0\t400 bytes\t1 msgs sent\n";
  assert.equal(bytesSent(profile), 816);
});

testWith(
  { "Open MPI": findProgram("mpirun.openmpi"), "CYCLADE_EXHAUSTIVE": exhaustive },
  "ScaLAPACK's product on 2×2 sends each rank's share of both factors once",
  async () => {
    const n = 256, bytes = await countPeerBytes({ routine: "multiply", n }, [2, 2]);
    assert.ok(Math.abs(bytes! / (2 * 8 * n * n / 4) - 1) < 0.05, `${bytes} bytes`);
  },
);
