/**
 * Reordering a Schur form, a window at a time (trsen).
 *
 * Kressner, "Block Algorithms for Reordering Standard and Generalized Schur Forms".
 */

import type { Complex } from "../../../matrix/types.ts";
import type { View } from "../../layout/view.ts";
import { checkSimilarity } from "./checks.ts";
import { Similarity } from "./similarity.ts";
import { diagonalBlocks } from "./spectrum.ts";
import type { Window } from "./window.ts";

/** The order of a window. Half of it is the eigenvalues that travel together. */
const WINDOW = 96;

/** What reordering achieved. */
export interface Reordering {
  /** The number of selected eigenvalues. */
  readonly count: number;
  /** Whether they all lead. If not, two were too close to be exchanged; T is still a Schur form. */
  readonly complete: boolean;
}

interface Item {
  readonly size: number;
  readonly selected: boolean;
}

const rowsOf = (items: Item[]): number => items.reduce((rows, { size }) => rows + size, 0);

/**
 * Moves the eigenvalues that `select` accepts to the top of the Schur form `t`, and multiplies `z` by
 * the similarity. A conjugate pair of a real matrix goes by its upper member. Collective.
 */
export function reorderSchur(
  t: View,
  z: View | undefined,
  select: (value: Complex) => boolean,
): Reordering {
  checkSimilarity(t, z);
  const items = diagonalBlocks(t).map(({ size, value }) => ({ size, selected: select(value) }));
  const count = rowsOf(items.filter(({ selected }) => selected));
  using similarity = new Similarity(t, z);
  let complete = true;
  // The items before `placed` are selected, and a group of later ones joins them in each round.
  for (let placed = 0; complete;) {
    while (items[placed]?.selected) placed++;
    let end = placed, group = 0;
    for (let k = placed; k < items.length && group + 2 <= WINDOW / 2; k++) {
      if (items[k].selected) [end, group] = [k + 1, group + items[k].size];
    }
    if (group === 0) break;
    for (let first = end; first > placed && complete;) {
      let rows = 0;
      for (first = end; first > placed && rows + 2 <= WINDOW;) rows += items[--first].size;
      const inside = items.slice(first, end), selected = inside.filter((item) => item.selected);
      complete = gather(similarity, rowsOf(items.slice(0, first)), inside);
      items.splice(first, inside.length, ...selected, ...inside.filter((item) => !item.selected));
      end = first + selected.length;
    }
  }
  similarity.finish();
  return { count, complete };
}

/** Moves the selected ones among `items`, which start at row `start`, ahead of the others. */
function gather(similarity: Similarity, start: number, items: Item[]): boolean {
  const refused = new Float64Array(1);
  const solve = (window: Window): boolean => {
    let from = 0, to = 0;
    for (const { size, selected } of items) {
      if (selected && !refused[0]) refused[0] = window.moveUp(from, size, to) - to;
      if (selected) to += size;
      from += size;
    }
    return true;
  };
  similarity.transform({ start, stop: start + rowsOf(items), notes: refused, solve });
  return !refused[0];
}
