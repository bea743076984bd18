/**
 * The elimination tree of an ordered graph, and the number of entries in each column of its factor,
 * in time that is nearly linear in the graph.
 *
 * Liu, "The Role of Elimination Trees in Sparse Factorization". Gilbert, Ng and Peyton, "An
 * Efficient Algorithm to Compute Row and Column Counts for Sparse Cholesky Factorization".
 */

import { type Graph, identity, inverseOf } from "../ordering/graph.ts";
import type { Elimination } from "../ordering/minimum_degree.ts";

/** The elimination of `graph` in a postorder of the tree that the order `given` has. */
export function eliminationOf(graph: Graph, given: Int32Array): Elimination {
  const { order, parents } = inPostorder({ order: given, parents: treeOf(graph, given) });
  return { order, parents, counts: columnCounts(graph, order, parents) };
}

/** The same columns, renumbered so that each subtree is a range that its root ends. */
export function inPostorder(
  given: Omit<Elimination, "counts"> & Partial<Elimination>,
): Elimination {
  const { order: vertices, parents: tree, counts: lengths } = given, places = postorder(tree);
  const order = new Int32Array(tree.length), parents = new Int32Array(tree.length);
  const counts = new Int32Array(lengths?.length ?? 0);
  for (let j = 0; j < tree.length; j++) {
    order[places[j]] = vertices[j];
    parents[places[j]] = tree[j] < 0 ? -1 : places[tree[j]];
    if (lengths) counts[places[j]] = lengths[j];
  }
  return { order, parents, counts };
}

/** The entries of L, and the operations of a real Cholesky factorization. */
export function costsOf({ counts }: Elimination): [entries: number, flops: number] {
  let entries = 0, flops = 0;
  for (let j = 0; j < counts.length; j++) {
    entries += counts[j];
    flops += counts[j] * counts[j];
  }
  return [entries, flops];
}

function treeOf(graph: Graph, order: Int32Array): Int32Array {
  const { size, starts, neighbours } = graph, places = inverseOf(order);
  const parents = new Int32Array(size).fill(-1), shortcuts = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    for (let at = starts[order[i]], end = starts[order[i] + 1]; at < end; at++) {
      for (let j = places[neighbours[at]]; j < i;) {
        const next = shortcuts[j];
        shortcuts[j] = i;
        if (next === 0) parents[j] = i;
        j = next || i;
      }
    }
  }
  return parents;
}

/** The place in a postorder of each node of a forest whose parents follow their children. */
function postorder(parents: Int32Array): Int32Array {
  const { length } = parents, sizes = new Int32Array(length), places = new Int32Array(length);
  for (let j = 0; j < length; j++) {
    sizes[j]++;
    if (parents[j] >= 0) sizes[parents[j]] += sizes[j];
  }
  // Once a node is placed, its size makes way for the end of the room that its children have left.
  for (let j = length - 1, end = length; j >= 0; j--) {
    const parent = parents[j];
    places[j] = (parent < 0 ? end : sizes[parent]) - 1;
    if (parent < 0) end -= sizes[j];
    else sizes[parent] -= sizes[j];
    sizes[j] = places[j];
  }
  return places;
}

/**
 * Row i of L is a subtree. It adds 1 at each of its leaves, and takes 1 away where the paths from
 * two successive leaves meet and above its root, so that sums over subtrees give the counts.
 */
function columnCounts(graph: Graph, order: Int32Array, parents: Int32Array): Int32Array {
  const { size, starts, neighbours } = graph, places = inverseOf(order);
  const counts = new Int32Array(size), firsts = identity(size), sets = identity(size);
  const latest = new Int32Array(size).fill(-1);
  for (let j = 0; j < size; j++) {
    const parent = parents[j], first = firsts[j];
    if (first === j) counts[j]++;
    for (let at = starts[order[j]], end = starts[order[j] + 1]; at < end; at++) {
      const i = places[neighbours[at]];
      if (i < j) continue;
      let meeting = latest[i];
      latest[i] = j;
      if (meeting >= first) continue;
      counts[j]++;
      if (meeting < 0) continue;
      while (sets[meeting] !== meeting) meeting = sets[meeting] = sets[sets[meeting]];
      counts[meeting]--;
    }
    if (parent < 0) continue;
    counts[parent]--;
    sets[j] = parent;
    if (first < firsts[parent]) firsts[parent] = first;
  }
  for (let j = 0; j < size; j++) if (parents[j] >= 0) counts[parents[j]] += counts[j];
  return counts;
}
