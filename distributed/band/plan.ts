/** The choice between the methods, by the time and the memory that their busiest rank needs. */

import type { BandMethod } from "../../matrix/operations/band.ts";
import { BATCHES, BLOCK, reachOf } from "./cyclic/columns.ts";
import { SLOTS } from "./cyclic/factors.ts";
import { endWeight, mostPieces, separatorWidth } from "./divide/partition.ts";
import type { Dimensions } from "./problem.ts";
import { blockingFor } from "./systolic/schedule.ts";

/** A method in the natural order, or the number of pieces for divide and conquer. */
export type Plan = "systolic" | "cyclic" | number;

/** What a plan costs its busiest rank. */
interface Cost {
  /** In the flops of one rank. */
  readonly time: number;
  /** The entries that it holds, beside its share of the matrix. */
  readonly memory: number;
}

/** With smaller blocks than this, the systolic method spends more on messages than on products. */
const LEAST_SIDE = 64;
/** The flops that take as long as sending one entry, and as a step's calls and messages. */
const ENTRY = 40, STEP = 1e6;
/** A panel's flops are this many times slower than those of a product. */
const PANEL = 4;
/** A rank takes about this many entries of memory before it holds any. */
const IDLE_MEMORY = 2 ** 21;

/** The flops that eliminate one column, and the entries that its factors take. */
function columnCost({ form, lower, upper }: Dimensions): Cost {
  if (form === "cholesky") return { time: (lower + 1) ** 2, memory: lower + 1 };
  const above = form === "pivoted" ? lower + upper : upper;
  return { time: 2 * (lower + 1) * (above + 1), memory: lower + above + 1 };
}

function dividedCost(dimensions: Dimensions, count: number, ranks: number): Cost {
  const { order, form, lower, upper } = dimensions, column = columnCost(dimensions);
  const width = separatorWidth(dimensions), levels = Math.ceil(Math.log2(count));
  const weight = endWeight(dimensions), spare = order - (count - 1) * width;
  const inner = spare / (2 * weight + count - 2), end = count === 1 ? order : weight * inner;
  // An inner piece has four times the flops for each column, but is held up less by memory.
  const longest = count > 2 ? end + inner / 2 : end;
  // The last stage factors one separator, and each of the others a front with two more.
  const stages = count === 1 ? 0 : (1 + 19 * (levels - 1)) / 3;
  // The first rank fetches the columns that it lacks, and leads a stage at every level.
  const fetched = Math.max(0, end - order / ranks) * (lower + upper + 1);
  return {
    time: longest * column.time + stages * (form === "cholesky" ? 1 : 2) * width ** 3,
    memory: end * column.memory + fetched + (levels > 1 ? 6 * levels : 2 * levels) * width ** 2,
  };
}

/** Three time steps for each block column, of one product of blocks each. */
function systolicCost({ order, lower }: Dimensions, ranks: number): Cost {
  const { side } = blockingFor(lower, ranks);
  return {
    time: side < LEAST_SIDE ? Infinity : 6 * order * side ** 2,
    // A front, the blocks, and the parcels between them.
    memory: 3 * order / ranks * (lower + side) + lower ** 2,
  };
}

/** The ranks share the updates, but no column is faster than the chain from panel to panel. */
function cyclicCost(dimensions: Dimensions, ranks: number): Cost {
  const { order, lower, upper } = dimensions, { above } = reachOf(dimensions);
  const height = lower + BLOCK, share = order / ranks, diagonals = lower + upper + 1;
  const panel = PANEL * height * BLOCK, update = 2 * height * BLOCK;
  const passing = 2 * ENTRY * height + STEP / BLOCK;
  const column = passing + Math.max((panel + above * update) / ranks, panel + update);
  return {
    time: order * column + 2 * ENTRY * share * diagonals,
    memory: share * (above * BLOCK + height + 3 * diagonals / BATCHES) + SLOTS * BLOCK * height +
      order,
  };
}

/**
 * How to factor a matrix on at most `ranks` ranks. By default it is the plan with the least product
 * of time and memory: one that takes twice as long must halve the memory of the busiest rank.
 */
export function planFor(dimensions: Dimensions, ranks: number, method: BandMethod): Plan {
  const { order, form, lower, upper } = dimensions, most = Math.min(ranks, mostPieces(dimensions));
  if (method === "divide-and-conquer") return most;
  if (method === "two-sided") return Math.min(2, most);
  if (method === "systolic") return method;
  if (method === "cyclic") return ranks > 1 ? method : 1;

  const held = IDLE_MEMORY + order / ranks * (lower + upper + 1);
  let best: Plan = 1, least = Infinity;
  const consider = (plan: Plan, { time, memory }: Cost): void => {
    if (time * (held + memory) < least) [best, least] = [plan, time * (held + memory)];
  };
  for (let count = 1; count <= most; count++) {
    consider(count, dividedCost(dimensions, count, ranks));
  }
  // Two ranks do as well from both ends, where they need no messages.
  if (form === "cholesky") consider("systolic", systolicCost(dimensions, ranks));
  else if (ranks > 2) consider("cyclic", cyclicCost(dimensions, ranks));
  return best;
}
