/**
 * Shrinking a graph by merging pairs of vertices along heavy edges.
 *
 * Karypis and Kumar, "A Fast and High Quality Multilevel Scheme for Partitioning Irregular Graphs".
 */

import type { Graph } from "./graph.ts";

/** A graph whose vertices and edges each stand for some of a finer one's. */
export interface WeightedGraph extends Graph {
  readonly weights: Int32Array;
  /** In step with `neighbours`. Without them, every edge weighs 1. */
  readonly edgeWeights?: Int32Array;
  /** The sum of `weights`. */
  readonly total: number;
}

/** Returns a whole number below `bound`. */
export type Random = (bound: number) => number;

/** A fixed sequence, so that an ordering depends on nothing but the graph. */
export function seeded(seed: number): Random {
  let state = seed | 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor((state >>> 8) * 2 ** -24 * bound);
  };
}

/** `graph` with weights of 1. */
export function withUnitWeights({ size, starts, neighbours }: Graph): WeightedGraph {
  const weights = new Int32Array(size).fill(1);
  return { size, starts, neighbours, weights, edgeWeights: undefined, total: size };
}

/** Vertices are shuffled only this far, which varies the pairs and still suits the cache. */
const WINDOW = 256;

/** A graph of about half the size, and the vertex in it of each fine one. None exceeds `heaviest`. */
export function coarsen(
  fine: WeightedGraph,
  heaviest: number,
  random: Random,
): { coarse: WeightedGraph; merged: Int32Array } {
  const mates = pairUp(fine, heaviest, random), merged = new Int32Array(fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) if (mates[v] >= v) merged[v] = merged[mates[v]] = size++;
  return { coarse: contract(fine, mates, merged, size), merged };
}

/** The mate of each vertex, which may be itself. */
function pairUp(graph: WeightedGraph, heaviest: number, random: Random): Int32Array {
  const { size, starts, neighbours, weights, edgeWeights } = graph;
  const visits = new Int32Array(size), mates = new Int32Array(size).fill(-1);
  for (let v = 0; v < size; v++) {
    const other = v - random(Math.min(v + 1, WINDOW));
    visits[v] = visits[other];
    visits[other] = v;
  }
  let single = 0;
  for (let k = 0; k < size; k++) {
    const v = visits[k];
    if (mates[v] >= 0) continue;
    let mate = v, best = 0;
    for (let at = starts[v], end = starts[v + 1]; at < end; at++) {
      const u = neighbours[at], strength = edgeWeights ? edgeWeights[at] : 1;
      if (strength <= best || mates[u] >= 0 || weights[u] + weights[v] > heaviest) continue;
      mate = u;
      best = strength;
    }
    mates[v] = mate;
    mates[mate] = v;
    if (mate === v) single++;
  }
  if (4 * single > size) pairSiblings(graph, heaviest, mates);
  return mates;
}

/** Around a hub few vertices find a mate, so those with a common neighbour are paired. */
function pairSiblings(graph: WeightedGraph, heaviest: number, mates: Int32Array): void {
  const { size, starts, neighbours, weights } = graph;
  for (let hub = 0; hub < size; hub++) {
    for (let at = starts[hub], waiting = -1; at < starts[hub + 1]; at++) {
      const v = neighbours[at];
      if (mates[v] !== v || 2 * weights[v] > heaviest) continue;
      if (waiting >= 0) mates[mates[v] = waiting] = v;
      waiting = waiting < 0 ? v : -1;
    }
  }
}

function contract(
  fine: WeightedGraph,
  mates: Int32Array,
  merged: Int32Array,
  size: number,
): WeightedGraph {
  const starts = new Int32Array(size + 1), weights = new Int32Array(size);
  const room = fine.starts[fine.size], slots = new Int32Array(size).fill(-1);
  const neighbours = new Int32Array(room), edgeWeights = new Int32Array(room);
  const { starts: from, neighbours: all, edgeWeights: strengths } = fine;
  for (let v = 0, count = 0; v < fine.size; v++) {
    if (mates[v] < v) continue;
    const pair = merged[v], first = count;
    for (let member = v;; member = mates[v]) {
      weights[pair] += fine.weights[member];
      for (let at = from[member], end = from[member + 1]; at < end; at++) {
        const u = merged[all[at]];
        if (u === pair) continue;
        if (slots[u] < first) neighbours[slots[u] = count++] = u;
        edgeWeights[slots[u]] += strengths ? strengths[at] : 1;
      }
      if (member === mates[v]) break;
    }
    starts[pair + 1] = count;
  }
  return { size, starts, neighbours, weights, edgeWeights, total: fine.total };
}
