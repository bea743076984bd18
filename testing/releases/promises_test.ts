import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { readMatrix } from "../../mod.ts";
import { root, testPermitted } from "../environment.ts";
import type { StoredFile } from "./record.ts";
import { surfaceOf } from "./surface.ts";

/** The lines that all releases recorded in files of one kind. */
function recorded(suffix: string) {
  const folder = new URL(".", import.meta.url);
  const lines = readdirSync(folder).filter((name) => name.endsWith(suffix))
    .flatMap((name) => readFileSync(new URL(name, folder), "utf8").trimEnd().split("\n"));
  assert.ok(lines.length > 0, `nothing is recorded in ${suffix}`);
  return lines;
}

testPermitted("every released export, option, command and flag is still there", async () => {
  const present = new Set(await surfaceOf(root));
  assert.deepEqual(recorded(".names.txt").filter((name) => !present.has(name)), []);
});

testPermitted("the files that a release wrote open whole, with no option", async () => {
  for (const line of recorded(".files.jsonl")) {
    const { name, base64, rows }: StoredFile = JSON.parse(line);
    const matrix = await readMatrix(new Uint8Array(Buffer.from(base64, "base64")));
    assert.deepEqual(JSON.parse(JSON.stringify(matrix.toArray())), rows, name);
  }
});
