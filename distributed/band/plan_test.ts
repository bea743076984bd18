import assert from "node:assert/strict";
import { planFor } from "./plan.ts";

const plans = (order: number, width: number, ranks: number[]) =>
  ranks.map((p) => planFor({ order, form: "pivoted", lower: width, upper: width }, p, "auto"));

Deno.test("a wide band spreads over all ranks, and two ranks take one end each", () => {
  assert.deepEqual(plans(50_000, 500, [1, 2, 4, 64]), [1, 2, "cyclic", "cyclic"]);
});

Deno.test("a narrow band is divided, and a small one stays on few ranks", () => {
  assert.deepEqual(plans(1_000_000, 16, [1, 2, 4, 64]), [1, 2, 4, 64]);
  assert.deepEqual(plans(300, 5, [64]), [2]);
});
