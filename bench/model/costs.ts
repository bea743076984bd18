/** The seconds that one rank spends in a kernel or a collective. */

import { isPipelined, SEGMENT_BYTES } from "../../distributed/comm/broadcast.ts";
import { defaultBlockSize, preferredWidth } from "../../distributed/layout/blocking.ts";
import type { Constants, Problem, Shape } from "./model.ts";

/** What the work beside the products costs, in units of γ. */
export interface Weights {
  /** A flop of a triangular solve as wide as a panel, on the left. */
  readonly triangle: number;
  /** The same on the right. */
  readonly rightTriangle: number;
  /** The same on the left, with the exchange of its rows for the pivot rows. */
  readonly pivotedTriangle: number;
  /** A flop of an LU panel. */
  readonly luPanel: number;
  /** A flop of the Cholesky factorization of a panel's top square. */
  readonly square: number;
  /** A flop of a QR panel. */
  readonly qrPanel: number;
  /** A flop of a product Vᴴ·C, whose result is as narrow as a panel. */
  readonly inner: number;
  /** A flop of a product whose result is a rank's share of a triangle. */
  readonly staircase: number;
  /** Copying, scaling or adding one entry. */
  readonly pass: number;
  /** Exchanging one entry with that of a pivot row. */
  readonly swap: number;
  /** The same where all rows of a column are exchanged, so that it stays in the cache. */
  readonly shuffle: number;
  /** The bookkeeping of one move between layouts. */
  readonly move: number;
  /** The bookkeeping of one column of a panel that several ranks share. */
  readonly column: number;
}

/** Beyond this many panels, a sum over them is taken from a sample. */
const MOST_STEPS = 256;

/**
 * The width of a problem's panels: the block size, unless that is far from the width that an
 * algorithm with this `least` one prefers.
 */
export function panelWidth(
  { n, blockSize }: Pick<Problem, "n" | "blockSize">,
  shape: Shape,
  least = 0,
): number {
  const usual = preferredWidth(n, shape, least), block = blockSize ?? defaultBlockSize(n, shape);
  return Math.min(n, 2 * block >= usual && block <= 2 * usual ? block : usual);
}

/** The sum of `cost` over the steps of `width` that cover `length`. */
export function overSteps(
  length: number,
  width: number,
  cost: (start: number, width: number) => number,
): number {
  const steps = Math.ceil(length / width), samples = Math.min(steps, MOST_STEPS);
  let sum = 0;
  for (let k = 0; k < samples; k++) {
    const start = width * Math.floor((k + 0.5) * steps / samples);
    sum += cost(start, Math.min(width, length - start));
  }
  return steps > samples ? sum * steps / samples : sum;
}

/** The messages that a broadcast is cut into. */
function segmentsOf(words: number, parts: number): number {
  return isPipelined(parts, 8 * words) ? Math.ceil(8 * words / SEGMENT_BYTES) : 1;
}

/** The costs on one grid of one machine, whose ranks can send while they receive. */
export class Costs {
  /** The grid's rows. */
  readonly p: number;
  /** The grid's columns. */
  readonly q: number;
  readonly #block: number;

  constructor(
    private readonly problem: Problem,
    shape: Shape,
    private readonly constants: Constants,
    private readonly weights: Weights,
  ) {
    [this.p, this.q] = shape;
    this.#block = problem.blockSize ?? defaultBlockSize(problem.n, shape);
  }

  /** The width of the panels of an algorithm that wants at least `least`. */
  width(least?: number): number {
    return panelWidth(this.problem, [this.p, this.q], least);
  }

  /** The blocks that `length` indices lie in. */
  blocks(length: number): number {
    return Math.ceil(length / this.#block);
  }

  /** How many of `length` indices the busiest of `parts` holds. */
  share(length: number, parts: number): number {
    const round = parts * this.#block;
    return Math.floor(length / round) * this.#block + Math.min(this.#block, length % round);
  }

  /** `count` flops of a product, or units of another kind of work. */
  work(count: number, kind?: keyof Weights): number {
    return count * this.constants.gamma * (kind ? this.weights[kind] : 1);
  }

  /** `count` messages that hold `words` in all. */
  messages(count: number, words: number): number {
    return count === 0 ? 0 : count * this.constants.alpha + words * this.constants.beta;
  }

  /** What one of `parts` spends on a broadcast that runs while it computes. */
  relay(words: number, parts: number): number {
    return parts === 1 ? 0 : this.messages(segmentsOf(words, parts), words);
  }

  /** A broadcast among `parts`, until the last has it: by a pipeline, or by a binary tree. */
  broadcast(words: number, parts: number): number {
    const segments = segmentsOf(words, parts);
    const hops = isPipelined(parts, 8 * words) ? segments + parts - 2 : Math.ceil(Math.log2(parts));
    return this.messages(hops, hops * words / segments);
  }

  /** The same until the root's neighbour has it, which is first in a pipeline and last in a tree. */
  handOver(words: number, parts: number): number {
    return isPipelined(parts, 8 * words) ? this.relay(words, parts) : this.broadcast(words, parts);
  }

  /** Each of `parts` gets `words`, which lie in `blocks` on them in turn, while it computes. */
  prefetch(words: number, parts: number, blocks = 1): number {
    if (parts === 1) return 0;
    const holders = Math.min(blocks, parts);
    return Math.min(holders, parts - 1) * this.relay(words / holders, parts) + this.#packing(words);
  }

  /** The same where all wait for them, and so for the way from the first to the last as well. */
  replicate(words: number, parts: number, blocks = 1): number {
    const piece = words / Math.min(blocks, parts);
    return this.prefetch(words, parts, blocks) +
      (this.broadcast(piece, parts) - this.relay(piece, parts));
  }

  /** Each of `parts` deals `words` evenly among all. */
  exchange(words: number, parts: number): number {
    if (parts === 1) return 0;
    return this.messages(parts - 1, words * (1 - 1 / parts)) + this.#packing(2 * words);
  }

  /** A sum of long vectors that all of `parts` get: halving, then doubling. */
  sum(words: number, parts: number): number {
    const moved = words * (1 - 1 / parts);
    return this.messages(2 * Math.ceil(Math.log2(parts)), 2 * moved) + this.work(moved, "pass");
  }

  /** `count` reductions of short records among `parts`, by recursive doubling. */
  reductions(count: number, words: number, parts: number): number {
    const rounds = count * Math.ceil(Math.log2(parts));
    return this.messages(rounds, rounds * words) + (parts > 1 ? this.work(count, "column") : 0);
  }

  #packing(words: number): number {
    return this.work(1, "move") + this.work(words, "pass");
  }
}
