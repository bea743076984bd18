/** LAPACK and ScaLAPACK as contestants. */

import { describe, type Job, type Prepare, type Trial } from "../trial.ts";
import { checkEvidence } from "../../workloads/evidence.ts";
import { findWorkload } from "../../workloads/table.ts";
import { bandRoutines } from "./band_routines.ts";
import { denseRoutines } from "./dense_routines.ts";
import { eigenRoutines } from "./eigen_routines.ts";
import { lapack, type Platform, scalapack } from "./platform.ts";

const ROUTINES = { ...denseRoutines, ...bandRoutines, ...eigenRoutines };

function prepare(platform: Platform, job: Job): Trial {
  const inputs = findWorkload(job.workload).inputs(job.n);
  const planned = ROUTINES[job.workload](platform, ...inputs.filter((a) => a.kind === "random"));
  const originals = planned.overwrites.map((array) => array.slice());
  const restore = (): void => planned.overwrites.forEach((array, k) => array.set(originals[k]));
  let checked = false;
  return {
    async run(timed) {
      if (!job.fromHost) restore();
      platform.barrier();
      const [, seconds] = await timed(() => {
        if (job.fromHost) restore();
        planned.call();
        platform.barrier();
      });
      if (!checked) checkEvidence(inputs[0], planned.evidence());
      checked = true;
      return { seconds, note: describe(job) };
    },
    close: () => platform.close(),
  };
}

/** Threaded LAPACK. */
export const prepareLapack: Prepare = (job) => prepare(lapack, job);

/** ScaLAPACK, on one process of an MPI job. */
export const prepareScalapack: Prepare = (job) => prepare(scalapack(job), job);
