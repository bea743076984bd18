/** Exchanging rows. */
#pragma once

#include "../lib/simd.h"

INLINE void swapInColumns(int width, long count, const int *pairs, long n, double *a, long lda) {
  for (; n > 0; n--, a += lda) {
    for (long k = 0; k < count; k++) {
      double *x = a + pairs[2 * k] * width, *y = a + pairs[2 * k + 1] * width;
      // The rows are scattered, so no processor foresees those of the next column.
      prefetch(y + lda);
      UNROLL for (int part = 0; part < width; part++) {
        const double kept = x[part];
        x[part] = y[part];
        y[part] = kept;
      }
    }
  }
}

/** Exchanges the two rows of each of `count` pairs in turn, in the n columns of A. */
EXPORT void swapRows(bool complex, long count, const int *pairs, long n, double *a, long lda) {
  if (complex) swapInColumns(2, count, pairs, n, a, lda);
  else swapInColumns(1, count, pairs, n, a, lda);
}
