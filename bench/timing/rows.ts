/** From comparisons to judged rows. */

import { ArgumentError } from "../../matrix/errors.ts";
import { familyOf } from "../workloads/table.ts";
import { type Comparison, type Entrant, labelOf, type Result, type Target } from "./comparison.ts";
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
  readonly id: string;
  readonly workload: string;
  readonly n: number;
  readonly measure: string;
  readonly ours: Side;
  readonly theirs?: Side;
  readonly ratio?: number;
  readonly target?: Target;
  readonly verdict: "met" | "missed" | "no target" | "failed";
}

function namesOf({ tags, ours: { job } }: Comparison): string[] {
  return [job.workload, `${job.n}`, familyOf(job.workload), ...tags.split(" ")];
}

/** What tells a row from all others. */
export function idOf({ tags, ours: { job }, measure }: Comparison): string {
  return `${job.workload} ${job.n} ${tags}: ${measure.name}`;
}

/** The comparisons that each of `only` names, in turn. `lu+wasm` names those that are both. */
export function select(comparisons: readonly Comparison[], only: readonly string[]): Comparison[] {
  const named = (name: string): Comparison[] => {
    const found = comparisons.filter((row) =>
      name.split("+").every((p) => namesOf(row).includes(p))
    );
    if (found.length > 0) return found;
    const names = [...new Set(comparisons.flatMap(namesOf))].filter((name) => !Number(name)).sort();
    throw new ArgumentError(`No row is called "${name}". Choose from ${names.join(", ")}.`);
  };
  return [...new Set(only.flatMap(named))];
}

/** The comparisons with our side at `n`, and the other side scaled in proportion. */
export function resize(comparisons: readonly Comparison[], n: number): Comparison[] {
  const resized = comparisons.map(({ ours, theirs, ...rest }) => {
    const scale = (entrant: Entrant): Entrant => ({
      ...entrant,
      job: { ...entrant.job, n: Math.ceil(entrant.job.n * n / ours.job.n) },
    });
    return { ...rest, ours: scale(ours), theirs: theirs.map(scale) };
  });
  // Rows that differed only in their size are now the same.
  return [...new Map(resized.map((row) => [idOf(row), row])).values()];
}

/** Holds ours against the fastest of theirs. If one of them failed, that is unknown. */
export function judge(comparison: Comparison, outcomeOf: (who: Entrant) => Result | Error): Row {
  const { measure, target, ours: { job: { workload, n } } } = comparison;
  const [ours, ...rivals] = [comparison.ours, ...comparison.theirs].map((entrant): Side => {
    const outcome = outcomeOf(entrant), label = labelOf(entrant);
    if (outcome instanceof Error) return { label, error: outcome.message };
    return { label, figure: measure.format(outcome), ...outcome };
  });
  const theirs = rivals.sort((p, q) => (p.seconds ?? 0) - (q.seconds ?? 0)).at(0);
  const value = (side: Side): number => side.job ? measure.value(side as Result) : NaN;
  const row = { id: idOf(comparison), workload, n, measure: measure.name, ours, theirs, target };
  const ratio = value(ours) / (theirs ? value(theirs) : 1);
  if (!Number.isFinite(ratio)) return { ...row, verdict: "failed" };
  if (!target) return { ...row, ratio, verdict: "no target" };
  const met = "atLeast" in target ? ratio >= target.atLeast : ratio <= target.atMost;
  return { ...row, ratio, verdict: met ? "met" : "missed" };
}

/** Runs the races one after another, and yields the rows of each as it ends. */
export async function* measureRows(
  comparisons: readonly Comparison[],
  options: RaceOptions,
): AsyncGenerator<Row[]> {
  const keyOf = (entrant: Entrant): string => JSON.stringify({ ...entrant, label: undefined });
  for (const group of Map.groupBy(comparisons, (comparison) => comparison.race).values()) {
    const named = group.flatMap(({ ours, theirs }) => [ours, ...theirs]);
    const entrants = new Map(named.map((entrant) => [keyOf(entrant), entrant]));
    const outcomes = await race([...entrants.values()], options), keys = [...entrants.keys()];
    yield group.map((row) => judge(row, (entrant) => outcomes[keys.indexOf(keyOf(entrant))]));
  }
}
