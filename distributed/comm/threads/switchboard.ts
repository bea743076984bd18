/** The memory that the threads of a grid share: a fault flag, and a bell and a ring for each. */

import { Ring, RING_BYTES } from "./ring.ts";

/** Words on a pair of cache lines. Words that different threads write are kept this far apart. */
const LINE = 32;
const FAULT = 0;
/** How many ranks, from the first on, take part in the running order. */
const ACTIVE = 1;
/** A bell is one of these, or else the positive number of the nap that its rank is taking. */
const AWAKE = 0;
const FINISHED = -1;
/** How long a rank sleeps before it looks for a deadlock. */
const NAP_MILLISECONDS = 200;

/** One thread's view of the shared memory. */
export class Switchboard {
  readonly #words: Int32Array;
  #naps = 0;

  /** Allocates the memory for `size` ranks, or takes the `buffer` of an existing switchboard. */
  constructor(
    readonly size: number,
    readonly buffer: SharedArrayBuffer = new SharedArrayBuffer(ringStart(size, size)),
  ) {
    this.#words = new Int32Array(buffer, 0, (size + 1) * LINE);
  }

  /** A new end of the ring that carries packets to `rank`. */
  ring(rank: number): Ring {
    return new Ring(this.buffer, ringStart(this.size, rank));
  }

  /** Whether the running order has failed or was interrupted. */
  get faulted(): boolean {
    return Atomics.load(this.#words, FAULT) !== 0;
  }

  /** Makes every rank throw from its present or next wait. */
  fault(): void {
    Atomics.store(this.#words, FAULT, 1);
    this.wakeAll();
  }

  /** Prepares an order for `ranks` ranks, and empties the rings after a fault. None may be running. */
  prepare(ranks: number): void {
    const words = this.#words;
    for (let rank = 0; this.faulted && rank < words[ACTIVE]; rank++) this.ring(rank).clear();
    words.fill(0, 0, bellOf(ranks));
    words[ACTIVE] = ranks;
  }

  /** Wakes every rank that sleeps. */
  wakeAll(): void {
    for (let rank = this.#words[ACTIVE] - 1; rank >= 0; rank--) this.wake(rank);
  }

  /** Wakes `rank` if it sleeps. Call it after publishing what the rank is to see. */
  wake(rank: number): void {
    const bell = bellOf(rank);
    const nap = Atomics.load(this.#words, bell);
    if (nap > 0 && Atomics.compareExchange(this.#words, bell, nap, AWAKE) === nap) {
      Atomics.notify(this.#words, bell);
    }
  }

  /** Records that `rank` will send nothing more in this order. */
  finish(rank: number): void {
    Atomics.store(this.#words, bellOf(rank), FINISHED);
  }

  /** Puts `rank` to sleep unless it is `ready`. Returns false if nobody is left to wake it. */
  sleep(rank: number, ready: () => boolean): boolean {
    const words = this.#words;
    const bell = bellOf(rank);
    const nap = this.#naps = this.#naps % 0x3fffffff + 1;
    // Whoever publishes after this store rings the bell, and `ready` sees whoever did so before.
    Atomics.store(words, bell, nap);
    let stuck = false;
    if (!ready()) {
      Atomics.store(words, bell + 1, nap);
      while (!stuck && Atomics.wait(words, bell, nap, NAP_MILLISECONDS) === "timed-out") {
        // Two equal surveys show that there was one moment at which no rank could act.
        const survey = this.#survey();
        stuck = survey !== undefined && survey === this.#survey() &&
          Atomics.load(words, bell) === nap;
      }
    }
    Atomics.store(words, bell, AWAKE);
    return !stuck;
  }

  /** The naps of all ranks, unless one is awake or has yet to make its last check for work. */
  #survey(): string | undefined {
    const naps = [];
    for (let rank = 0; rank < this.#words[ACTIVE]; rank++) {
      const nap = Atomics.load(this.#words, bellOf(rank));
      const checked = Atomics.load(this.#words, bellOf(rank) + 1);
      if (nap === AWAKE || (nap !== FINISHED && nap !== checked)) return undefined;
      naps.push(nap);
    }
    return naps.join();
  }
}

function bellOf(rank: number): number {
  return (rank + 1) * LINE;
}

function ringStart(size: number, ring: number): number {
  return (size + 1) * LINE * 4 + ring * RING_BYTES;
}
