/**
 * Grouping columns into fronts: dense blocks, which may hold a few zeros for the sake of their size.
 *
 * Ashcraft and Grimes, "The Influence of Relaxed Supernode Partitions on the Multifrontal Method".
 */

import { accumulate } from "../ordering/graph.ts";
import type { Elimination } from "../ordering/minimum_degree.ts";

/** The tree of fronts, in postorder. Indices count in the order of elimination. */
export interface Fronts {
  readonly count: number;
  /** The vertex of each index. */
  readonly order: Int32Array;
  /** Front f eliminates the indices from `firsts[f]` up to `firsts[f + 1]`. */
  readonly firsts: Int32Array;
  /** The front of each index. */
  readonly frontOf: Int32Array;
  /** The size of each front's border: the later indices that it updates. */
  readonly borderSizes: Int32Array;
  /** The front that receives each one's update, or −1. */
  readonly parents: Int32Array;
  readonly childCounts: Int32Array;
}

/** The zeros that a front may hold: a few, and this fraction of its entries. */
const FEW_ZEROS = 16, ZERO_FRACTION = 0.1;
/** Assembling a row of an update costs about as much as computing with this many zeros. */
const ZEROS_PER_ROW = 64;

/** The entries of L in a front. */
export function trapezoid(pivots: number, border: number): number {
  return pivots * (pivots + 1) / 2 + pivots * border;
}

/** The fronts of an elimination in postorder, whose order changes only among independent columns. */
export function frontsOf(elimination: Elimination): Fronts {
  const { parents: tree, counts } = elimination, n = tree.length;
  const { frontOf: homes, pivots, count } = merge(elimination);
  const firsts = new Int32Array(count + 1), borderSizes = new Int32Array(count);
  const parents = new Int32Array(count), childCounts = new Int32Array(count);
  // The last column of a front names it, and comes after all that have joined it.
  for (let j = n - 1, f = count; j >= 0; j--) {
    if (homes[j] !== j) {
      homes[j] = homes[homes[j]];
      continue;
    }
    homes[j] = --f;
    firsts[f + 1] = pivots[j];
    borderSizes[f] = counts[j] - 1;
    parents[f] = tree[j] < 0 ? -1 : homes[tree[j]];
    if (tree[j] >= 0) childCounts[parents[f]]++;
  }
  const next = accumulate(firsts).slice(), order = new Int32Array(n), frontOf = new Int32Array(n);
  for (let j = 0; j < n; j++) {
    const index = next[homes[j]]++;
    order[index] = elimination.order[j];
    frontOf[index] = homes[j];
  }
  return { count, order, firsts, frontOf, borderSizes, parents, childCounts };
}

/** For each column, the later one that it joins or itself, and the pivots that it has gathered. */
function merge(
  { parents, counts }: Elimination,
): { frontOf: Int32Array; pivots: Int32Array; count: number } {
  const n = parents.length, frontOf = new Int32Array(n), pivots = new Int32Array(n);
  const zeros = new Float64Array(n);
  const continues = (j: number): boolean => parents[j] === j + 1 && counts[j] === counts[j + 1] + 1;
  for (let j = n - 1; j >= 0; j--) pivots[frontOf[j] = continues(j) ? frontOf[j + 1] : j]++;
  let count = 0;
  for (let j = 0; j < n; j++) {
    if (frontOf[j] !== j) continue;
    count++;
    if (parents[j] < 0) continue;
    const parent = frontOf[parents[j]], border = counts[parent] - 1, rows = counts[j] - 1;
    const added = pivots[j] * (pivots[parent] + border - rows), both = pivots[j] + pivots[parent];
    const total = added + zeros[j] + zeros[parent];
    if (added > ZEROS_PER_ROW * rows) continue;
    if (total > FEW_ZEROS + ZERO_FRACTION * trapezoid(both, border)) continue;
    frontOf[j] = parent;
    pivots[parent] = both;
    zeros[parent] = total;
    count--;
  }
  return { frontOf, pivots, count };
}
