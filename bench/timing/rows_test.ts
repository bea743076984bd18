import assert from "node:assert/strict";
import { peerComparisons } from "../comparisons.ts";
import { targetComparisons } from "../targets/comparisons.ts";
import type { Entrant } from "./comparison.ts";
import { judge, resize, select } from "./rows.ts";
import { search } from "./search.ts";
import { cellsOf, failuresOf } from "../reports/rows.ts";

const [luRow] = select(peerComparisons, ["lu+scalapack"]);
const outcomes = (ours: number | Error, theirs: number) => (who: Entrant) => {
  const outcome = who.contestant === "Cyclade" ? ours : theirs;
  return outcome instanceof Error ? outcome : { seconds: outcome, job: who.job };
};

Deno.test("rows are picked by workload, family and tag", () => {
  assert.deepEqual(select(peerComparisons, ["lu+lapack", "sparse"]).map((row) => row.tag), [
    "lapack",
    "petsc",
    "scipy",
  ]);
  assert.throws(() => select(peerComparisons, ["lu", "nope"]), /No row is called "nope".*cholesky/);
});

Deno.test("resizing keeps the proportion of the sides, and drops repeats", () => {
  const [row] = resize(select(targetComparisons, ["tridiagonal+growth"]), 5000);
  assert.deepEqual([row.ours.job.n, row.theirs?.job.n], [5000, 500]);
  assert.equal(resize(select(targetComparisons, ["lu+defaults"]), 300).length, 1);
});

Deno.test("a ratio is held against a lower or an upper bound", () => {
  assert.deepEqual(cellsOf(judge(luRow, outcomes(1, 2))).slice(-3), ["2.00", "≥ 1.3", "met"]);
  assert.equal(judge(luRow, outcomes(1, 1.29)).verdict, "missed");
  const [heap] = select(targetComparisons, ["heap"]);
  const using = (share: number) => ({ job }: Entrant) => ({
    job,
    seconds: 1,
    heapBytes: share * 8 * job.n ** 2,
  });
  assert.equal(judge(heap, using(1.2)).verdict, "met");
  assert.equal(judge(heap, using(1.3)).verdict, "missed");
});

Deno.test("a failed side leaves the other's figure and its own reason", () => {
  const row = judge(luRow, outcomes(new Error("no luck"), 2));
  assert.deepEqual([row.verdict, row.theirs?.figure], ["failed", "2.00 s"]);
  assert.deepEqual(failuresOf([row, row]), ["lu, Cyclade: no luck"]);
});

Deno.test("the search finds an optimum on either side of its start", async () => {
  for (const best of [16, 96, 384]) {
    const found = await search(
      { ...luRow.theirs!, cores: 4 },
      ({ shape, blockSize }) =>
        Promise.resolve({
          seconds: 1 + Math.abs(shape![0] - 2) + Math.abs(Math.log(blockSize! / best)),
        }),
    );
    assert.deepEqual(found, { shape: [2, 2], blockSize: best });
  }
});
