import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { root, testPermitted } from "./environment.ts";

const LAYERS = ["ffi", "kernels", "comm", "layout", "blas", "dense"].map((name) =>
  `distributed/${name}`
);
const FAMILIES = ["band", "eigen", "sparse"].map((name) => `distributed/${name}`);

/** The folders that each folder of the library may import, beside itself. */
const ALLOWED = {
  "matrix": [],
  "reference": ["matrix"],
  ...Object.fromEntries(LAYERS.map((layer, k) => [layer, ["matrix", ...LAYERS.slice(0, k)]])),
  ...Object.fromEntries(FAMILIES.map((family) => [family, ["matrix", ...LAYERS]])),
  "distributed/sparse": ["matrix", ...LAYERS, ...FAMILIES],
  "distributed/functions": ["matrix", ...LAYERS, "distributed/eigen"],
  "distributed/io": ["matrix", ...LAYERS],
  "distributed/driver": [
    "matrix",
    ...LAYERS,
    ...FAMILIES,
    "distributed/functions",
    "distributed/io",
  ],
  "distributed/scalapack": ["matrix", ...LAYERS, ...FAMILIES],
} as Record<string, string[]>;

const folderOf = (path: string) =>
  Object.keys(ALLOWED).find((folder) => path.startsWith(`${folder}/`));

/** The library's files: no tests, and nothing that only the wasm build uses. */
function libraryFiles() {
  return ["matrix", "reference", "distributed"]
    .flatMap((top) =>
      readdirSync(new URL(`${top}/`, root), { recursive: true }).map((path) => `${top}/${path}`)
    )
    .filter((path) => path.endsWith(".ts") && folderOf(path))
    .filter((path) => !/_test\.ts$|kernels\/(assembly\/|build\.ts|compile\.ts)/.test(path));
}

function specifiersOf(path: string) {
  const code = readFileSync(new URL(path, root), "utf8").replace(/\/\*[^]*?\*\//g, "");
  return [...code.matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([^"]+)"/gm)].map((match) =>
    match[1]
  );
}

testPermitted("imports point one way", () => {
  const files = libraryFiles();
  assert.ok(files.includes("distributed/dense/lu/factor.ts"));
  const offences = files.flatMap((path) =>
    specifiersOf(path)
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => new URL(specifier, new URL(path, root)).href.slice(root.href.length))
      .filter((target) => ![folderOf(path), ...ALLOWED[folderOf(path)!]].includes(folderOf(target)))
      .map((target) => `${path} imports ${target}`)
  );
  assert.deepEqual(offences, []);
});

testPermitted("the library needs no import map, so it can be imported by URL", () => {
  const offences = libraryFiles().flatMap((path) =>
    specifiersOf(path)
      .filter((specifier) => !/^(\.|node:|npm:.+@\d+\.\d+\.\d+)/.test(specifier))
      .map((specifier) => `${path} imports ${specifier}`)
  );
  assert.deepEqual(offences, []);
});
