/** From comparisons to judged rows. */

import { ArgumentError } from "../../matrix/errors.ts";
import { familyOf } from "../workloads/table.ts";
import type { Comparison, Entrant, Result, Target } from "./comparison.ts";
import { race, type RaceOptions } from "./race.ts";

/** One side of a row. It has a figure, or the reason that it has none. */
export interface Side extends Partial<Result> {
  readonly label: string;
  /** The compared quantity with its unit. */
  readonly figure?: string;
  readonly error?: string;
}

/** A measured comparison. */
export interface Row {
  readonly workload: string;
  readonly n: number;
  readonly tag: string;
  readonly measure: string;
  readonly ours: Side;
  readonly theirs?: Side;
  readonly ratio?: number;
  readonly target?: Target;
  readonly verdict: "met" | "missed" | "no target" | "failed";
}

function namesOf({ tag, ours }: Comparison): string[] {
  return [ours.job.workload, familyOf(ours.job.workload), tag];
}

/** The comparisons that one of `only` names. `lu+wasm` names those that are both. */
export function select(comparisons: readonly Comparison[], only: readonly string[]): Comparison[] {
  const matches = (comparison: Comparison, name: string): boolean =>
    name.split("+").every((part) => namesOf(comparison).includes(part));
  const unknown = only.find((name) => !comparisons.some((row) => matches(row, name)));
  if (unknown !== undefined) {
    const names = [...new Set(comparisons.flatMap(namesOf))].sort().join(", ");
    throw new ArgumentError(`No row is called "${unknown}". Choose from ${names}.`);
  }
  return comparisons.filter((row) => only.some((name) => matches(row, name)));
}

/** The comparisons with our side at `n`, and the other side scaled in proportion. */
export function resize(comparisons: readonly Comparison[], n: number): Comparison[] {
  const resized = comparisons.map(({ ours, theirs, ...rest }) => {
    const scale = (entrant: Entrant): Entrant => ({
      ...entrant,
      job: { ...entrant.job, n: Math.ceil(entrant.job.n * n / ours.job.n) },
    });
    return { ...rest, ours: scale(ours), theirs: theirs && scale(theirs) };
  });
  // Rows that differed only in their size are now the same.
  return [...new Map(resized.map((row) => [JSON.stringify({ ...row, race: "" }), row])).values()];
}

/** Holds the outcomes of a comparison's entrants against its target. */
export function judge(comparison: Comparison, outcomeOf: (who: Entrant) => Result | Error): Row {
  const { ours, theirs, measure, target, tag, copies = 1 } = comparison;
  const side = (entrant: Entrant): Side => {
    const outcome = outcomeOf(entrant), label = entrant.label ?? entrant.contestant;
    if (outcome instanceof Error) return { label, error: outcome.message };
    return { label, figure: measure.format(outcome), ...outcome };
  };
  const value = (entrant: Entrant): number => {
    const outcome = outcomeOf(entrant);
    return outcome instanceof Error ? NaN : measure.value(outcome);
  };
  const { workload, n } = ours.job;
  const sides = { ours: side(ours), theirs: theirs && side(theirs) };
  const row = { workload, n, tag, measure: measure.name, ...sides, target };
  const ratio = value(ours) / (theirs ? copies * value(theirs) : 1);
  if (!Number.isFinite(ratio)) return { ...row, verdict: "failed" };
  if (!target) return { ...row, ratio, verdict: "no target" };
  const met = "atLeast" in target ? ratio >= target.atLeast : ratio <= target.atMost;
  return { ...row, ratio, verdict: met ? "met" : "missed" };
}

/** Runs the races one after another, and yields the rows of each as it ends. */
export async function* measureRows(
  comparisons: readonly Comparison[],
  options: RaceOptions,
): AsyncGenerator<Row> {
  const keyOf = (entrant: Entrant): string => JSON.stringify({ ...entrant, label: undefined });
  for (const group of Map.groupBy(comparisons, (comparison) => comparison.race).values()) {
    const named = group.flatMap(({ ours, theirs }) => theirs ? [ours, theirs] : [ours]);
    const entrants = new Map(named.map((entrant) => [keyOf(entrant), entrant]));
    const outcomes = await race([...entrants.values()], options), keys = [...entrants.keys()];
    for (const row of group) yield judge(row, (entrant) => outcomes[keys.indexOf(keyOf(entrant))]);
  }
}
