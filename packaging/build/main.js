/**
 * Compiles the entries of deno.json into dist/: JavaScript and declarations for Node 20 and
 * browsers. npm runs it before it packs, also when it installs from git. It is plain JavaScript
 * because only Node can be counted on there.
 */

import { chmodSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { writeVendored, writeWorkerSource } from "./bundles.js";
import { bundlable, portable, vendored } from "./portable.js";
import { entries, fail, manifest, outDir, root, write } from "./project.js";

/** The text of every file that the compiler makes, by path. */
function compile() {
  const options = {
    rootDir: root,
    outDir,
    // ES2023 has no `using`, so the compiler spells it out.
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
    types: [],
    strict: true,
    declaration: true,
    // `deno check` judges the types: it alone has the declarations of Deno's own API.
    noCheck: true,
  };
  const outputs = new Map();
  const host = ts.createCompilerHost(options);
  host.writeFile = (path, text) => outputs.set(resolve(path), text);
  host.readFile = (path) => {
    const text = ts.sys.readFile(path);
    return text && /(?<!\.d)\.ts$/.test(path) ? portable(text, resolve(path)) : text;
  };
  const program = ts.createProgram(entries, options, host);
  const errors = [
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.emit().diagnostics,
  ];
  if (errors.length > 0) fail(ts.formatDiagnostics(errors, host));
  return outputs;
}

/** Writes the outputs with that extension to which the entries lead. */
function writeReachable(outputs, extension) {
  const outputOf = (path) => path.replace(/\.[jt]s$/, extension);
  const reached = new Set(entries.map((path) => outputOf(join(outDir, relative(root, path)))));
  for (const path of reached) {
    if (vendored.has(path)) {
      writeVendored(path, vendored.get(path));
      continue;
    }
    const text = outputs.get(path) ?? fail(`${path} is imported, but has no source.`);
    write(path, extension === ".js" ? bundlable(text, path) : text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith(".")) reached.add(outputOf(resolve(dirname(path), fileName)));
      else if (fileName.startsWith("npm:")) {
        fail(`${path} imports ${fileName}. List that version in packaging/build/package.json.`);
      }
    }
  }
}

const outputs = compile();
rmSync(outDir, { recursive: true, force: true });
writeReachable(outputs, ".js");
writeReachable(outputs, ".d.ts");
writeWorkerSource();
for (const command of Object.values(manifest.bin)) chmodSync(join(root, command), 0o755);
