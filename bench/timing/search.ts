/** Finds an entrant's best grid shape and block size. */

import { type Configuration, gridShapes, type Sample } from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import type { Entrant } from "./comparison.ts";

const BLOCK_SIZES = [16, 32, 48, 64, 96, 128, 192, 256, 384, 512];
/** The walk goes on past a block size that is slower than the best by less than this, as noise. */
const PATIENCE = 1.04;

/**
 * Tries every shape at one block size. On the best shape it then walks to larger and to smaller
 * blocks until two in a row are slower.
 */
export async function search(
  { guess, cores = CORES }: Entrant,
  measure: (configuration: Configuration) => Promise<Sample>,
): Promise<Configuration> {
  const start = guess!.blockSize!;
  let best: Configuration = {}, fastest = Infinity;
  const attempt = async (configuration: Configuration): Promise<boolean> => {
    const { seconds } = await measure(configuration);
    if (seconds < fastest) [best, fastest] = [configuration, seconds];
    return seconds < PATIENCE * fastest;
  };

  for (const shape of gridShapes(cores)) await attempt({ shape, blockSize: start });
  const larger = BLOCK_SIZES.filter((size) => size > start);
  const smaller = BLOCK_SIZES.filter((size) => size < start).reverse();
  for (const sizes of [larger, smaller]) {
    let misses = 0;
    for (const blockSize of sizes) {
      misses = await attempt({ ...best, blockSize }) ? 0 : misses + 1;
      if (misses === 2) break;
    }
  }
  return best;
}
