import assert from "node:assert/strict";
import { VERSION } from "../cli/frame/version.ts";
import deno from "../deno.json" with { type: "json" };
import npm from "../package.json" with { type: "json" };

Deno.test("the npm package, the Deno package and the command have one version", () => {
  assert.deepEqual([npm.version, deno.version], [VERSION, VERSION]);
});

Deno.test("the npm package has the entries of the Deno package", () => {
  const built = Object.entries(deno.exports)
    .map(([name, path]) => [name, path.replace(/^\.(.*)ts$/, "./dist$1js")]);
  assert.deepEqual(npm.exports, Object.fromEntries(built));
});

Deno.test("no bundler skips an entry, and with it the prelude", () => {
  assert.deepEqual(
    Object.values(npm.exports).filter((path) => !npm.sideEffects.includes(path)),
    [],
  );
});
