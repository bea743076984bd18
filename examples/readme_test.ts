import assert from "node:assert/strict";
import { root, testPermitted } from "../testing/environment.ts";

// The README imports by the npm package's names, which `deno test --doc` cannot resolve.
testPermitted("the README's examples print what their comments say", async () => {
  const folder = await Deno.makeTempDir();
  const readme = await Deno.readTextFile(new URL("README.md", root));
  const blocks = Array.from(readme.matchAll(/```js ignore\n(.*?)```/gs), ([, code]) => code);
  assert.ok(blocks.length > 0);
  try {
    const entries = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 4\n2 2 16\n";
    await Deno.writeTextFile(`${folder}/a.mtx`, entries);
    await Deno.writeTextFile(`${folder}/b.csv`, "load\n4\n32\n");
    for (const [k, code] of blocks.entries()) {
      const source = code.replace('"cyclade"', `"${root}mod.ts"`)
        .replace('"cyclade/linalg"', `"${root}linalg.ts"`)
        .replace(/"(\w+\.(?:mtx|csv))"/g, (_, name) => JSON.stringify(`${folder}/${name}`))
        .replaceAll("console.log", "printed.push");
      await Deno.writeTextFile(`${folder}/${k}.js`, `export const printed = [];\n${source}`);
      const { printed } = await import(`file://${folder}/${k}.js`);
      const promised = Array.from(code.matchAll(/console\.log.*\/\/ (.*)/g), ([, text]) => text);
      const words = (text: string) => text.match(/true|false|-?\d[\d.]*/g);
      const rounded = JSON.stringify(printed, (_, x) => typeof x === "number" ? +x.toFixed(9) : x);
      assert.deepEqual(words(rounded), words(promised.join(" ")), code);
    }
    assert.equal(await Deno.readTextFile(`${folder}/x.csv`), "1\n2\n");
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
