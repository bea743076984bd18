/**
 * Nested dissection: each separator is numbered after the two sides that it leaves, and the small
 * pieces at the end are ordered by minimum degree. The ranks share out the pieces.
 *
 * George, "Nested Dissection of a Regular Finite Element Mesh".
 */

import type { Rank } from "../../../comm/rank.ts";
import { seeded, withUnitWeights } from "./coarsen.ts";
import { type Cut, Refiner, SEPARATOR } from "./cut.ts";
import { type Graph, identity, sideOf } from "./graph.ts";
import { minimumDegree } from "./minimum_degree.ts";
import { cutByCoarsening, cutByLevels } from "./separator.ts";

/** A piece of up to this many vertices is not cut. */
const LEAF = 400;
/** Once a search has cut better than coarsening this many times in a row, it is trusted alone. */
const TRUSTED = 2;
/** So it is after one cut that was better by this factor. */
const CLEARLY = 1.2;

/** A cut, and how many in a row, down to this one, came from a search. */
export interface Bisection {
  readonly sides: Uint8Array;
  readonly streak: number;
}

/** A part of the graph, whose vertices `labels` take the places from `first` on in the order. */
interface Piece {
  readonly graph: Graph;
  readonly labels: Int32Array;
  readonly first: number;
  readonly streak: number;
}

/** About how large a separator is, at a small part of the cost of `bisect`. */
export function roughCut(graph: Graph): number {
  return graph.size <= LEAF ? 0 : cutByLevels(withUnitWeights(graph), new Refiner(graph.size)).cost;
}

/** The better cut of the two methods. All is on side 0 if the graph is too small or dense to cut. */
export function bisect(
  graph: Graph,
  streak: number = 0,
  refiner: Refiner = new Refiner(graph.size),
): Bisection {
  const uncut = (): Bisection => ({ sides: new Uint8Array(graph.size), streak });
  if (graph.size <= LEAF) return uncut();
  const weighted = withUnitWeights(graph);
  let best: Cut = cutByLevels(weighted, refiner);
  if (best.cost > 0 && streak < TRUSTED) {
    const other = cutByCoarsening(weighted, refiner, seeded(graph.size));
    streak = other.cost < best.cost ? 0 : other.cost > CLEARLY * best.cost ? TRUSTED : streak + 1;
    if (streak === 0) best = other;
  }
  // No cut that is worth having costs this much, and refusing it bounds the depth of the recursion.
  return best.cost < graph.size ? { sides: best.sides, streak } : uncut();
}

/** An elimination order, which does not depend on the ranks. `top` is `bisect(graph)`. Collective. */
export function nestedDissection(rank: Rank, whole: Graph, top?: Bisection): Int32Array {
  const order = new Int32Array(whole.size), refiner = new Refiner(whole.size);
  const places = new Int32Array(whole.size).fill(-1);

  /** The ranks from `low` up to `high` all make this cut, and the first of them records it. */
  const dissect = (piece: Piece, low: number, high: number, given?: Bisection): void => {
    rank.checkpoint();
    const { graph, labels, first } = piece, records = rank.index === low;
    const { sides, streak } = given ?? bisect(graph, piece.streak, refiner);
    const counts = [0, 0, 0];
    for (let v = 0; v < graph.size; v++) counts[sides[v]]++;
    if (counts[0] === graph.size) {
      if (records) order.set(orderLeaf(whole, labels, places), first);
      return;
    }
    for (let v = 0, at = first + counts[0] + counts[1]; records && v < graph.size; v++) {
      if (sides[v] === SEPARATOR) order[at++] = labels[v];
    }
    const share = Math.round((high - low) * counts[0] / (counts[0] + counts[1]));
    const middle = low + Math.max(1, Math.min(high - low - 1, share));
    for (const side of [0, 1]) {
      const [from, to] = high - low === 1 ? [low, high] : side ? [middle, high] : [low, middle];
      if (rank.index < from || rank.index >= to) continue;
      const { vertices, graph: part } = sideOf(graph, sides, side);
      for (let k = 0; k < vertices.length; k++) vertices[k] = labels[vertices[k]];
      dissect({ graph: part, labels: vertices, first: first + side * counts[0], streak }, from, to);
    }
  };
  dissect({ graph: whole, labels: identity(whole.size), first: 0, streak: 0 }, 0, rank.size, top);
  rank.all.sum(order);
  return order;
}

/** Orders `labels`, with the separators around them as a halo. `places` is −1 before and after. */
function orderLeaf(whole: Graph, labels: Int32Array, places: Int32Array): Int32Array {
  const free = labels.length, rowStarts = new Int32Array(free + 1), halo: number[] = [];
  for (let k = 0; k < free; k++) {
    places[labels[k]] = k;
    rowStarts[k + 1] = rowStarts[k] + whole.starts[labels[k] + 1] - whole.starts[labels[k]];
  }
  // A halo vertex lists only its neighbours in the leaf, so its own degree costs nothing.
  const edges = rowStarts[free], neighbours = new Int32Array(2 * edges), degrees: number[] = [];
  for (let k = 0, to = 0; k < free; k++) {
    for (let at = whole.starts[labels[k]]; to < rowStarts[k + 1]; at++) {
      const u = whole.neighbours[at];
      if (places[u] < 0) degrees[(places[u] = free + halo.push(u) - 1) - free] = 0;
      if ((neighbours[to++] = places[u]) >= free) degrees[places[u] - free]++;
    }
  }
  const size = free + halo.length, starts = new Int32Array(size + 1);
  starts.set(rowStarts);
  for (let v = free; v < size; v++) starts[v + 1] = starts[v] + degrees[v - free];
  for (let k = 0, at = 0; k < free; k++) {
    for (; at < rowStarts[k + 1]; at++) {
      const u = neighbours[at];
      if (u >= free) neighbours[starts[u] + --degrees[u - free]] = k;
    }
    places[labels[k]] = -1;
  }
  for (const u of halo) places[u] = -1;
  const { order } = minimumDegree({ size, starts, neighbours }, free);
  for (let k = 0; k < free; k++) order[k] = labels[order[k]];
  return order;
}
