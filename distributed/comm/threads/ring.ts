/** A rank's queue of incoming packets in shared memory, with many writers, one reader and no lock. */

/** Packets start on cache lines, of this many words. */
const LINE = 16;
/** The lines of a ring: a power of two, so that the counters may wrap around. */
const LINES = 2 ** 12;
/** The lines ever reserved and ever released. Each counter has its own pair of cache lines. */
const TAIL = 0, HEAD = 32;
/** Whether any writer waits for room. */
const BLOCKED = 64;
/** For each line, the lines of the published packet that starts there, or 0. */
const SIZES = 96;
const FIRST = SIZES + LINES;
/** The longest packet, in lines. It may run past the last line, so that none is ever split. */
const OVERHANG = 256;

/** The size of a ring. */
export const RING_BYTES: number = 4 * (FIRST + LINE * (LINES + OVERHANG));

/** One thread's end of a ring. A packet is a run of words. */
export class Ring {
  /** The ring as words. */
  readonly i32: Int32Array;
  /** The ring as doubles. */
  readonly f64: Float64Array;
  /** The reader's place, or a writer's last sight of it, which spares it the reader's cache line. */
  #head = 0;
  /** Where this writer's last packet ended. */
  #tail = 0;

  /** The ring at byte `start` of `buffer`. Zeroed memory is an empty ring. */
  constructor(buffer: SharedArrayBuffer, start: number) {
    this.i32 = new Int32Array(buffer, start, RING_BYTES / 4);
    this.f64 = new Float64Array(buffer, start, RING_BYTES / 8);
  }

  /** Drops all packets. Nobody may be using the ring, and the reader must then `rejoin`. */
  clear(): void {
    const words = this.i32;
    if (words[HEAD] !== words[TAIL]) words.fill(0, SIZES, FIRST);
    words[HEAD] = words[TAIL];
  }

  /** For the reader: takes up its place from the shared counter. */
  rejoin(): void {
    this.#head = Atomics.load(this.i32, HEAD);
  }

  /** For a writer: where a packet of `words` words may be written, or −1 if the ring is full. */
  reserve(words: number): number {
    const { i32 } = this, lines = Math.ceil(words / LINE);
    while (true) {
      const tail = Atomics.load(i32, TAIL), end = tail + lines | 0;
      if (tail !== this.#tail || (end - this.#head | 0) > LINES) {
        this.#head = Atomics.load(i32, HEAD);
        if ((end - this.#head | 0) > LINES) return -1;
      }
      if (Atomics.compareExchange(i32, TAIL, tail, end) !== tail) continue;
      this.#tail = end;
      return FIRST + LINE * (tail & LINES - 1);
    }
  }

  /** For a writer: hands over the packet of `words` words at `at`. */
  publish(at: number, words: number): void {
    Atomics.store(this.i32, SIZES + (at - FIRST) / LINE, Math.ceil(words / LINE));
  }

  /** For a writer whose `reserve` failed: asks to be woken, and says if it is worth another try. */
  awaitRoom(): boolean {
    Atomics.store(this.i32, BLOCKED, 1);
    return Atomics.load(this.i32, HEAD) !== this.#head;
  }

  /** For the reader: where the oldest packet lies, or −1 if it has yet to be published. */
  peek(): number {
    const line = this.#head & LINES - 1;
    return Atomics.load(this.i32, SIZES + line) === 0 ? -1 : FIRST + LINE * line;
  }

  /** For the reader: frees the oldest packet. Returns whether writers are to be woken. */
  release(): boolean {
    const { i32 } = this, size = SIZES + (this.#head & LINES - 1);
    this.#head = this.#head + i32[size] | 0;
    i32[size] = 0;
    Atomics.store(i32, HEAD, this.#head);
    return Atomics.load(i32, BLOCKED) !== 0 && Atomics.exchange(i32, BLOCKED, 0) !== 0;
  }
}
