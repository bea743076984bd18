import assert from "node:assert/strict";
import { comparisons } from "../comparisons.ts";
import { judge, select } from "../timing/rows.ts";
import { fillTables, merge, type Saved } from "./saved.ts";

const run = (name: string, seconds: number) =>
  judge(
    select(comparisons, [name])[0],
    ({ contestant, job }) => ({ job, seconds: contestant === "Cyclade" ? 1 : seconds }),
  );
const PAGE = "a\n<!-- bench lapack -->\nold\n<!-- end -->\nb";

Deno.test("a page shows the range of a row's last five runs, until they are forgotten", () => {
  let saved: Saved = merge({ machine: "", rows: {} }, [run("qr+lapack", 3)]);
  for (const s of [9, 1.2, 1.1, 1.5, 1.3, 1.4, NaN]) saved = merge(saved, [run("lu+lapack", s)]);
  const page = fillTables(PAGE, saved);
  assert.match(page, /^a\n[^]*lu +\| 4,000 \| 1.00 s \| LAPACK: 1.40 s \| 1.10 to 1.50 [^]*\nb$/);
  assert.equal(fillTables(page, saved), page);
  const { rows } = merge(saved, [run("lu+lapack", 2)], true);
  assert.deepEqual(Object.values(rows).map(({ ratios }) => ratios), [[2], [3]]);
});
