/** Finds an entrant's best grid shape and block size, and remembers it for quick runs. */

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { type Configuration, gridShapes, type Sample } from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import type { Entrant } from "./comparison.ts";

const BLOCK_SIZES = [16, 32, 48, 64, 96, 128, 192, 256, 384, 512];
const FIRST_BLOCK_SIZE = 64;
/** The walk goes on past a block size that is slower than the best by less than this, as noise. */
const PATIENCE = 1.04;

/**
 * Tries every shape at one block size. On the best shape it then walks to larger and to smaller
 * blocks until two in a row are slower. Cyclade is also tried on one rank.
 */
export async function search(
  entrant: Entrant,
  measure: (configuration: Configuration) => Promise<Sample>,
): Promise<Configuration> {
  const start = entrant.guess?.blockSize ?? FIRST_BLOCK_SIZE;
  let best: Configuration = {}, fastest = Infinity;
  const attempt = async (configuration: Configuration): Promise<boolean> => {
    const { seconds } = await measure(configuration);
    if (seconds < fastest) [best, fastest] = [configuration, seconds];
    return seconds < PATIENCE * fastest;
  };

  const counts = new Set([entrant.cores ?? CORES, ...entrant.contestant === "Cyclade" ? [1] : []]);
  for (const shape of [...counts].flatMap(gridShapes)) await attempt({ shape, blockSize: start });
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

function memoryFile(): string {
  return join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "cyclade", "searches.json");
}

function readMemory(): Record<string, Configuration> {
  try {
    return JSON.parse(readFileSync(memoryFile(), "utf8"));
  } catch {
    return {}; // No search has been run, or the next one will replace what is broken.
  }
}

function keyOf({ contestant, job, cores = CORES }: Entrant): string {
  return `${contestant} ${job.workload} n=${job.n} cores=${cores}`;
}

/** What the last search for this entrant found, or else its guess. */
export function remembered(entrant: Entrant): Configuration | undefined {
  return readMemory()[keyOf(entrant)] ?? entrant.guess;
}

/** Keeps the outcome of a search in the user's cache folder, if that can be written. */
export function remember(entrant: Entrant, best: Configuration): void {
  const text = JSON.stringify({ ...readMemory(), [keyOf(entrant)]: best });
  try {
    mkdirSync(dirname(memoryFile()), { recursive: true });
    writeFileSync(memoryFile(), text);
  } catch (error) {
    console.error(`The best configuration is not remembered: ${(error as Error).message}`);
  }
}
