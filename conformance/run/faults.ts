/** Plants faults in the outputs of a correct implementation, to show that an entry catches them. */

import { Matrix } from "../../matrix/matrix.ts";
import type { LinearAlgebra } from "../../matrix/operations/mod.ts";
import type { Complex } from "../../matrix/types.ts";
import {
  asComplex,
  entryOf,
  mapEntries,
  modulus,
  normMax,
  tabulate,
} from "../arithmetic/algebra.ts";
import type { Routine } from "../catalogue/routine.ts";
import { casesOf, materialize } from "./cases.ts";
import { type Call, intercept, isRecord, mapMatrixArguments } from "./intercept.ts";
import { runCase } from "./run_case.ts";

/** One output: a result, or a field of one. */
interface Output {
  readonly name: string;
  readonly value: unknown;
  /** Whether the entry lists it under `estimates`. */
  readonly estimate: boolean;
  /** Whether the entry lists it under `relative`. */
  readonly relative: boolean;
}

/** Gives the output with a fault in it, or undefined if the fault does not apply. */
type Fault = (output: Output) => unknown;

const isComplex = (value: unknown): value is Complex => isRecord(value) && "re" in value;

/** Applies `change` to a number, a list of numbers or a matrix, each seen as a matrix. */
function asMatrix(value: unknown, change: (a: Matrix) => Matrix | undefined): unknown {
  if (value instanceof Matrix) return value.data.length > 0 ? change(value) : undefined;
  if (typeof value === "number" || isComplex(value)) {
    return (asMatrix([value], change) as unknown[] | undefined)?.[0];
  }
  if (!(value instanceof Float64Array || Array.isArray(value))) return undefined;
  const list: unknown[] = Array.from(value), real = list.every((x) => typeof x === "number");
  if (!real && !list.every(isComplex)) return undefined;
  const column = tabulate(
    list.length,
    1,
    real ? "float64" : "complex128",
    (i) => list[i] as number,
  );
  const changed = asMatrix(column, change) as Matrix | undefined;
  if (!changed || value instanceof Float64Array) return changed?.data;
  return Array.from(
    { length: changed.rows },
    (_, i) => real ? changed.data[i] : entryOf(changed, i, 0),
  );
}

/** Changes an entry on the diagonal, where a check of structure alone would not see it. */
function changeOne(value: unknown, change: (x: number, largest: number) => number): unknown {
  return asMatrix(value, (a) => {
    const k = Math.min(a.rows, a.cols) >> 1, largest = normMax(a) || 1;
    return mapEntries(a, (z, i, j) => i === k && j === k ? { ...z, re: change(z.re, largest) } : z);
  });
}

/** `change`, but only where it moves the matrix by far more than rounding. */
function visibly(value: unknown, change: (a: Matrix) => Matrix): unknown {
  return asMatrix(value, (a) => {
    const changed = change(a), noise = 1e-3 * normMax(a);
    return changed.data.some((x, k) => Math.abs(x - a.data[k]) > noise) ? changed : undefined;
  });
}

/** Moves every entry by a rounding error of the largest, which no check in norm can see. */
function blurred(value: unknown): unknown {
  return asMatrix(value, (a) => {
    const noise = Number.EPSILON * normMax(a);
    return mapEntries(a, ({ re, im }) => ({ re: re + noise, im }));
  });
}

const COUNTS = ["rank", "count"];
const BASES = ["q", "u", "v", "z", "vectors", "leftVectors"];
const SPECTRA = ["values", "s"];

const FAULTS: Readonly<Record<string, Fault>> = {
  "an error of 1e-9": ({ name, value, estimate }) =>
    estimate || COUNTS.includes(name)
      ? undefined
      : changeOne(value, (x, largest) => x + 1e-9 * largest),
  "an error that is small only in norm": ({ value, relative }) =>
    relative ? blurred(value) : undefined,
  "a gross error": ({ value, estimate }) =>
    estimate ? changeOne(value, (_, largest) => 1e6 * (largest + 1)) : undefined,
  "a count off by one": ({ name, value }) => COUNTS.includes(name) ? Number(value) + 1 : undefined,
  "a false flag": ({ value }) => typeof value === "boolean" ? !value : undefined,
  "a NaN": ({ value }) => changeOne(value, () => NaN),
  // The spectrum of a real matrix is its own conjugate, but every entry has complex cases too.
  "a dropped conjugate": ({ value }) =>
    visibly(value, (a) => mapEntries(a, ({ re, im }) => ({ re, im: -im }))),
  "a wrong permutation": ({ name, value }) => {
    if (name === "permutation") {
      const order = Int32Array.from(value as Int32Array);
      return order.length < 2 ? undefined : order.map((_, k) => order[k < 2 ? 1 - k : k]);
    }
    if (!(value instanceof Matrix) || value.rows < 2) return undefined;
    return visibly(value, (a) => mapEntries(a, (_, i, j) => entryOf(a, i < 2 ? 1 - i : i, j)));
  },
  // A longer eigenvector is still an eigenvector, so the residual alone cannot see this.
  "lost orthogonality": ({ name, value, estimate }) =>
    estimate || !BASES.includes(name)
      ? undefined
      : asMatrix(value, (a) =>
        mapEntries(a, ({ re, im }, _, j) => {
          const factor = j === 0 ? 1 + 1e-9 : 1;
          return { re: re * factor, im: im * factor };
        })),
  "a missing eigenvalue": ({ name, value }) => {
    const list = value as Float64Array;
    return SPECTRA.includes(name) && list.length > 0 ? list.slice(0, -1) : undefined;
  },
};

/** Repeats the first eigenpair in place of the second. Every pair then has a small residual. */
function repeatEigenpair(result: unknown): unknown {
  if (!isRecord(result) || !(result.vectors instanceof Matrix)) return undefined;
  const { vectors } = result, values = (result.values as Complex[]).slice();
  if (values.length < 2) return undefined;
  const [x, y] = [asComplex(values[0]), asComplex(values[1])];
  if (Math.hypot(x.re - y.re, x.im - y.im) <= 1e-3 * modulus(x)) return undefined;
  values[1] = values[0];
  return {
    ...result,
    values,
    vectors: mapEntries(vectors, (z, i, j) => j === 1 ? entryOf(vectors, i, 0) : z),
  };
}

/** The ways of asking under which only some of an entry's calls get worse values. */
const WAYS: Readonly<Record<string, (options: Record<string, unknown>) => boolean>> = {
  "with vectors": ({ vectors }) => vectors !== false,
  "for a subset": ({ indices, interval }) => (indices ?? interval) !== undefined,
};

/** `correct`, with each fault planted for which `wanted` says so. It is asked about all that apply. */
function sabotage(
  correct: Partial<LinearAlgebra>,
  entry: Routine,
  wanted: (fault: string) => boolean,
): LinearAlgebra {
  function corrupt(site: string, value: unknown): unknown {
    const name = site.slice(site.lastIndexOf(".") + 1);
    const [estimate, relative] = [entry.estimates, entry.relative].map((names) =>
      !!names?.includes(name)
    );
    const output = { name, value, estimate, relative };
    for (const [fault, plant] of Object.entries(FAULTS)) {
      const faulty = value === undefined ? undefined : plant(output);
      if (faulty !== undefined && wanted(`${fault} in ${site}`)) return faulty;
    }
    return value;
  }

  return intercept(correct, async ({ path, args, factorizes, invoke }: Call) => {
    let result = await invoke(args);
    await mapMatrixArguments(args, (matrix) => {
      const data = Object.values(matrix).find((field) => field instanceof Float64Array);
      if (data?.length && wanted(`a modified input of ${path}`)) data[0] = data[0] ? 0 : 1;
    });
    const repeated = repeatEigenpair(result);
    if (repeated && wanted(`a repeated eigenpair in ${path}`)) result = repeated;
    for (const [way, applies] of Object.entries(entry.relative?.includes("values") ? WAYS : {})) {
      if (!isRecord(result) || !applies(Object(args[1]))) continue;
      const values = blurred(result.values);
      if (values && wanted(`worse values ${way} in ${path}`)) result = { ...result, values };
    }
    if (!factorizes && (!isRecord(result) || isComplex(result))) return corrupt(path, result);
    // A field is corrupted when it is read, so an entry answers only for what it looks at.
    const fields = result as Record<string, unknown>;
    return new Proxy({ ...fields }, {
      get: (_, key) => typeof key === "string" ? corrupt(`${path}.${key}`, fields[key]) : undefined,
    });
  });
}

/** Plants each fault that applies to an entry's outputs. A fault is caught if any quick case fails. */
export async function plantFaults(
  correct: Partial<LinearAlgebra>,
  entry: Routine,
): Promise<{ caught: string[]; missed: string[] }> {
  const caught = new Set<string>(), planted = new Set<string>();
  for (const which of casesOf(entry, "quick", 1)) {
    if (which.size < 2 || which.size > 40 || entry.kinds[which.kind].throws) continue;
    const options = { materials: materialize(entry, which) }, applicable = new Set<string>();
    const survey = sabotage(correct, entry, (fault) => !applicable.add(fault));
    if ((await runCase(survey, entry, which, options)).status !== "passed") continue;
    for (const fault of applicable) {
      if (caught.has(fault)) continue;
      planted.add(fault);
      const faulty = sabotage(correct, entry, (candidate) => candidate === fault);
      if ((await runCase(faulty, entry, which, options)).status === "failed") caught.add(fault);
    }
  }
  return { caught: [...caught], missed: [...planted].filter((fault) => !caught.has(fault)) };
}
