/**
 * A vertex separator, and its improvement by moves that may pass through worse ones.
 *
 * Ashcraft and Liu, "A Partition Improvement Algorithm for Generalized Nested Dissection".
 */

import type { WeightedGraph } from "./coarsen.ts";
import { IndexQueue } from "./queue.ts";

/** In `Cut.sides`, beside 0 and 1. */
export const SEPARATOR = 2;

/** No edge joins side 0 to side 1. */
export interface Cut {
  readonly sides: Uint8Array;
  /** By `costOf`. */
  readonly cost: number;
}

/** The weight of a separator, raised as the sides grow unequal. */
export function costOf(one: number, other: number, separator: number): number {
  return one > 0 && other > 0
    ? separator * (one + other + separator) ** 2 / (4 * one * other)
    : Infinity;
}

/** A pass gives up after this many moves without a gain, or fewer for a short separator. */
const PATIENCE = 300;
const MAX_PASSES = 12;

/** Improves cuts of graphs of up to a given size. */
export class Refiner {
  readonly #queue: IndexQueue;
  /** The separator's vertices, followed during a pass by those that it draws in. */
  readonly #members: Int32Array;
  #count = 0;
  readonly #moved: Int32Array;
  readonly #totals = new Int32Array(3);

  constructor(size: number) {
    this.#queue = new IndexQueue(size);
    this.#members = new Int32Array(size);
    this.#moved = new Int32Array(size);
  }

  /** Improves `sides` in place, by passes towards each side in turn. */
  refine(graph: WeightedGraph, sides: Uint8Array): Cut {
    const totals = this.#totals.fill(0), { size, weights } = graph;
    this.#count = 0;
    for (let v = 0; v < size; v++) {
      totals[sides[v]] += weights[v];
      if (sides[v] === SEPARATOR) this.#members[this.#count++] = v;
    }
    let to = totals[0] < totals[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < MAX_PASSES && idle < 2; pass++, to = 1 - to) {
      idle = this.#pass(graph, sides, to) ? 0 : idle + 1;
    }
    return { sides, cost: costOf(totals[0], totals[1], totals[SEPARATOR]) };
  }

  /**
   * Moves vertices from the separator to side `to`, each drawing in its neighbours on the other
   * side, and goes back to the best cut on the way. Returns whether that is a new one.
   */
  #pass(graph: WeightedGraph, sides: Uint8Array, to: number): boolean {
    const { starts, neighbours, weights } = graph, from = 1 - to;
    const queue = this.#queue, members = this.#members, moved = this.#moved, totals = this.#totals;
    let count = this.#count, moves = 0, bestCount = count, bestMoves = 0;
    let near = totals[to], far = totals[from], between = totals[SEPARATOR];
    let best = costOf(near, far, between);
    for (let k = 0; k < count; k++) this.#offer(graph, sides, members[k], from);
    const patience = Math.min(PATIENCE, 2 * count);
    while (queue.size > 0 && moves - bestMoves < patience) {
      const v = moved[moves++] = queue.take();
      sides[v] = to;
      near += weights[v];
      between -= weights[v];
      for (let at = starts[v], end = starts[v + 1]; at < end; at++) {
        const u = neighbours[at];
        if (sides[u] !== from) continue;
        sides[members[count++] = u] = SEPARATOR;
        far -= weights[u];
        between += weights[u];
        for (let k = starts[u], stop = starts[u + 1]; k < stop; k++) {
          const w = neighbours[k];
          if (sides[w] === SEPARATOR) queue.offer(w, queue.keys[w] - weights[u]);
        }
        this.#offer(graph, sides, u, from);
      }
      const cost = costOf(near, far, between);
      if (cost >= best) continue;
      best = cost;
      bestMoves = moves;
      bestCount = count;
      totals[to] = near;
      totals[from] = far;
      totals[SEPARATOR] = between;
    }
    queue.clear();
    while (moves > bestMoves) sides[moved[--moves]] = SEPARATOR;
    while (count > bestCount) sides[members[--count]] = from;
    this.#count = 0;
    for (let k = 0; k < count; k++) {
      if (sides[members[k]] === SEPARATOR) members[this.#count++] = members[k];
    }
    return bestMoves > 0;
  }

  /** Queues `v` by the weight that its move would add to the separator. */
  #offer(graph: WeightedGraph, sides: Uint8Array, v: number, from: number): void {
    const { starts, neighbours, weights } = graph;
    let growth = -weights[v];
    for (let at = starts[v], end = starts[v + 1]; at < end; at++) {
      if (sides[neighbours[at]] === from) growth += weights[neighbours[at]];
    }
    this.#queue.offer(v, growth);
  }
}
