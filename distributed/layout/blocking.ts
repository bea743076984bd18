/** Block sizes: the layout's default, and the panels by which algorithms advance. */

import type { Axis } from "./axis.ts";

/** Beyond two ranks on a side, a block more or less for one of them is a large part of its traffic. */
function isLarge(shape: readonly number[]): boolean {
  return shape.some((side) => side > 2);
}

/**
 * The block size for a matrix whose longer side is `order`, on a grid of this `shape`. Wide blocks
 * make updates efficient; narrow ones balance the ranks and shorten the panels, which lie on the
 * critical path.
 */
export function defaultBlockSize(order: number, shape: readonly number[] = []): number {
  const share = order / Math.max(2, ...shape);
  if (share <= (isLarge(shape) ? 190 : 80)) return 32;
  return share <= 300 ? 64 : share <= 750 ? 128 : share <= 1500 ? 192 : 256;
}

/**
 * The width of panel for an algorithm whose bookkeeping calls for at least `least`. A large grid
 * keeps to its blocks, since gathering several would cost more.
 */
export function preferredWidth(order: number, shape: readonly number[], least: number): number {
  return Math.max(isLarge(shape) ? 0 : least, defaultBlockSize(order, shape));
}

/** Up to this length, regrouping narrow blocks into wider panels saves nothing worth having. */
const SHORT_AXIS = 128;

/** A range of indices that an algorithm treats in one step. */
export interface Panel {
  /** The first index. */
  readonly start: number;
  /** The number of indices. */
  readonly width: number;
  /** The index after the last. */
  readonly end: number;
  /** The part that should work on it: its holder, or each part in turn if it has several. */
  readonly owner: number;
}

/**
 * Cuts an axis into panels near the `preferred` width. A panel is one block where the two are close,
 * so that it needs no communication; otherwise it is several blocks, or a piece of one.
 */
export function panelsOf(
  axis: Axis,
  preferred: number = defaultBlockSize(axis.length, axis.rank.shape),
): Panel[] {
  const { block, length, parts } = axis;
  const blocks = length <= SHORT_AXIS || 2 * block >= preferred ? 1 : Math.round(preferred / block);
  const panels: Panel[] = [];
  for (let start = 0; start < length;) {
    let end = Math.min(length, axis.blockEnd(start) + (blocks - 1) * block);
    if (block > 2 * preferred) end = Math.min(end, start + preferred);
    const owner = end <= axis.blockEnd(start) ? axis.owner(start) : panels.length % parts;
    panels.push({ start, width: end - start, end, owner });
    start = end;
  }
  return panels;
}
