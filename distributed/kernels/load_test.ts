import assert from "node:assert/strict";
import { exists, testPermitted, testWith } from "../../testing/environment.ts";
import { withBlas } from "./fixtures_test.ts";
import { Heap } from "./heap.ts";
import { findBlas, loadKernels } from "./load.ts";

const REFERENCE = ["x86_64", "aarch64"].map((cpu) => `/usr/lib/${cpu}-linux-gnu/blas/libblas.so.3`)
  .find(exists);

/** What `auto` and `native` give in a process of their own. */
async function choices(flags: string[], env: Record<string, string>, prelude = "") {
  const script = `
    import { Heap } from "${import.meta.resolve("./heap.ts")}";
    import { loadKernels } from "${import.meta.resolve("./load.ts")}";
    ${prelude}
    for (const choice of ["auto", "native"]) {
      console.log(await loadKernels(new Heap(), choice).then((blas) => blas.kind, String));
    }`;
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--allow-read", ...flags, `data:text/javascript,${encodeURI(script)}`],
    env,
  }).output();
  assert.equal(new TextDecoder().decode(stderr), "");
  return new TextDecoder().decode(stdout).trim().split("\n");
}

Deno.test("wasm always loads, and an unknown choice is refused", async () => {
  assert.equal((await loadKernels(new Heap(), "wasm", "no-such-library")).kind, "wasm");
  await assert.rejects(loadKernels(new Heap(), "gpu" as "wasm"), /kernels is gpu/);
});

testWith(withBlas, "auto uses the library that findBlas reports", async () => {
  const { library, automatic } = findBlas();
  assert.equal((await loadKernels(new Heap(), "auto")).kind, automatic ? "native" : "wasm");
  assert.deepEqual(await choices(["--allow-ffi", "--allow-env"], { CYCLADE_BLAS: library!.path }), [
    automatic ? "native" : "wasm",
    "native",
  ]);
});

testPermitted("without the permission, auto is wasm and native names the flag", async () => {
  for (const flags of [[], ["--allow-ffi=libopenblas.so.0"]]) {
    const [auto, native] = await choices(flags, {});
    assert.equal(auto, "wasm");
    assert.match(native, /^GridError: .*--allow-ffi/);
  }
});

testPermitted("in a browser, auto is wasm", async () => {
  const [auto, native] = await choices(
    ["--allow-ffi"],
    {},
    "delete globalThis.process; delete globalThis.Deno;",
  );
  assert.equal(auto, "wasm");
  assert.match(native, /^GridError: .*Deno/);
});

testPermitted("a library that does not load is named, with what to install", async () => {
  const [auto, native] = await choices(["--allow-ffi", "--allow-env"], {
    CYCLADE_BLAS: "./missing.so",
  });
  assert.equal(auto, "wasm");
  assert.match(native, /CYCLADE_BLAS \.\/missing\.so cannot be used.*libopenblas-dev/);
  await assert.rejects(loadKernels(new Heap(), "native", "./absent.so"), /absent\.so/);
});

testWith({ "Debian's libblas3": REFERENCE }, "auto never picks the reference BLAS", async () => {
  assert.equal((await loadKernels(new Heap(), "auto", REFERENCE)).kind, "wasm");
  assert.equal((await loadKernels(new Heap(), "native", REFERENCE)).kind, "native");
});
