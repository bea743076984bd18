/** Makes sure that the ranks of a new crew all compute with the same kernels. */

import type { Crew } from "../crew.ts";
import type { Started } from "./protocol.ts";

/** Resolves with `crew` if its ranks agree. Otherwise it is closed, and `onWasm` starts another. */
export async function settleKernels(
  crew: Crew & Started,
  started: Promise<Started[]>,
  onWasm: () => Promise<Crew>,
): Promise<Crew> {
  const ranks = await started.catch(async (error) => {
    await crew.close();
    throw error;
  });
  crew.kernels = ranks[0].kernels;
  crew.blas = ranks[0].blas;
  if (ranks.every(({ kernels }) => kernels === crew.kernels)) return crew;
  await crew.close();
  return onWasm();
}
