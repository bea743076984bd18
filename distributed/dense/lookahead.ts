/**
 * The loop of the right-looking factorizations, with one panel of lookahead.
 *
 * Dongarra, van de Geijn and Walker, "Scalability Issues Affecting the Design of a Dense Linear
 * Algebra Library".
 */

import type { Shape } from "../../matrix/types.ts";
import type { Report } from "../blas/multiply.ts";
import type { Rank } from "../comm/rank.ts";
import type { Panel } from "../layout/blocking.ts";

/** A panel that its owners have factored, and have begun to send. */
export interface Step extends Disposable {
  /** Waits for the panel. Its owners have it already, and do not wait for the others. */
  receive(): void;
  /** Applies the panel to the columns [`from`, `to`), of which there is at least one. */
  update(from: number, to: number): void;
  /** Stores the panel in the matrix, and waits until the other ranks have it. */
  finish(): void;
}

/** Factors the `panels` of `a` in turn, and applies each to the columns after it. Collective. */
export function factorByPanels(
  a: Shape & { readonly rank: Rank },
  panels: readonly Panel[],
  factor: (panel: Panel) => Step,
  report?: Report,
): void {
  const order = Math.min(a.rows, a.cols);
  let next = factor(panels[0]);
  for (const [k, { end }] of panels.entries()) {
    using step = next;
    step.receive();
    const ahead = panels[k + 1]?.end ?? end;
    if (ahead > end) {
      // The next panel is updated, factored and sent first, so that no rank waits for it.
      step.update(end, ahead);
      next = factor(panels[k + 1]);
    }
    if (ahead < a.cols) step.update(ahead, a.cols);
    step.finish();
    a.rank.checkpoint();
    report?.(1 - (1 - end / a.rows) * (1 - end / a.cols) * (1 - end / order));
  }
}
