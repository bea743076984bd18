/**
 * Approximate minimum degree, on a quotient graph: an eliminated vertex becomes an element, which
 * stands for the clique among its neighbours.
 *
 * Amestoy, Davis and Duff, "An Approximate Minimum Degree Ordering Algorithm". The halo is from
 * Pellegrini, Roman and Amestoy, "Hybridizing Nested Dissection and Halo Approximate Minimum Degree".
 */

import type { Rank } from "../../../comm/rank.ts";
import type { Graph } from "./graph.ts";

// A vertex is named by the offset of its record, so that all its fields share a cache line.
const SHIFT = 3;
/** Where its list starts in `cells`, or −1 once it has none. */
const START = 0;
/** The length of that list: of a variable's elements and then variables, or an element's variables. */
const LENGTH = 1;
/** How many of a variable's list are elements. */
const ELEMENTS = 2;
/** The vertices that a variable stands for. Negated within the new element; 0 for a non-variable. */
const WEIGHT = 3;
/** A bound on a variable's external degree, or the weight of an element's variables. */
const DEGREE = 4;
/** For an element, `stamp` plus its weight outside the new element, or 0 once it is absorbed. */
const MARK = 5;
/** The links of a degree's list. Within the new element, a hash bucket's link and the hash. */
const NEXT = 6, PREVIOUS = 7;
/** For an element, the last of its columns of L. */
const LAST_COLUMN = NEXT;

/** The pivots between two checkpoints. */
const STRETCH = 4096;
/** The most integers that are taken from the heap, where the matrix must still have room. */
const MOST_ON_HEAP = 2 ** 26;

/** An order of elimination, with what it makes of L. Parents follow their children. */
export interface Elimination {
  /** The vertex of each column. */
  readonly order: Int32Array;
  /** The later column that takes over the rows below each one's diagonal, or −1. */
  readonly parents: Int32Array;
  /** The entries in each column, with the diagonal. */
  readonly counts: Int32Array;
}

/**
 * Eliminates the first `free` vertices. The others are a halo: they count in the degrees, and are
 * taken to be eliminated later. A `rank` is asked about aborts, and lends its heap, whose pages cost
 * less than fresh ones and then serve the factors.
 */
export function minimumDegree(graph: Graph, free: number = graph.size, rank?: Rank): Elimination {
  const edges = graph.starts[graph.size];
  const length = (graph.size << SHIFT) + edges + (edges >> 1) + 2 * graph.size;
  using block = length <= MOST_ON_HEAP ? rank?.heap.allocate(Math.ceil(length / 2)) : undefined;
  const quotient = new QuotientGraph(graph, free, block?.i32 ?? new Int32Array(length));
  const { order, parents, counts } = quotient;
  for (let step = 1; quotient.ordered < free; step++) {
    quotient.eliminateNext();
    if (step % STRETCH === 0) rank?.checkpoint();
  }
  return { order, parents, counts };
}

class QuotientGraph {
  readonly order: Int32Array;
  readonly parents: Int32Array;
  readonly counts: Int32Array;
  ordered = 0;
  /** The first column of the pivot at hand. */
  #column = 0;

  readonly #size: number;
  /** The first record of the halo. */
  readonly #halo: number;
  readonly #records: Int32Array;
  readonly #cells: Int32Array;
  #used: number;
  /** The first variable of each degree, and of each hash. */
  readonly #byDegree: Int32Array;
  readonly #byHash: Int32Array;
  /** The vertices that one variable stands for form a ring. */
  readonly #ring: Int32Array;
  #leastDegree = 0;
  #stamp = 2;
  #heaviest = 0;

  constructor({ size, starts, neighbours }: Graph, free: number, room: Int32Array) {
    const edges = starts[size];
    this.#size = size;
    this.#halo = free << SHIFT;
    this.order = new Int32Array(free);
    this.parents = new Int32Array(free);
    this.counts = new Int32Array(free);
    const records = this.#records = room.subarray(0, size << SHIFT);
    const cells = this.#cells = room.subarray(size << SHIFT);
    this.#used = edges;
    this.#byDegree = new Int32Array(size + 1).fill(-1);
    this.#byHash = new Int32Array(1 << Math.min(16, 32 - Math.clz32(size))).fill(-1);
    this.#ring = new Int32Array(size);
    for (let k = 0; k < edges; k++) cells[k] = neighbours[k] << SHIFT;
    for (let vertex = 0; vertex < size; vertex++) {
      const v = vertex << SHIFT, degree = starts[vertex + 1] - starts[vertex];
      records[v + START] = degree > 0 ? starts[vertex] : -1;
      records[v + LENGTH] = records[v + DEGREE] = degree;
      records[v + ELEMENTS] = 0;
      records[v + WEIGHT] = records[v + MARK] = 1;
      this.#ring[vertex] = vertex;
      if (vertex < free) this.#enlist(v, degree);
    }
  }

  /** Eliminates a variable of least degree, and all that then have no other neighbours. */
  eliminateNext(): void {
    const records = this.#records;
    while (this.#byDegree[this.#leastDegree] < 0) this.#leastDegree++;
    const pivot = this.#byDegree[this.#leastDegree];
    this.#delist(pivot);
    this.#column = this.ordered;
    this.#emit(pivot);
    if (this.#stamp > 2 ** 30 - 2 * this.#size) this.#resetMarks();
    this.#formElement(pivot);
    this.#measureElements(pivot);
    this.#updateVariables(pivot);
    this.#heaviest = Math.max(this.#heaviest, records[pivot + DEGREE]);
    this.#stamp += this.#heaviest + 1;
    this.#mergeTwins(pivot);
    this.#finishElement(pivot);
  }

  #enlist(v: number, degree: number): void {
    const records = this.#records, first = this.#byDegree[degree];
    records[v + DEGREE] = degree;
    records[v + NEXT] = first;
    records[v + PREVIOUS] = -1;
    if (first >= 0) records[first + PREVIOUS] = v;
    this.#byDegree[degree] = v;
    if (degree < this.#leastDegree) this.#leastDegree = degree;
  }

  #delist(v: number): void {
    const records = this.#records, next = records[v + NEXT], previous = records[v + PREVIOUS];
    if (next >= 0) records[next + PREVIOUS] = previous;
    if (previous >= 0) records[previous + NEXT] = next;
    else this.#byDegree[records[v + DEGREE]] = next;
  }

  /** Appends the vertices of a variable to the order. */
  #emit(v: number): void {
    const first = v >> SHIFT;
    let vertex = first;
    do this.order[this.ordered++] = vertex; while ((vertex = this.#ring[vertex]) !== first);
    this.#records[v + WEIGHT] = 0;
  }

  /** Lists the pivot's variables and those of its elements, which it absorbs. */
  #formElement(pivot: number): void {
    const records = this.#records, cells = this.#cells, elements = records[pivot + ELEMENTS];
    if (elements > 0 && this.#used + this.#size > cells.length) this.#compact();
    const own = records[pivot + START], first = elements > 0 ? this.#used : own;
    let end = first, total = 0;
    for (let k = 0; k <= elements; k++) {
      const source = k < elements ? cells[own + k] : pivot, start = records[source + START];
      const stop = start + records[source + LENGTH];
      for (let at = k < elements ? start : start + elements; at < stop; at++) {
        const v = cells[at], weight = records[v + WEIGHT];
        if (weight <= 0) continue;
        total += weight;
        records[v + WEIGHT] = -weight;
        cells[end++] = v;
        if (v < this.#halo) this.#delist(v);
      }
      if (k < elements) this.#absorb(source);
    }
    if (elements > 0) this.#used = end;
    records[pivot + START] = first;
    records[pivot + LENGTH] = end - first;
    records[pivot + DEGREE] = total;
  }

  #absorb(element: number): void {
    this.#records[element + START] = -1;
    this.#records[element + MARK] = 0;
    this.parents[this.#records[element + LAST_COLUMN]] = this.#column;
  }

  /** Finds the weight that each neighbouring element has outside the new one. */
  #measureElements(pivot: number): void {
    const records = this.#records, cells = this.#cells, stamp = this.#stamp;
    for (let k = records[pivot + START], end = k + records[pivot + LENGTH]; k < end; k++) {
      const v = cells[k], minusWeight = records[v + WEIGHT];
      for (let at = records[v + START], stop = at + records[v + ELEMENTS]; at < stop; at++) {
        const element = cells[at], mark = records[element + MARK];
        if (mark === 0) continue;
        records[element + MARK] = (mark >= stamp ? mark : records[element + DEGREE] + stamp) +
          minusWeight;
      }
    }
  }

  /** Prunes the lists of the new element's variables, bounds their degrees, and hashes them. */
  #updateVariables(pivot: number): void {
    const records = this.#records, cells = this.#cells, stamp = this.#stamp, byHash = this.#byHash;
    for (let k = records[pivot + START], end = k + records[pivot + LENGTH]; k < end; k++) {
      const v = cells[k], first = records[v + START];
      let at = first, kept = first, degree = 0, hash = 0;
      for (const stop = first + records[v + ELEMENTS]; at < stop; at++) {
        const element = cells[at], outside = records[element + MARK] - stamp;
        if (outside === 0) this.#absorb(element);
        if (outside <= 0) continue;
        degree = Math.min(degree + outside, this.#size);
        hash = (hash + element) | 0;
        cells[kept++] = element;
      }
      const variables = kept;
      for (const stop = first + records[v + LENGTH]; at < stop; at++) {
        const u = cells[at], weight = records[u + WEIGHT];
        if (weight <= 0) continue;
        degree += weight;
        hash = (hash + u) | 0;
        cells[kept++] = u;
      }
      if (kept === first && v < this.#halo) {
        records[pivot + DEGREE] += records[v + WEIGHT];
        records[v + START] = -1;
        this.#emit(v);
        continue;
      }
      // The pivot or one of its elements has left the list, so there is room for the new element.
      cells[kept] = cells[variables];
      cells[variables] = cells[first];
      cells[first] = pivot;
      records[v + ELEMENTS] = variables - first + 1;
      records[v + LENGTH] = kept - first + 1;
      if (v >= this.#halo) continue;
      if (degree < records[v + DEGREE]) records[v + DEGREE] = degree;
      const bucket = records[v + PREVIOUS] = (hash >>> SHIFT) & (byHash.length - 1);
      records[v + NEXT] = byHash[bucket];
      byHash[bucket] = v;
    }
  }

  /** Merges the variables that have come to have the same neighbours. */
  #mergeTwins(pivot: number): void {
    const records = this.#records, cells = this.#cells, byHash = this.#byHash;
    for (let k = records[pivot + START], end = k + records[pivot + LENGTH]; k < end; k++) {
      if (cells[k] >= this.#halo || records[cells[k] + WEIGHT] === 0) continue;
      const bucket = records[cells[k] + PREVIOUS];
      for (let v = byHash[bucket]; v >= 0 && records[v + NEXT] >= 0; v = records[v + NEXT]) {
        this.#mergeInto(v);
      }
      byHash[bucket] = -1;
    }
  }

  /** Merges the twins of `v` that follow it in its bucket. */
  #mergeInto(v: number): void {
    const records = this.#records, cells = this.#cells, ring = this.#ring, stamp = this.#stamp++;
    const first = records[v + START], length = records[v + LENGTH];
    for (let at = first + 1; at < first + length; at++) records[cells[at] + MARK] = stamp;
    for (let before = v, u = records[v + NEXT]; u >= 0; u = records[u + NEXT]) {
      let same = records[u + LENGTH] === length && records[u + ELEMENTS] === records[v + ELEMENTS];
      for (let at = 1; same && at < length; at++) {
        same = records[cells[records[u + START] + at] + MARK] === stamp;
      }
      if (!same) {
        before = u;
        continue;
      }
      records[v + WEIGHT] += records[u + WEIGHT];
      records[u + WEIGHT] = 0;
      records[u + START] = -1;
      records[before + NEXT] = records[u + NEXT];
      const after = ring[v >> SHIFT];
      ring[v >> SHIFT] = ring[u >> SHIFT];
      ring[u >> SHIFT] = after;
    }
  }

  /** Adds the new element to its variables' degrees, and lists them by degree again. */
  #finishElement(pivot: number): void {
    const records = this.#records, cells = this.#cells, first = records[pivot + START];
    const total = records[pivot + DEGREE], left = this.#size - this.ordered;
    const end = first + records[pivot + LENGTH];
    let kept = first;
    for (let k = first; k < end; k++) {
      const v = cells[k], weight = -records[v + WEIGHT] | 0;
      if (weight === 0) continue;
      records[v + WEIGHT] = weight;
      cells[kept++] = v;
      if (v < this.#halo) this.#enlist(v, Math.min(records[v + DEGREE] + total, left) - weight);
    }
    if (end === this.#used) this.#used = kept;
    records[pivot + LENGTH] = kept - first;
    if (kept === first) records[pivot + START] = -1;
    const last = records[pivot + LAST_COLUMN] = this.ordered - 1;
    for (let j = this.#column; j <= last; j++) {
      this.parents[j] = j < last ? j + 1 : -1;
      this.counts[j] = total + last - j + 1;
    }
  }

  /** Closes the gaps in `cells`. The head of each list changes places with a sign of its owner. */
  #compact(): void {
    const records = this.#records, cells = this.#cells;
    for (let v = 0; v < records.length; v += 1 << SHIFT) {
      const start = records[v + START];
      if (start < 0) continue;
      records[v + START] = cells[start];
      cells[start] = ~v;
    }
    let kept = 0;
    for (let at = 0; at < this.#used;) {
      const v = ~cells[at++];
      if (v < 0) continue;
      cells[kept] = records[v + START];
      records[v + START] = kept++;
      for (let rest = records[v + LENGTH] - 1; rest > 0; rest--) cells[kept++] = cells[at++];
    }
    this.#used = kept;
  }

  #resetMarks(): void {
    const records = this.#records;
    for (let at = MARK; at < records.length; at += 1 << SHIFT) if (records[at]) records[at] = 1;
    this.#stamp = 2;
  }
}
