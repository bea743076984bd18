/**
 * What a catalogue entry is. An entry says once what a routine must satisfy and what it costs.
 * Tests, `verify`, shrinking and planted faults all derive from it.
 *
 * To add one, write it in the family's folder (core/lu.ts is a model) and list it in that folder's
 * `entries.ts`. A test file then needs only `testRoutines(entries)` from testing/grids.ts.
 *
 * ```ts ignore
 * export const cholesky: Routine = routine({
 *   name: "cholesky",
 *   operations: ["cholesky"],
 *   flops: ({ n }) => n ** 3 / 3,
 *   variants: { lower: { triangle: "lower" }, upper: { triangle: "upper" } },
 *   kinds: {
 *     random: (source) => ({ a: positiveDefinite(source) }),
 *     indefinite: refused(NotPositiveDefiniteError, () => ({ a: literal("1 2; 2 1") }), { info: 2 }),
 *   },
 *   async check(implementation, { a, triangle }) {
 *     const f = await (await implementation.cholesky(a, { triangle })).factor();
 *     const l = triangle === "lower" ? f : adjoint(f);
 *     return { "‖A − L·Lᴴ‖ / (n·ε·‖A‖)": residual([a], [l, adjoint(l)]) };
 *   },
 * });
 * ```
 *
 * - The first kind is the typical input. It meets every size, 0 and 1 included; the others start
 *   at 2 unless they list their `sizes`.
 * - Kinds that spread other kinds are inferred best as a constant of type `Kinds<Inputs>`.
 * - A check sees host matrices only. The runner shows that inputs are left unmodified, frees
 *   factorizations, and reports a missing operation or method as unsupported.
 * - Every output that a check reads must be pinned down: faults are planted in each (faults.ts).
 *   List those that are not accurate to rounding under `estimates`.
 * - Use only the operations the entry is about, since other libraries are judged by it too.
 */

import type { CycladeError } from "../../matrix/errors.ts";
import type { LinearAlgebra, OperationName } from "../../matrix/operations/mod.ts";
import type { DType } from "../../matrix/types.ts";
import type { Source } from "../generators/matrices.ts";

/** How many cases to run: a few for each routine, a few for each kind, or every combination. */
export type Level = "quick" | "standard" | "exhaustive";

/** Scaled residuals by the formula of each. All must be below the threshold. */
export type Ratios = Record<string, number>;

/** The error with which bad input must be refused. */
export interface Refusal {
  readonly type: typeof CycladeError;
  /** What the message must match. */
  readonly message?: RegExp;
  /** The `info` that it must carry, which may depend on the size. */
  readonly info?: number | ((n: number) => number);
}

/** Makes the inputs of one case. It must draw on `source.random` and on no other chance. */
export type Make<I, V = unknown> = (source: Source, variant: V) => I;

/** Where a kind of input applies. */
export interface Limits {
  /** The only sizes, each of which is run. A fixed matrix lists its order. */
  readonly sizes?: readonly number[];
  /** The only element types. */
  readonly dtypes?: readonly DType[];
  /** The lowest level that runs it. Default: `quick`. */
  readonly level?: Level;
}

/**
 * A kind of input.
 * @internal
 */
export interface Kind<I, V = unknown> extends Limits {
  readonly make: Make<I, V>;
  /** If set, the check must end in this error from the implementation. */
  readonly throws?: Refusal;
}

/** Kinds by name. A bare function is a kind without limits. */
export type Kinds<I, V = unknown> = Readonly<Record<string, Kind<I, V> | Make<I, V>>>;

/**
 * An entry, with inputs `I`, variants `V` and expected answers `E`.
 * @internal
 */
export interface Definition<I, V, E> {
  /** Unique, and free of ":" and ",". The name "lu" also selects "lu/solve". */
  readonly name: string;
  /** The operations that it covers. */
  readonly operations: readonly OperationName[];
  /** Real floating-point operations for the first kind, in real arithmetic, at size `n`. */
  flops(size: { n: number }): number;
  /** Sets of options. One is merged into the inputs of each case, and passed to `make`. */
  readonly variants?: Readonly<Record<string, V>>;
  /** The kinds of input, the typical one first. */
  readonly kinds: Kinds<I, NoInfer<V>>;
  /** The largest size that is run, unless a kind lists its own. */
  readonly maxSize?: number;
  /** Outputs that are not accurate to rounding, by name: "rcond", "iterations", "x". */
  readonly estimates?: readonly string[];
  /** Outputs whose smallest entries must be accurate too, not just small beside the largest. */
  readonly relative?: readonly string[];
  /** Costly facts about the inputs, such as the reference's answer. Computed once for a case. */
  expected?(inputs: NoInfer<I & V>): E;
  /** Runs the routine and measures the result. Use `demand` for what has no ratio. */
  check(
    implementation: LinearAlgebra,
    inputs: NoInfer<I & V>,
    expected: NoInfer<E>,
  ): Promise<Ratios>;
}

/** An entry of the catalogue. */
export interface Routine extends Definition<object, object, unknown> {
  /** The sets of options, by name. */
  readonly variants: Readonly<Record<string, object>>;
  /** The kinds of input, by name. */
  readonly kinds: Readonly<Record<string, Kind<object, object>>>;
}

/** Converts the inputs of each kind, and keeps its limits and its error. */
export function mapKinds<A, B, V = unknown>(
  kinds: Kinds<A>,
  convert: (inputs: A, source: Source, variant: V) => B,
): Record<string, Kind<B, V>> {
  return Object.fromEntries(
    Object.entries(kinds).map(([name, given]) => {
      const kind = typeof given === "function" ? { make: given } : given;
      const make: Make<B, V> = (source, variant) =>
        convert(kind.make(source, variant), source, variant);
      return [name, { ...kind, make }];
    }),
  );
}

/** A kind of bad input. It runs at one size unless it lists others. */
export function refused<I, V = unknown>(
  type: typeof CycladeError,
  make: Make<I, V>,
  { message, info, ...limits }: Omit<Refusal, "type"> & Limits = {},
): Kind<I, V> {
  return { sizes: [7], ...limits, make, throws: { type, message, info } };
}

/** A kind that is one real instance of order `n`. */
export function fixed<I, V = unknown>(n: number, make: Make<I, V>): Kind<I, V> {
  return { sizes: [n], dtypes: ["float64"], make };
}

/** Checks the types of an entry against each other, and forgets them. */
export function routine<I extends object, const V extends object = object, E = undefined>(
  definition: Definition<I, V, E>,
): Routine {
  const variants = definition.variants ?? { plain: {} };
  const kinds = mapKinds(
    definition.kinds as Kinds<I>,
    (inputs, _, variant: object) => ({ ...variant, ...inputs }),
  );
  for (const name of [definition.name, ...Object.keys(kinds), ...Object.keys(variants)]) {
    if (/[:,']/.test(name)) throw new TypeError(`The name "${name}" must not hold : , or '.`);
  }
  return { ...definition, variants, kinds } as Routine;
}
