/** Balancing by powers of two, which is exact. */

import type { Matrix } from "../../matrix/matrix.ts";
import { clone, column, norm2, row, times, update } from "../arithmetic/mod.ts";

/** B = D⁻¹·A·D, in which each row is about as long as its column, and the diagonal of D (gebal). */
export function balanced(a: Matrix): { b: Matrix; d: number[] } {
  const b = clone(a), d = new Array<number>(a.rows).fill(1);
  for (let sweep = 0, settled = false; !settled && sweep < 100; sweep++) {
    settled = true;
    for (let k = 0; k < b.rows; k++) {
      const across = norm2(row(b, k)), down = norm2(column(b, k));
      const f = 2 ** Math.round(Math.log2(Math.sqrt(across) / Math.sqrt(down)));
      const worthwhile = down * f + across / f < 0.95 * (down + across);
      if (!worthwhile || Math.abs(Math.log2(d[k] * f)) > 500) continue;
      update(row(b, k), (x, j) => j === k ? x : times(x, 1 / f));
      update(column(b, k), (x, i) => i === k ? x : times(x, f));
      d[k] *= f;
      settled = false;
    }
  }
  return { b, d };
}
