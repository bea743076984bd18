/** Rewrites a module for Deno into one that Node, browsers and bundlers take. */

import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { entries, manifest, outDir, readJson, root, write } from "./project.js";

const NPM_SPECIFIER = /"npm:(@?[^@"]+)@([^/"]+)([^"]*)"/g;
/** Outside a comment. */
const COMPUTED_IMPORT = /\bimport\((?!\s*")(?<!^\s*\/?[*/].*)/gm;
const FOR_NODE_ALONE = /^(cli|bench)\//;

const buildPackages = readJson("packaging/build/package.json").dependencies;

/** Where in dist/ the copy of a package's module is. */
const vendorFile = (specifier) => `vendor/${specifier.replace(/\W+/g, "_")}.js`;

/** The package's module behind each `vendorFile` that has been referred to. */
export const vendored = new Map();

/** `source`, the text of the module at `path`, with what only Deno understands replaced. */
export function portable(source, path) {
  const slashed = (from, to) => relative(from, to).replaceAll(sep, "/");
  const up = slashed(dirname(path), root) || ".";
  const text = source
    .replace(/^#!.*/, "#!/usr/bin/env node")
    .replace(NPM_SPECIFIER, (literal, name, version, subpath) => {
      if (manifest.peerDependencies[name] === `^${version}`) return `"${name}${subpath}"`;
      if (buildPackages[name] !== version) return literal;
      const file = vendorFile(name + subpath);
      vendored.set(join(outDir, file), { name, specifier: name + subpath });
      return `"${up}/${file}"`;
    })
    .replace(
      /"(\.\.?\/[^"\n]+)\.ts"/g,
      (literal, stem) =>
        existsSync(resolve(dirname(path), `${stem}.ts`)) ? `"${stem}.js"` : literal,
    );
  if (!entries.includes(path)) return text;
  return text.replace(/^(?=import |export )/m, `import "${up}/packaging/prelude.js";\n`);
}

/** `code`, in which bundlers will leave alone the imports whose module is known only at run time. */
export function markComputedImports(code) {
  return code.replace(COMPUTED_IMPORT, "import(/* webpackIgnore: true */ /* @vite-ignore */ ");
}

/**
 * The compiled module at `path`, with the imports hidden that a bundler would fail on. Node's own
 * modules are reached through the `imports` of package.json, which give a page an empty one.
 */
export function bundlable(code, path) {
  if (FOR_NODE_ALONE.test(relative(outDir, path).replaceAll(sep, "/"))) return code;
  return markComputedImports(code)
    .replace(/(\bfrom |\bimport\(\s*)"node:([^"]+)"/g, (_, before, name) => {
      const both = `export * from "node:${name}";\nexport { default } from "node:${name}";\n`;
      write(join(outDir, "node", `${name}.js`), both);
      write(join(outDir, "node", "absent.cjs"), "module.exports = {};\n");
      return `${before}"#node/${name}"`;
    });
}
