import assert from "node:assert/strict";
import { SCALAPACK } from "../../testing/classic/debian.ts";
import { exists, slow, testWith } from "../../testing/environment.ts";
import { denoRun, LAUNCHERS, mpirun, runCommand } from "../../testing/mpi.ts";

const [openMpi] = LAUNCHERS;
const JOB = new URL("../../testing/classic/against_debian.ts", import.meta.url);
const needs = {
  "Open MPI": openMpi.program,
  "ScaLAPACK": exists(`/usr/lib/${Deno.build.arch}-linux-gnu/${SCALAPACK}`),
};

async function assertAgree(rows: number, cols: number, scenarios: RegExp) {
  const command = mpirun(openMpi, rows * cols, denoRun(JOB, `${rows}`, `${cols}`));
  // ScaLAPACK spins as it waits, which takes long when there are more ranks than cores.
  const env = { OPENBLAS_NUM_THREADS: "1", OMPI_MCA_mpi_yield_when_idle: "1" };
  const { code, stdout, stderr } = await runCommand(command, { env, seconds: 300 });
  assert.equal(code, 0, stdout + stderr);
  assert.match(stdout, scenarios);
}

testWith(
  { ...needs, ...slow },
  "ScaLAPACK solves with our factors, we with its, and both give one INFO",
  () => assertAgree(2, 2, /agreed on lu,.*cholesky,qr,.*tridiagonal,.*svd/),
);

testWith(
  { ...needs, ...slow },
  "ScaLAPACK's band routines take the arrays that ours do",
  () => assertAgree(1, 2, /agreed on definite tridiagonal,.*general band/),
);
