import assert from "node:assert/strict";
import { exists, findProgram, slow, testWith } from "../../testing/environment.ts";
import { comparisons } from "../comparisons.ts";
import { Contestant } from "./contestant.ts";

const library = (name: string) =>
  ["x86_64", "aarch64"].some((cpu) => exists(`/usr/lib/${cpu}-linux-gnu/${name}`));
const mpi = { "Open MPI": findProgram("mpirun.openmpi") };
const peers = [
  ["LAPACK", { OpenBLAS: library("libopenblas.so.0") }],
  ["ScaLAPACK", { ...mpi, ScaLAPACK: library("libscalapack-openmpi.so.2.2") }],
  ["PETSc", { ...mpi, petsc4py: exists("/usr/share/doc/python3-petsc4py-real") }],
  ["SciPy", { SciPy: exists("/usr/share/doc/python3-scipy") }],
] as const;

for (const [name, needs] of peers) {
  testWith({ ...needs, ...slow }, `${name} solves every problem that it is raced on`, async () => {
    await using contestant = new Contestant(name, 2);
    const rows = comparisons.filter(({ theirs }) => theirs[0]?.contestant === name);
    for (const workload of new Set(rows.map(({ ours }) => ours.job.workload))) {
      const n = workload === "band-wide" ? 2003 : 71;
      const { seconds } = await contestant.measure({ workload, n, blockSize: 16 }, 2);
      assert.ok(seconds > 0, workload);
    }
  });
}

testWith(peers[1][1], "a peer's INFO is its failure", async () => {
  await using contestant = new Contestant("ScaLAPACK", 2);
  await assert.rejects(
    contestant.measure({ workload: "band-wide", n: 300 }, 1),
    /pdpbsv.*INFO = -/,
  );
});
