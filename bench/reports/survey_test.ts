import assert from "node:assert/strict";
import { openTab, withBrowser } from "../../testing/browser.ts";
import { testWith } from "../../testing/environment.ts";
import { ranksOf, type Timer } from "../timing/sweep.ts";
import { findWorkload } from "../workloads/table.ts";
import type { Field } from "../timing/field.ts";
import { type Plan, speedUps, study } from "../timing/survey.ts";
import { surveyText } from "./survey.ts";

/** A machine of 1 GFLOP/s a rank, which halves on other blocks than 64, and is wrong on 4×1. */
const model: Timer = (job) => {
  if (job.shape![0] === 4) return Promise.reject(new Error("wrong <b>answer</b>"));
  const rate = 1e9 * ranksOf(job) * (job.blockSize === 64 ? 1 : 0.5);
  return Promise.resolve({ job, seconds: 2 * job.n ** 3 / rate });
};
const plan: Plan = {
  shapes: [[1, 1], [1, 4], [4, 1]],
  blockSizes: [32, 64],
  rankCounts: [1, 2, 4],
  size: 1000,
};
const measured = await study(findWorkload("multiply"), plan, model);

const job = { workload: "multiply", n: 1000 };
const field: Field = {
  ...job,
  league: "native",
  placings: [
    { label: "Cyclade", ours: true, result: { job, seconds: 0.5 } },
    { label: "<i>slow</i>", ours: false, result: { job, seconds: 2 } },
    { label: "absent", ours: false, error: "not installed" },
  ],
};
const survey = { machine: "<script>alert(1)</script>", studies: [measured], peers: [field] };

Deno.test("a study scales in its best configurations, and outlives a failure", () => {
  assert.deepEqual([measured.sweep.length, measured.failures.length], [4, 2]);
  assert.deepEqual(speedUps(measured).map(({ n, speedUp }) => [n, speedUp]), [
    [2000, 1],
    [2000, 2],
    [2000, 4],
  ]);
  const text = surveyText(survey);
  assert.match(text, /multiply +1000 +1×4, block 64 +500 ms +4\.00 +8\.00× +4\.00× on 4/);
  assert.match(text, /Not run: absent: not installed[^]*Failed: multiply n=1000, 4×1, block 32/);
});

testWith(
  withBrowser,
  "the page draws the heat map, the curves and the peers to scale",
  async () => {
    const { surveyHtml } = await import("./survey_page.ts");
    await using tab = await openTab();
    await tab.page.setContent(surveyHtml(survey));
    const [heat, sizes, , peers] = await tab.page.locator("section").all();
    assert.deepEqual(await heat.locator("[aria-label=text] text").allTextContents(), [
      "0.500",
      "1.00",
      "2.00",
      "4.00",
    ]);
    assert.equal(await sizes.locator("[aria-label=line] > path").count(), 3);
    const [ours, theirs] = await Promise.all(
      (await peers.locator("rect").all()).map((bar) => bar.boundingBox()),
    );
    assert.equal(Math.round(ours!.width / theirs!.width), 4);
    assert.equal(await tab.page.locator("script, b, i").count(), 0);
    assert.ok((await peers.textContent())!.includes("<i>slow</i>"));
    assert.deepEqual([tab.errors, tab.requests], [[], []]);
  },
);
