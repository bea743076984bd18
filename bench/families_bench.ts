/**
 * `deno bench -A`: every workload over grid shapes and block sizes, then multiply and LU beside the
 * reference and the JavaScript libraries. A name is "family/workload n=… configuration".
 */

import { prepareGrid, prepareReference } from "./contestants/cyclade.ts";
import { prepareMathjs, prepareMlMatrix, prepareNumpyTs } from "./contestants/libraries.ts";
import { describe, type Job, type Prepare, timed, type Trial } from "./contestants/trial.ts";
import { unsetBlasOverrides } from "./machine.ts";
import { LIBRARY_SIZE } from "./timing/field.ts";
import { crossed, sweptShapes } from "./timing/sweep.ts";
import { families } from "./workloads/table.ts";

const BLOCK_SIZES = [32, 96, 256];

/** Deno has no hook around a benchmark, so each sets itself up and closes the one before it. */
let current: { job: Job; trial: Trial } | undefined;

function register(group: string, label: string, prepare: Prepare, job: Job): void {
  Deno.bench({ name: `${group} ${label}`, group, n: 3, warmup: 1 }, async (bench) => {
    if (current?.job !== job) {
      await current?.trial.close?.();
      current = undefined;
      current = { job, trial: await prepare(job) };
    }
    await current.trial.run(async (action) => {
      bench.start();
      const outcome = await timed(action);
      bench.end();
      return outcome;
    });
  });
}

unsetBlasOverrides();

for (const [family, workloads] of Object.entries(families)) {
  for (const { name, sweepSize: n } of workloads) {
    for (const job of crossed({ workload: name, n }, sweptShapes(), BLOCK_SIZES)) {
      register(`${family}/${name} n=${n}`, describe(job), prepareGrid, job);
    }
  }
}

for (const workload of ["multiply", "lu"]) {
  const group = `libraries/${workload} n=${LIBRARY_SIZE}`, job = { workload, n: LIBRARY_SIZE };
  register(group, "Cyclade, wasm", prepareGrid, { ...job, kernels: "wasm", fromHost: true });
  register(group, "reference", prepareReference, { ...job });
  register(group, "mathjs", prepareMathjs, { ...job });
  register(group, "ml-matrix", prepareMlMatrix, { ...job });
  register(group, "numpy-ts", prepareNumpyTs, { ...job });
}
