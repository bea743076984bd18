/** Seeded random choices that are the same on every engine. */

import { RandomStream } from "../../matrix/random.ts";
import type { Complex, DType } from "../../matrix/types.ts";

/** A stream of random numbers, and the choices that the generators make with it. */
export class Random extends RandomStream {
  /** An integer in [0, end). */
  below(end: number): number {
    return Math.floor(this.uniform(0, end));
  }

  /** One of `choices`. */
  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** A scalar whose parts are standard normal. It is real when `dtype` is. */
  scalar(dtype: DType): Complex {
    return { re: this.normal(), im: dtype === "complex128" ? this.normal() : 0 };
  }

  /** 0, …, n − 1 in random order. */
  permutation(n: number): number[] {
    const order = Array.from({ length: n }, (_, k) => k);
    for (let k = n - 1; k > 0; k--) {
      const other = this.below(k + 1);
      [order[k], order[other]] = [order[other], order[k]];
    }
    return order;
  }
}
