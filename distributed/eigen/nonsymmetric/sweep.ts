/**
 * A multishift QR sweep: tight chains of small bulges, each chased a window at a time (laqr5).
 *
 * Braman, Byers and Mathias, "The Multishift QR Algorithm. Part I: Maintaining Well-Focused Shifts
 * and Level 3 Performance".
 * Granat, Kågström and Kressner, "A Novel Parallel QR Algorithm for Hybrid Distributed Memory HPC
 * Systems".
 */

import type { Complex } from "../../../matrix/types.ts";
import type { Range, Similarity } from "./similarity.ts";
import type { Task } from "./turn.ts";
import { BULGE, type Window } from "./window.ts";

/** The two shifts of a bulge. For a real matrix they are both real, or conjugate. */
export type ShiftPair = readonly [Complex, Complex];

/** A window narrower than this would spend more on messages than it saves in arithmetic. */
const LEAST_WINDOW = 48;

/** With fewer bulges in a chain, its products are too thin to repay moving their operands. */
const LEAST_CHAIN = 8;

/**
 * The chains into which to divide a sweep of `bulges` over `active` rows. With k of them, chasing
 * takes 1/k² of the time, while the products keep their flops and move about k times the data. This
 * is the k at which chasing, eight times slower for each flop, takes as long as a rank's products.
 */
export function chainsFor(ranks: number, active: number, bulges: number): number {
  const balanced = Math.sqrt(16 * bulges * ranks / active), fitting = active / (2 * LEAST_WINDOW);
  return Math.max(1, Math.floor(Math.min(balanced, fitting, bulges / LEAST_CHAIN, ranks / 2)));
}

/**
 * One QR step with all the shifts on an unreduced block of at least three rows. Up to `count` chains
 * follow each other down the diagonal, each in a window on another rank. Collective.
 */
export function sweep(
  similarity: Similarity,
  block: Range,
  pairs: ShiftPair[],
  count: number,
): void {
  const { heap, size } = similarity.h.rank;
  using bulges = heap.allocate(BULGE * pairs.length);
  pairs.forEach(([s, t], b) => bulges.f64.set([s.re, s.im, t.re, t.im, 0, 0], BULGE * b));
  const length = Math.ceil(pairs.length / Math.min(count, size));
  let chains: Chain[] = [];
  for (let first = 0; first < pairs.length; first += length) {
    const state = bulges.f64.subarray(BULGE * first, BULGE * (first + length));
    chains.push(new Chain(block, state, bulges.offset + BULGE * first));
  }
  for (; chains.length > 0; chains = chains.filter(({ done }) => !done)) {
    const tasks: Task[] = [];
    let limit = block.end;
    for (const chain of chains) {
      const { start, stop } = chain.window;
      if (stop <= limit) tasks.push(chain.advance());
      limit = start;
    }
    similarity.transform(...tasks);
  }
}

/** Bulges of which each runs two rows behind the one before. */
class Chain {
  /** The next step of the first bulge. */
  #lead: number;
  readonly #bulges: number;
  /** How far the last bulge runs behind the first. */
  readonly #lag: number;

  /** The bulges lie in `state`, at this `offset` in the heap. */
  constructor(
    private readonly block: Range,
    private readonly state: Float64Array,
    private readonly offset: number,
  ) {
    this.#lead = block.top;
    this.#bulges = state.length / BULGE;
    this.#lag = 2 * (this.#bulges - 1);
  }

  /** Whether every bulge has left the block. */
  get done(): boolean {
    return this.#lead - this.#lag >= this.block.end - 1;
  }

  /** The next window. One that is twice as long as the chain takes fewest flops. */
  get window(): { start: number; stop: number } {
    const start = Math.max(this.block.top, this.#lead - this.#lag - 1);
    return {
      start,
      stop: Math.min(this.block.end, start + Math.max(LEAST_WINDOW, 4 * this.#bulges)),
    };
  }

  /** The task that takes the chain through its next window. */
  advance(): Task {
    const { top, end } = this.block, { start, stop } = this.window, lead = this.#lead;
    const next = this.#lead = stop === end ? end + this.#lag : stop - 2;
    const solve = (window: Window): boolean => {
      for (let b = 0; b < this.#bulges; b++) {
        const from = Math.max(top, lead - 2 * b), to = Math.min(end - 1, next - 2 * b);
        if (from >= to) continue;
        window.chase(
          this.offset + BULGE * b,
          top - start,
          end - start,
          from - start,
          to - start,
          b,
        );
      }
      return true;
    };
    return { start, stop, notes: this.state, solve };
  }
}
