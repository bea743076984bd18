import assert from "node:assert/strict";
import type { Timer } from "./sweep.ts";
import { tune, tuningText } from "./tune.ts";

const jobs = [{ workload: "lu", n: 100 }, { workload: "qr", n: 100 }];
const configurations = [16, 32, 64].map((blockSize) => ({
  shape: [1, 2] as [number, number],
  blockSize,
}));

/** By block size; 0 is the default. */
const timer = (seconds: Record<string, Record<number, number>>): Timer => (job) =>
  Promise.resolve({ job, seconds: seconds[job.workload][job.blockSize ?? 0] });

Deno.test("tuning weighs workloads alike, however long they take", async () => {
  const lu = { 0: 200, 16: 100, 32: 110, 64: 400 }, qr = { 0: 2.2, 16: 3, 32: 1, 64: 1 };
  const ranking = await tune(jobs, configurations, timer({ lu, qr }));
  assert.deepEqual(ranking.map(({ blockSize }) => blockSize), [32, 16, 64, undefined]);
  assert.match(
    tuningText(ranking),
    /Best: 1×2, block 32\. It is 2\.00 times[^]*--grid 1x2 --block 32$/,
  );
});

Deno.test("tuning says when the default is as good", async () => {
  const times = { 0: 1, 16: 2, 32: 1.01, 64: 2 };
  const ranking = await tune(jobs, configurations, timer({ lu: times, qr: times }));
  assert.match(tuningText(ranking), /block 32\. The default is no slower/);
});
