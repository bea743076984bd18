/** How a workload is put to LAPACK or ScaLAPACK. */

import type { Evidence } from "../../workloads/evidence.ts";
import type { RandomInput } from "../../workloads/input.ts";
import type { Platform } from "./platform.ts";

/** A call whose arguments and workspace are in place. */
export interface PlannedCall {
  /** The arrays that the call destroys. They are restored, untimed, before each call. */
  readonly overwrites: readonly Float64Array[];
  call(): void;
  evidence(): Evidence;
}

/** Plans the call for the workload's matrices, on one process. */
export type PeerRoutine = (platform: Platform, ...inputs: RandomInput[]) => PlannedCall;
