/**
 * The model of Cyclade's own algorithms: their critical paths, summed panel by panel.
 *
 * Dongarra, van de Geijn and Walker, "Scalability Issues Affecting the Design of a Dense Linear
 * Algebra Library".
 */

import { PANEL as PRODUCT_PANEL } from "../../distributed/blas/multiply.ts";
import { PANEL as CHOLESKY_PANEL } from "../../distributed/dense/cholesky/factor.ts";
import { PANEL as QR_PANEL } from "../../distributed/dense/qr/factor.ts";
import { STRIP as QR_STRIP } from "../../distributed/dense/qr/panel.ts";
import { Costs, overSteps, type Weights } from "./costs.ts";
import type { Model } from "./model.ts";

/** About the steps that a split of a random matrix takes, of which the last two are Schulz's. */
const USUAL_ITERATIONS = 17;
/** The passes over the matrix in one Newton step: a copy, norms, scalings and sums. */
const NEWTON_PASSES = 8;
/** Those outside the iteration: the shift, the projector, the sample and the results. */
const SPLIT_PASSES = 25;

/** One step of `factorByPanels`. */
interface Step {
  /** Factoring the panel, in one grid column. */
  panel: number;
  /** This rank's share of the panel, in doubles. */
  words: number;
  /** Updating `cols` local columns: those of the `next` panel, or all that are left. */
  update(cols: number, next: boolean): number;
}

/**
 * Lookahead lets the grid columns take the panels in turn while the others update, so each bears a
 * share of them. But no step is faster than the chain from one panel to the next.
 */
function byPanels(
  costs: Costs,
  n: number,
  width: number,
  stepAt: (start: number, width: number) => Step,
): number {
  const { q } = costs;
  return overSteps(n, width, (start, w) => {
    const { panel, words, update } = stepAt(start, w), rest = n - start - w;
    if (rest === 0) return panel + costs.broadcast(words, q);
    const cols = (rest / q + costs.share(rest, q)) / 2;
    return Math.max(
      update(cols, false) + panel / q + costs.relay(words, q),
      update(Math.min(width, rest), true) + panel + costs.handOver(words, q),
    );
  });
}

function lu(costs: Costs, n: number): number {
  const { p, q } = costs, width = costs.width();
  // The grid row that holds the top of the columns trades those rows for the pivot rows, and solves.
  const solve = (w: number, cols: number): number =>
    p === 1 ? costs.work(w * w * cols, "pivotedTriangle") : costs.work(w * cols, "swap") +
      costs.exchange(w * cols, p) + costs.work(w * w * cols, "triangle") +
      costs.replicate(w * cols, p, costs.blocks(w));
  const factoring = byPanels(costs, n, width, (start, w) => {
    const rows = costs.share(n - start - w, p);
    return {
      panel: costs.replicate(w * w, p, costs.blocks(w)) + costs.reductions(w, w, p) +
        costs.work((rows + 2 * w / 3) * w * w, "luPanel"),
      words: (rows + w / p) * w,
      update: (cols) => solve(w, cols) + costs.work(2 * rows * w * cols),
    };
  });
  // The later exchanges reach the columns of L at the end, in all grid columns at once.
  const reordering = overSteps(n, width, (start, w) => {
    const entries = costs.share(n - start - w, p) * w;
    return entries && costs.work(entries, "shuffle") + costs.exchange(entries, p);
  });
  return factoring + reordering / q;
}

function cholesky(costs: Costs, n: number): number {
  const { p, q } = costs;
  // A grid column needs the rows of L21 that match its columns: p / gcd(p, q) ranks hold them.
  const holders = p / commonDivisor(p, q);
  return byPanels(costs, n, costs.width(CHOLESKY_PANEL), (start, w) => {
    const rest = n - start - w, rows = costs.share(rest, p), mirrored = costs.share(rest, q) * w;
    const adjoint = p > 1
      ? costs.replicate(mirrored, p, holders)
      : costs.work(q > 1 ? mirrored : 0, "pass");
    return {
      panel: costs.replicate(w * w, p, costs.blocks(w)) + costs.work(w ** 3 / 3, "square") +
        costs.work(rows * w * w, "rightTriangle"),
      words: rows * w,
      update: (cols, next) =>
        adjoint +
        costs.work((next ? 2 * rows - Math.min(rows, cols) : rows) * w * cols, "staircase"),
    };
  });
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** Applies `w` reflectors to a local block. */
function reflect(costs: Costs, rows: number, cols: number, w: number): number {
  return costs.work(2 * rows * w * cols, "inner") + costs.sum(w * cols, costs.p) +
    costs.work(w * w * cols, "triangle") + costs.work(2 * rows * w * cols);
}

function qr(costs: Costs, m: number, n: number): number {
  const { p } = costs;
  return byPanels(costs, n, costs.width(QR_PANEL), (start, w) => {
    const rows = costs.share(m - start, p);
    return {
      // Two sums for each column, and two for each join of strips.
      panel: costs.work(3 * rows * w * w, "qrPanel") + costs.work(2 * rows * w, "pass") +
        costs.reductions(2 * (w + w / QR_STRIP), w / 2, p),
      words: (rows + w) * w,
      update: (cols) => reflect(costs, rows, cols, w),
    };
  });
}

/** Forms `cols` columns of the Q of `count` reflectors of order `m`. */
function formQ(costs: Costs, m: number, count: number, cols: number): number {
  const { p, q } = costs;
  return overSteps(count, costs.width(), (start, w) => {
    const rows = costs.share(m - start, p);
    return costs.replicate(rows * w, q) + costs.work(rows * w * w, "triangle") +
      costs.sum(w * w, p) + reflect(costs, rows, costs.share(cols - start, q), w);
  });
}

/** An m×k by k×n product whose result stays in place. */
function multiply(costs: Costs, m: number, n: number, k: number): number {
  const { p, q } = costs, rows = costs.share(m, p), cols = costs.share(n, q);
  return overSteps(k, PRODUCT_PANEL, (_, w) => {
    const blocks = costs.blocks(w);
    return costs.prefetch(rows * w, q, blocks) + costs.prefetch(w * cols, p, blocks) +
      costs.work(2 * rows * w * cols);
  });
}

/** One step of `substitute`: solves for `w` rows of `sides` columns, and updates `others` rows. */
function substitute(costs: Costs, w: number, others: number, sides: number): number {
  const { p, q } = costs, rows = costs.share(others, p), cols = costs.share(sides, q);
  const blocks = costs.blocks(w);
  return costs.prefetch((rows + w / p) * w, q, blocks) + costs.work(w * w * cols, "triangle") +
    costs.replicate(w * cols, p, blocks) + costs.work(2 * rows * w * cols);
}

/** U⁻¹·L⁻¹·P from the LU factors. The solve with L skips the columns that are still zero. */
function invert(costs: Costs, n: number): number {
  const entries = costs.share(n, costs.p) * costs.share(n, costs.q);
  const sweeps = overSteps(n, costs.width(), (start, w) => {
    const end = start + w;
    return substitute(costs, w, n - end, end) + substitute(costs, w, start, n);
  });
  return sweeps + costs.work(2 * entries, "pass");
}

/** A split into halves by the sign function. */
function split(costs: Costs, n: number, iterations: number): number {
  const entries = costs.share(n, costs.p) * costs.share(n, costs.q), half = Math.ceil(n / 2);
  const newton = lu(costs, n) + invert(costs, n) + costs.work(NEWTON_PASSES * entries, "pass");
  const basis = 2 * (multiply(costs, n, half, n) + qr(costs, n, half)) +
    formQ(costs, n, half, half) + formQ(costs, n, half, n);
  // Two products for each step of Schulz, and two for Qᴴ·A·Q.
  const products = 6 * multiply(costs, n, n, n);
  return Math.max(0, iterations - 2) * newton + basis + products +
    costs.work(SPLIT_PASSES * entries, "pass");
}

/** The model of Cyclade on kernels with these `weights`. */
export function cycladeModel(weights: Weights): Model {
  return (problem, shape, constants) => {
    const { routine, n, iterations = USUAL_ITERATIONS } = problem;
    const costs = new Costs(problem, shape, constants, weights);
    if (routine === "split") return split(costs, n, iterations);
    if (routine === "qr") return qr(costs, n, n);
    // One pass checks that A is finite, and one takes its norms for the condition number.
    const passes = costs.work(2 * costs.share(n, costs.p) * costs.share(n, costs.q), "pass");
    return routine === "lu" ? passes + lu(costs, n) : passes / 2 + cholesky(costs, n);
  };
}
