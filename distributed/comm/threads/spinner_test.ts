import assert from "node:assert/strict";
import { Spinner } from "./spinner.ts";

/** Whether one wait, which ends after `polls` looks, looked more than once. */
function spins(spinner: Spinner, polls = Infinity) {
  let looks = 0;
  spinner.spin(() => ++looks >= polls);
  return looks > 1;
}

Deno.test("futile spins become rare, and one that pays brings them back", () => {
  const spinner = new Spinner();
  const futile = Array.from({ length: 1000 }, () => spins(spinner)).filter(Boolean).length;
  assert.ok(futile >= 8 && futile <= 16, `${futile} of 1000 waits spun`);
  while (!spins(spinner, 3));
  assert.ok(spins(spinner, 3) && spins(spinner) && spins(spinner, 3));
});
