/** The tests of installing for Deno. */

import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { permitted, testWith } from "../testing/environment.ts";
import { runCommand } from "../testing/mpi.ts";
import { serveFolder } from "../testing/server.ts";
import { assertCommandSolves, project, repository, run, SOLVED, withNpm } from "./projects.ts";

const deno = Deno.execPath();

testWith(withNpm, "deno install gives the command, from a checkout and from a URL", async () => {
  const source = await repository();
  await using server = serveFolder(pathToFileURL(`${source}/`));
  for (const [name, base] of [["path", source], ["url", server.origin]]) {
    const folder = project(`deno-${name}`);
    rmSync(`${folder}/package.json`);
    const PATH = `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}`;
    const env = { PATH, DENO_INSTALL_ROOT: folder };
    await run(
      folder,
      ["deno", ..."install -g -A -n cyclade".split(" "), `${base}/cli/main.ts`],
      env,
    );
    await assertCommandSolves(folder, [`${folder}/bin/cyclade`], env);
  }
});

/** A project with an empty cache, whose script imports Cyclade from `base`. */
function denoProject(name: string, base: string) {
  const cwd = project(name), solve = Deno.readTextFileSync(`${cwd}/solve.js`);
  rmSync(`${cwd}/package.json`);
  writeFileSync(
    `${cwd}/main.js`,
    `${
      solve.replace('"cyclade"', `"${base}/mod.ts"`).replace("cyclade/linalg", `${base}/linalg.ts`)
    }
    console.log(await solve({ shape: [2, 2], blockSize: 1 }));`,
  );
  return { cwd, env: { DENO_DIR: `${cwd}/cache`, DENO_NO_UPDATE_CHECK: "1" } };
}

testWith(withNpm, "a solve and the demo fetch only the packages that they use", async () => {
  const source = await repository(), { cwd, env } = denoProject("downloads", source);
  const fetched = async (cwd: string, ...args: string[]) => {
    const { code, stderr } = await runCommand([deno, ...args], { cwd, env, seconds: 600 });
    assert.equal(code, 0, stderr);
    return stderr.match(/[^/\n]+(?=-[\d.]+\.tgz)/g) ?? [];
  };
  const solve = ["run", "-A", `${source}/cli/main.ts`, "solve"];
  writeFileSync(`${cwd}/plain.csv`, "0,2,0\n4,0,0\n0,2,1\n");
  assert.deepEqual(await fetched(cwd, ...solve, "plain.csv", "b.csv"), []);
  assert.deepEqual(await fetched(source, "task", "demo"), []);
  assert.deepEqual(await fetched(cwd, ...solve, "a.csv", "b.csv"), ["csv-parse"]);
});

testWith(withNpm, "once whole.ts is cached, a script needs no network", async () => {
  const server = serveFolder(pathToFileURL(`${await repository()}/`));
  const { cwd, env } = denoProject("offline", server.origin);
  {
    await using _ = server;
    const whole = `${server.origin}/packaging/whole.ts`;
    await run(cwd, [deno, "install", "--allow-import", "--entrypoint", "main.js", whole], env);
  }
  assert.equal(await run(cwd, [deno, "run", "-A", "--cached-only", "main.js"], env), SOLVED);
});

testWith(
  // Otherwise Deno would fetch it, from a server that is no package registry.
  { ...withNpm, "Deno's runtime binary in DENORT_BIN": permitted && Deno.env.get("DENORT_BIN") },
  "deno compile needs whole.ts, and its absence is explained",
  async () => {
    const source = await repository(), { cwd } = denoProject("compile", source);
    const compile = [deno, "compile", "-A", "--no-check", "-o", "program"];
    await run(cwd, [...compile, "main.js"]);
    assert.match((await runCommand([`${cwd}/program`])).stderr, /GridError: .* --include .*whole/);
    await run(cwd, [...compile, "--include", `${source}/packaging/whole.ts`, "main.js"]);
    assert.equal(await run(cwd, [`${cwd}/program`]), SOLVED);
  },
);
