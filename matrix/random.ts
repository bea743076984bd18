/** Seeded random numbers that are the same on every engine. */

/** A stream of random numbers: Chris Doty-Humphrey's small fast counting generator, sfc32. */
export class RandomStream {
  readonly #state = Uint32Array.of(0x9e3779b9, 0x243f6a88, 0xb7e15162, 1);

  /** Equal seeds give equal streams. */
  constructor(seed: number | string) {
    for (const letter of `${seed}${"·".repeat(12)}`) {
      this.#state[2] ^= letter.charCodeAt(0);
      this.#next();
    }
  }

  #next(): number {
    const state = this.#state, [a, b, c, counter] = state;
    const output = (a + b + counter) >>> 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + output;
    state[3]++;
    return output;
  }

  /** Uniform in [low, high), with all 53 bits random so that products are not exact. */
  uniform(low = -1, high = 1): number {
    const unit = ((this.#next() >>> 5) * 2 ** 26 + (this.#next() >>> 6)) / 2 ** 53;
    return low + (high - low) * unit;
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform(0, 1))) * Math.cos(Math.PI * this.uniform());
  }
}
