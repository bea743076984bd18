import assert from "node:assert/strict";
import { comparisons } from "../comparisons.ts";
import type { Entrant } from "./comparison.ts";
import { idOf, judge, resize, select } from "./rows.ts";
import { search } from "./search.ts";
import { cellsOf, rowsText } from "../reports/rows.ts";

const [luRow] = select(comparisons, ["lu+scalapack"]);
const outcomes = (ours: number | Error, theirs: number) => (who: Entrant) => {
  const outcome = who.contestant === "Cyclade" ? ours : theirs;
  return outcome instanceof Error ? outcome : { seconds: outcome, job: who.job };
};

Deno.test("rows are picked by workload, family, size and tag, and no two are alike", () => {
  assert.deepEqual(select(comparisons, ["lu+lapack", "sparse+sized+32"]).map(idOf), [
    "lu 4000 lapack: speed",
    "gmres 32 sized: speed",
  ]);
  assert.equal(new Set(comparisons.map(idOf)).size, comparisons.length);
  assert.throws(() => select(comparisons, ["lu", "nope"]), /No row is called "nope".*cholesky/);
});

Deno.test("resizing keeps the proportion of the sides, and drops repeats", () => {
  const [row] = resize(select(comparisons, ["tridiagonal+growth"]), 5000);
  assert.deepEqual([row.ours.job.n, row.theirs[0].job.n], [5000, 500]);
  assert.equal(resize(select(comparisons, ["lu+sized"]), 300).length, 1);
});

Deno.test("a ratio is held against a lower or an upper bound", () => {
  assert.deepEqual(cellsOf(judge(luRow, outcomes(1, 2))).slice(-3), ["2.00", "≥ 1.4", "met"]);
  assert.equal(judge(luRow, outcomes(1, 1.39)).verdict, "missed");
  const heap = select(comparisons, ["lu+wasm"]).at(-1)!;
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
  assert.match(rowsText([row, row]), /2 failed.*\n- lu, Cyclade: no luck$/);
});

Deno.test("the fastest of the peers counts, and is unknown if one fails", () => {
  const withOneRank = (outcome: number | Error) =>
    judge(luRow, (who) => who.cores ? outcomes(outcome, 0)(luRow.ours) : outcomes(1, 2)(who));
  assert.deepEqual([1.5, 3, new Error()].map((s) => withOneRank(s).ratio), [1.5, 2, undefined]);
});

Deno.test("the search finds an optimum on either side of its start", async () => {
  for (const best of [16, 96, 384]) {
    const found = await search(
      { ...luRow.theirs[0], cores: 4 },
      ({ shape, blockSize }) =>
        Promise.resolve({
          seconds: 1 + Math.abs(shape![0] - 2) + Math.abs(Math.log(blockSize! / best)),
        }),
    );
    assert.deepEqual(found, { shape: [2, 2], blockSize: best });
  }
});
