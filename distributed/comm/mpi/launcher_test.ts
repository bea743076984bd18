import assert from "node:assert/strict";
import { findLaunch, type TransportChoice } from "./launcher.ts";

function launchIn(variables: Record<string, string>, choice?: TransportChoice, terminal = false) {
  const variable = (name: string) => variables[name];
  return findLaunch(choice, { variable, processId: () => 77, hasTerminal: () => terminal });
}

Deno.test("each launcher is recognized by its variables", () => {
  const ompi = { OMPI_COMM_WORLD_RANK: "2", OMPI_COMM_WORLD_SIZE: "8" };
  assert.deepEqual(
    launchIn({ ...ompi, OMPI_COMM_WORLD_LOCAL_SIZE: "4", OMPI_COMM_WORLD_LOCAL_RANK: "2" }),
    { family: "Open MPI", index: 2, size: 8, firstOnHost: false, neighbours: 4 },
  );
  assert.deepEqual(
    launchIn({ PMI_RANK: "1", PMI_SIZE: "3", MPI_LOCALRANKID: "0", MPI_LOCALNRANKS: "2" }),
    { family: "MPICH", index: 1, size: 3, firstOnHost: true, neighbours: 2 },
  );
  const step = { SLURM_STEP_NUM_TASKS: "6", SLURM_PROCID: "5", SLURM_LOCALID: "1" };
  const place = { index: 5, size: 6, firstOnHost: false, neighbours: 1 };
  assert.deepEqual(launchIn({ ...step, PMIX_RANK: "5" }), { family: "Open MPI", ...place });
  assert.deepEqual(launchIn(step), { family: "MPICH", ...place });
});

Deno.test("mpirun inside a Slurm job counts its own processes", () => {
  const daemons = { SLURM_STEP_NUM_TASKS: "2", SLURM_PROCID: "1" };
  const launch = launchIn({ ...daemons, PMI_RANK: "9", PMI_SIZE: "16" });
  assert.deepEqual([launch?.index, launch?.size], [9, 16]);
});

Deno.test("a shell, a batch script and a step of one task are no MPI job", () => {
  assert.equal(launchIn({}), undefined);
  assert.equal(launchIn({ SLURM_NTASKS: "8", SLURM_PROCID: "0" }), undefined);
  assert.equal(launchIn({ SLURM_STEP_NUM_TASKS: "1", SLURM_PROCID: "0" }), undefined);
});

Deno.test("a launcher may leave the size to MPI", () => {
  const daemon = { SLURM_STEP_NUM_TASKS: "2", SLURM_PROCID: "0" };
  const cases: [Record<string, string>, string][] = [
    [{ ...daemon, PMI_ID: "3", PMI_PORT: "host:1" }, "MPICH"],
    [{ PMIX_RANK: "3" }, "Open MPI"],
    [{ PMIX_RANK: "3", PALS_RANKID: "3" }, "MPICH"],
  ];
  for (const [variables, family] of cases) {
    const launch = launchIn(variables)!;
    assert.deepEqual([launch.family, launch.index, launch.size], [family, 3, undefined]);
  }
  assert.equal(launchIn({ PMI_ID: "3" }), undefined);
});

Deno.test("the option comes before the variable, and a job of one task needs either", () => {
  const one = { SLURM_STEP_NUM_TASKS: "1", SLURM_PROCID: "0", PMIX_RANK: "0" };
  const two = { PMI_RANK: "0", PMI_SIZE: "2", CYCLADE_TRANSPORT: "threads" };
  assert.equal(launchIn(one), undefined);
  assert.equal(launchIn(one, "mpi")?.size, 1);
  assert.equal(launchIn({ ...one, CYCLADE_TRANSPORT: "mpi" })?.size, 1);
  assert.equal(launchIn(two), undefined);
  assert.equal(launchIn(two, "mpi")?.size, 2);
  assert.throws(() => launchIn({ CYCLADE_TRANSPORT: "tcp" }), /"tcp". Set it to auto, threads/);
});

Deno.test("the shell of srun --pty is no job, but what a launcher starts from it is", () => {
  const step = { SLURM_STEP_NUM_TASKS: "2", SLURM_PROCID: "0", SLURM_PTY_PORT: "4000" };
  const shell = { ...step, SLURM_TASK_PID: "50" }, pmi = { PMI_RANK: "0", PMI_SIZE: "2" };
  for (const plugin of [{}, { PMIX_RANK: "0" }, pmi] as Record<string, string>[]) {
    assert.equal(launchIn({ ...shell, ...plugin }, "auto", true), undefined);
    assert.equal(launchIn({ ...shell, ...plugin }, "auto", false)?.size, 2, "a wrapper under srun");
  }
  assert.equal(launchIn({ ...step, SLURM_TASK_PID: "77" }, "auto", true)?.size, 2, "the task");
  assert.equal(launchIn({ ...shell, ...pmi, MPI_LOCALNRANKS: "2" }, "auto", true)?.size, 2);
});
