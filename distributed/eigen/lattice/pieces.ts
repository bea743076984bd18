/**
 * Moves vectors between a share, which all parts of an axis hold, and the pieces into which the axis
 * cuts its rows. Each part sends one share's worth, in ⌈log₂ parts⌉ messages. Everything here is
 * collective over the parts, and sums have a fixed order.
 *
 * Bruck, Ho, Kipnis, Upfal and Weathersby, "Efficient Algorithms for All-to-All Communications in
 * Multiport Message-Passing Systems".
 */

import { COMPLETE } from "../../comm/courier.ts";
import type { Request, Scope } from "../../comm/scope.ts";
import { type OwnedTile, Tile } from "../../kernels/tile.ts";
import { Axis } from "../../layout/axis.ts";

/** Keeps these messages apart from those of the program that called the routine. */
const TAG = 0x7ea6;
/** Up to this many members, a plain sum sends little more than one that is spared its repeats. */
const FEW_MEMBERS = 4;

/** Fills `share` with the `piece` of every part. */
export function spread(axis: Axis, piece: Tile, share: Tile): void {
  const { blas } = axis.rank;
  if (axis.parts === 1) return blas.copy(piece, share);
  using slots = new Slots(axis, share);
  blas.copy(piece, slots.piece(0));
  slots.gather();
}

/** Sets `piece` to this part's rows of the sum of all parts' `terms`, or adds those to it. */
export function collect(axis: Axis, terms: Tile, piece: Tile, mode: "set" | "add" = "set"): void {
  const { blas } = axis.rank;
  using slots = axis.parts === 1 ? undefined : new Slots(axis, terms);
  const sum = slots?.reduce() ?? terms;
  if (mode === "set") blas.copy(sum, piece);
  else blas.axpy(1, sum, piece);
}

/** Copies this part's rows of `share` to `piece`. It sends nothing. */
export function pick(axis: Axis, share: Tile, piece: Tile): void {
  const { blas } = axis.rank;
  if (axis.parts === 1) blas.copy(share, piece);
  else forEachStretch(axis, axis.me, share, piece, (from, to) => blas.copy(from, to));
}

/** Sums `terms` over the parts of `over`, whose length does not matter. Each sends them about twice. */
export function sumInPieces(over: Axis, terms: Tile): void {
  const { rank, parts, spread } = over;
  if (parts <= 2 || terms.empty) return over.scope.sum(terms);
  const { heap, dtype, offset, rows, cols } = terms, count = rows * cols;
  const share = terms.contiguous ? new Tile(heap, dtype, offset, count, 1, count) : terms;
  using slots = new Slots(new Axis(rank, spread, share.rows, Math.ceil(share.rows / parts)), share);
  slots.reduce();
  slots.gather();
}

/**
 * Starts a sum of a few numbers, such as is needed for every column. On a large scope it goes up one
 * tree and down another, whose root moves on with `turn`: two messages for each member, not log₂.
 */
export function startShortSum(scope: Scope, terms: Tile, turn: number): Request {
  if (scope.size <= FEW_MEMBERS) return scope.startSum(terms);
  scope.sumTo(terms, turn % scope.size);
  scope.broadcast(terms, turn % scope.size);
  return COMPLETE;
}

/** The pieces of a share end to end, from this part's on, so that every message is unbroken. */
class Slots implements Disposable {
  readonly #buffer: OwnedTile;
  /** The rows before each slot, and last their number. */
  readonly #before = [0];

  constructor(readonly axis: Axis, readonly share: Tile) {
    this.#buffer = Tile.allocate(share.heap, share.dtype, share.rows * share.cols, 1);
    for (let slot = 0; slot < axis.parts; slot++) {
      this.#before.push(this.#before[slot] + axis.countBefore(axis.length, this.#part(slot)));
    }
  }

  piece(slot: number): Tile {
    const { heap, dtype, cols } = this.share, rows = this.#before[slot + 1] - this.#before[slot];
    const offset = this.#buffer.at(this.#before[slot] * cols, 0);
    return new Tile(heap, dtype, offset, rows, cols, Math.max(1, rows));
  }

  /** Fills the other slots from their parts, and the share from all of them. */
  gather(): void {
    const { axis: { parts, rank: { blas } } } = this;
    for (let held = 1; held < parts; held *= 2) {
      const count = Math.min(held, parts - held);
      this.#shift(this.#span(0, count), parts - held, this.#span(held, held + count));
    }
    this.#forEachStretch((inShare, inPiece) => blas.copy(inPiece, inShare));
  }

  /** The same steps backwards. Returns the first slot, which then has the sum of the shares. */
  reduce(): Tile {
    const { axis: { parts, rank: { blas, heap } }, share } = this;
    this.#forEachStretch((inShare, inPiece) => blas.copy(inShare, inPiece));
    for (let held = 2 ** Math.floor(Math.log2(parts - 1)); held >= 1; held /= 2) {
      const count = Math.min(held, parts - held), kept = this.#span(0, count);
      using theirs = Tile.allocate(heap, share.dtype, kept.rows, 1);
      this.#shift(this.#span(held, held + count), held, theirs);
      blas.axpy(1, theirs, kept);
    }
    return this.piece(0);
  }

  [Symbol.dispose](): void {
    this.#buffer[Symbol.dispose]();
  }

  #part(slot: number): number {
    return (this.axis.me + slot) % this.axis.parts;
  }

  #span(first: number, end: number): Tile {
    const { cols } = this.share, before = this.#before;
    return this.#buffer.sub(before[first] * cols, 0, (before[end] - before[first]) * cols);
  }

  /** Sends to the part that is `distance` ahead, and receives from the one as far behind. */
  #shift(outgoing: Tile, distance: number, incoming: Tile): void {
    const { scope, parts } = this.axis;
    const sent = outgoing.empty ? COMPLETE : scope.startSend(this.#part(distance), outgoing, TAG);
    if (!incoming.empty) scope.receive(this.#part(parts - distance), incoming, TAG);
    sent.wait();
  }

  #forEachStretch(visit: (inShare: Tile, inPiece: Tile) => void): void {
    for (let slot = 0; slot < this.axis.parts; slot++) {
      forEachStretch(this.axis, this.#part(slot), this.share, this.piece(slot), visit);
    }
  }
}

/** Pairs the rows that `part` holds of a share with those of its piece. Whole blocks go as one tile. */
function forEachStretch(
  axis: Axis,
  part: number,
  share: Tile,
  piece: Tile,
  visit: (inShare: Tile, inPiece: Tile) => void,
): void {
  const { block, parts } = axis, { heap, dtype } = share;
  for (let done = 0; done < piece.rows;) {
    const i = axis.globalIndex(done, part), length = axis.blockEnd(i) - i;
    const blocks = length === block ? Math.floor((piece.rows - done) / block) : 1;
    if (blocks === 1) visit(share.sub(i, 0, length), piece.sub(done, 0, length));
    for (let j = 0; blocks > 1 && j < share.cols; j++) {
      visit(
        new Tile(heap, dtype, share.at(i, j), block, blocks, block * parts),
        new Tile(heap, dtype, piece.at(done, j), block, blocks, block),
      );
    }
    done += length * blocks;
  }
}
