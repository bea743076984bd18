/**
 * The register tile, in which all products are summed. A complex product uses the real loop: the
 * real and the imaginary part of a column of B count as two columns, which are joined at the end.
 */
#pragma once

#include "../lib/complex.h"
#include "pack.h"

/** C = α·A·B + β·C for a strip of at most TILE_COLS doubles of B's rows. Strides count doubles. */
typedef struct {
  bool complex, conjugateB;
  long depth;
  /** From one column of A to the next, and from one tile of its rows to the next. */
  long aAcross, aNext;
  long bDown, bAcross;
  long cAcross, cNext;
  Scalar alpha;
  double beta;
} Product;

/** The rows of C that are wanted in each column of a strip, in doubles. */
typedef struct {
  long cols, from[TILE_COLS], to[TILE_COLS];
} Wanted;

typedef vec Sums[TILE_COLS][TILE_VECTORS];

/** A narrower tile, for a last strip. */
enum { FEW_COLS = TILE_COLS / 4 * 2 };

INLINE void addStep(int vectors, int cols, const double *a, const double *b, const long *column, Sums sums) {
  vec x[TILE_VECTORS];
  UNROLL for (int v = 0; v < vectors; v++) x[v] = load(a + v * LANES);
  UNROLL for (int j = 0; j < cols; j++) {
    UNROLL for (int v = 0; v < vectors; v++) sums[j][v] += x[v] * b[column[j]];
  }
}

/**
 * Sums one tile, whose columns of B start at the offsets in `column`. Meanwhile it prefetches the
 * tile at `c`, and `depth` doubles at `ahead` for a later strip.
 */
INLINE void sumTile(int vectors, int cols, const Product *p, const double *a, const double *b, const long *column, const double *c, const double *ahead, Sums sums) {
  const long aAcross = p->aAcross, bDown = p->bDown;
  UNROLL for (int j = 0; j < cols; j++) {
    UNROLL for (int v = 0; v < vectors; v++) sums[j][v] = splat(0);
  }
  long left = p->depth;
  for (long unfetched = cols >> p->complex; left >= 4 && vectors == TILE_VECTORS; left -= 4) {
    if (unfetched-- > 0) {
      UNROLL for (int i = 0; i < TILE_ROWS; i += LINE) prefetchFar(c + i);
      prefetchFar(c + TILE_ROWS - 1);
      c += p->cAcross;
    }
    prefetchFar(ahead += 4);
    UNROLL for (int k = 0; k < 4; k++, a += aAcross, b += bDown) addStep(vectors, cols, a, b, column, sums);
  }
  for (; left > 0; left--, a += aAcross, b += bDown) addStep(vectors, cols, a, b, column, sums);
}

/** Vector `v` of column `j` of α·A·B + β·C, where C's is at `c`. */
INLINE vec finished(bool complex, const Product *p, Sums sums, long j, long v, const double *c) {
  vec x = sums[complex ? 2 * j : j][v];
  if (complex) x += swapPairs(sums[2 * j + 1][v]) * (p->conjugateB ? pairs(1, -1) : pairs(-1, 1));
  x = complex && p->alpha.im != 0 ? times(true, p->alpha, x) : x * p->alpha.re;
  return p->beta == 0 ? x : load(c) * p->beta + x;
}

INLINE void storeTile(bool complex, Product p, Sums sums, double *c) {
  UNROLL for (int j = 0; j < TILE_COLS >> complex; j++, c += p.cAcross) {
    UNROLL for (int v = 0; v < TILE_VECTORS; v++) {
      store(c + v * LANES, finished(complex, &p, sums, j, v, c + v * LANES));
    }
  }
}

static __attribute__((noinline)) void wholeTile(const Product *p, const double *a, const double *b, const long *column, double *c, const double *ahead) {
  Sums sums;
  sumTile(TILE_VECTORS, TILE_COLS, p, a, b, column, c, ahead, sums);
  if (p->complex) storeTile(true, *p, sums, c);
  else storeTile(false, *p, sums, c);
}

/** `sumTile` into memory. */
INLINE void sumAside(int vectors, int cols, const Product *p, const double *a, const double *b, const long *column, const double *c, Sums aside) {
  Sums sums;
  sumTile(vectors, cols, p, a, b, column, c, b, sums);
  UNROLL for (int j = 0; j < cols; j++) {
    UNROLL for (int v = 0; v < vectors; v++) aside[j][v] = sums[j][v];
  }
}

/** The tile that starts at double `i` of a strip, of which `rows` doubles at most are wanted. */
static __attribute__((noinline)) void cutTile(const Product *p, const double *a, const double *b, const long *column, double *c, const Wanted *wanted, long i, long rows) {
  Sums sums;
  const long vectors = min(TILE_VECTORS, (rows + LANES - 1) / LANES);
  UNROLL for (int v = 1; v <= TILE_VECTORS; v++) {
    if (v != vectors) continue;
    if (wanted->cols << p->complex <= FEW_COLS) sumAside(v, FEW_COLS, p, a, b, column, c, sums);
    else sumAside(v, TILE_COLS, p, a, b, column, c, sums);
  }
  const Product local = *p;
  for (long j = 0; j < wanted->cols; j++, c += local.cAcross) {
    long from = wanted->from[j] - i, to = wanted->to[j] - i;
    for (long v = 0; v < vectors && to > 0; v++, from -= LANES, to -= LANES) {
      const vec x = finished(local.complex, &local, sums, j, v, c + v * LANES);
      if (from <= 0 && to >= LANES) store(c + v * LANES, x);
      else storeLanes(c + v * LANES, x, from, to);
    }
  }
}

/**
 * Computes what is `wanted` of one strip of C, where neither bound falls from a column to the next.
 * The next strip of B is at `ahead`, in runs of `depth` doubles that lie `gap` apart.
 */
static void multiplyStrip(const Product *p, const double *a, const double *b, double *c, const Wanted *wanted, const double *ahead, long gap) {
  const long last = wanted->cols - 1, end = wanted->to[last];
  const bool full = wanted->cols << p->complex == TILE_COLS;
  long column[TILE_COLS];
  UNROLL for (int j = 0; j < TILE_COLS; j++) {
    column[j] = min(j >> p->complex, last) * p->bAcross + (j & p->complex);
  }
  for (long tile = wanted->from[0] / TILE_ROWS, run = 0; tile * TILE_ROWS < end; tile++, run++) {
    const long i = tile * TILE_ROWS;
    const double *rows = a + tile * p->aNext;
    if (full && i >= wanted->from[last] && i + TILE_ROWS <= wanted->to[0]) {
      const double *next = ahead + (run >> p->complex) * gap + (run & p->complex) * p->depth;
      wholeTile(p, rows, b, column, c + tile * p->cNext, run < TILE_COLS ? next : b);
    } else cutTile(p, rows, b, column, c + tile * p->cNext, wanted, i, end - i);
  }
}
