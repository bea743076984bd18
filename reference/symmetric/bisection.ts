/** Eigenvalues of a tridiagonal matrix by bisection, as accurate as its entries define them (stebz). */

/** How many eigenvalues lie below x: the negative pivots of T − x. */
function countBelow(d: Float64Array, e: Float64Array, x: number): number {
  let count = 0;
  for (let k = 0, pivot = 1; k < d.length; k++) {
    pivot = d[k] - x - (k > 0 && e[k - 1] !== 0 ? e[k - 1] * (e[k - 1] / pivot) : 0);
    if (pivot < 0) count++;
  }
  return count;
}

/** Replaces `values`, the eigenvalues to within a small error in norm, for entries up to about one. */
export function sharpen(d: Float64Array, e: Float64Array, values: Float64Array): void {
  Array.from(values.keys()).sort((p, q) => values[p] - values[q]).forEach((place, k) => {
    let low = values[place] - 1e-10, high = values[place] + 1e-10;
    for (let x; x = (low + high) / 2, low < x && x < high;) {
      if (countBelow(d, e, x) > k) high = x;
      else low = x;
    }
    values[place] = low;
  });
}
