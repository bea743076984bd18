/** A few eigenpairs or singular triplets: the wanted ones, with all copies, within the tolerance. */

import { BandMatrix } from "../../../matrix/band.ts";
import { ArgumentError, NotPositiveDefiniteError } from "../../../matrix/errors.ts";
import type { HostMatrix } from "../../../matrix/host.ts";
import { Matrix } from "../../../matrix/matrix.ts";
import type { EigshOptions, EigsOptions, FewOptions } from "../../../matrix/operations/few.ts";
import type { LinearOperator } from "../../../matrix/operations/operator.ts";
import { SparseMatrix } from "../../../matrix/sparse.ts";
import type { Complex, Scalar, Triangle } from "../../../matrix/types.ts";
import {
  adjoint,
  asComplex,
  columnOf,
  demand,
  demandShape,
  diagonal,
  difference,
  keepTriangle,
  modulus,
  normFrobenius,
  normOne,
  product,
} from "../../arithmetic/algebra.ts";
import {
  orthogonality,
  ratio,
  residual,
  THRESHOLD,
  valuesAgreement,
  worst,
} from "../../arithmetic/residuals.ts";
import { notFiniteKinds, notSquare } from "../../generators/kinds.ts";
import { gaussian, positiveDefinite, withEntry } from "../../generators/matrices.ts";
import { type Kinds, mapKinds, refused, type Routine, routine } from "../routine.ts";
import { operatorOf } from "./problems.ts";
import { generalSpectra, hermitianSpectra, type Known, singularSpectra } from "./spectra.ts";

const TOLERANCE = 1e-12;

type Storage = "sparse" | "dense" | "band" | "operator";

interface Form<Which> {
  readonly storage: Storage;
  readonly which?: Which;
  /** Asks for the values near the one a third of the way up, or a little way off it. */
  readonly aim?: "exactly" | "beside" | "off the axis";
  readonly triangle?: Triangle;
}

function stored(whole: Matrix, storage: Storage, triangle?: Triangle): HostMatrix {
  const a = triangle ? keepTriangle(whole, triangle, NaN) : whole;
  return storage === "dense" ? a : storage === "band" ? BandMatrix.from(a) : SparseMatrix.from(a);
}

function subjectOf(a: HostMatrix, storage: Storage): HostMatrix | LinearOperator {
  return storage === "operator" ? operatorOf(a) : a;
}

/** A basis so small that even the catalogue's sizes need restarts. */
function settingsFor(order: number): FewOptions & { count: number } {
  const count = Math.min(order, 6);
  return { count, basisSize: count + 12, tolerance: TOLERANCE };
}

/** A matrix that is only there to be refused. */
function unknown<T>(whole: Matrix): Known<T> {
  return { whole, spectrum: [] };
}

function distance(x: Scalar, y: Scalar): number {
  const [p, q] = [asComplex(x), asComplex(y)];
  return Math.hypot(p.re - q.re, p.im - q.im);
}

function targetOf(spectrum: readonly Scalar[], aim: Form<unknown>["aim"]): Complex | undefined {
  if (!aim) return undefined;
  const parts = spectrum.map((value) => asComplex(value).re).sort((x, y) => x - y);
  const re = parts[Math.floor(parts.length / 3)] ?? 0, step = (parts.at(-1)! - parts[0]) / 71 || 0;
  return { re: aim === "exactly" ? re : re + step, im: aim === "off the axis" ? 3 * step : 0 };
}

/** A ratio that reaches the threshold just where `error` reaches the tolerance times `scale`. */
function againstTolerance(error: number, scale: number): number {
  return THRESHOLD * ratio(ratio(error, scale), TOLERANCE);
}

/** The worst ‖A·x − λ·B·y‖₂ against the tolerance times (‖A‖₁ + |λ|·‖B‖₁)·‖x‖₂. */
function pairResidual(a: Matrix, x: Matrix, values: ArrayLike<Scalar>, b?: Matrix, y = x): number {
  const errors = difference(product(a, x), product(...b ? [b] : [], y, diagonal(values)));
  return worst(Array.from(values, (value, j) =>
    againstTolerance(
      normFrobenius(columnOf(errors, j)) / normFrobenius(columnOf(x, j)),
      Math.max(normOne(a), normOne(adjoint(a))) + modulus(value) * (b ? normOne(b) : 1),
    )));
}

/** Each value must be a known one of its own, and none that is left out may have a lower `cost`. */
function selection<T extends Scalar>(
  { spectrum, condition = 1 }: Known<T>,
  values: readonly T[],
  cost: (value: T) => number,
): number {
  const costs = spectrum.map(cost).sort((x, y) => x - y), left = [...spectrum];
  const errors = values.flatMap((value, k) => {
    left.sort((x, y) => distance(y, value) - distance(x, value));
    return [distance(left.pop()!, value), Math.abs(cost(value) - costs[k])];
  });
  return againstTolerance(worst(errors), 4 * condition * worst(spectrum.map(modulus)));
}

const badMatrices = <T>(): Kinds<Known<T>> =>
  mapKinds({ ...notFiniteKinds(positiveDefinite), "not square": notSquare }, unknown<T>);

const hermitianKinds: Kinds<Known> = {
  ...hermitianSpectra,
  "indefinite B": refused(NotPositiveDefiniteError, (source) => ({
    ...unknown<number>(positiveDefinite(source)),
    wholeB: withEntry(positiveDefinite(source), 4, 4, -1),
  }), { message: /^b is not positive definite/ }),
};

/** Hermitian matrices and pencils. */
export const eigsh: Routine = routine({
  name: "eigsh",
  operations: ["eigsh"],
  flops: ({ n }) => n ** 3 / 3 + 200 * n ** 2,
  variants: {
    "smallest": { storage: "sparse" },
    "largest": { storage: "sparse", which: "largest" },
    "near": { storage: "sparse", aim: "beside" },
    "at an eigenvalue": { storage: "sparse", aim: "exactly" },
    "upper triangle": { storage: "sparse", triangle: "upper" },
    "dense": { storage: "dense", triangle: "lower" },
    "dense and near": { storage: "dense", aim: "beside" },
    "band": { storage: "band", which: "largest" },
    "operator": { storage: "operator", which: "largest" },
  } as Record<string, Form<EigshOptions["which"]>>,
  kinds: mapKinds(hermitianKinds, (known, _, { storage, triangle }: Form<unknown>) => ({
    ...known,
    a: stored(known.whole, storage, triangle),
    b: known.wholeB && stored(known.wholeB, storage, triangle),
  })),
  async check(implementation, inputs) {
    const { a, b, whole, wholeB, storage, which, triangle, condition = 1 } = inputs;
    const settings = settingsFor(a.rows), near = targetOf(inputs.spectrum, inputs.aim)?.re;
    const { values, vectors } = await implementation
      .eigsh(subjectOf(a, storage), { ...settings, b, which, near, triangle });
    demand(values.length === settings.count, `${values.length} values, not ${settings.count}`);
    demand(values.every((value, k) => k === 0 || value >= values[k - 1]), "values must ascend");
    const x = vectors!, gram = [adjoint(x), ...wholeB ? [wholeB] : [], x];
    demandShape("X", x, a.rows, settings.count);
    const cost = (value: number): number =>
      near !== undefined ? Math.abs(value - near) : which === "largest" ? -value : value;
    return {
      "‖A·x − λ·B·x‖ / its bound": pairResidual(whole, x, values, wholeB),
      "‖Xᴴ·B·X − I‖ / (κ·n·ε)": residual([Matrix.identity(x.cols)], gram) / condition,
      "|λ − λ(known)| / its bound": selection(
        inputs,
        [...values].sort((x, y) => cost(x) - cost(y)),
        cost,
      ),
    };
  },
});

/** The values alone, and the matrices that are refused. */
export const eigshValues: Routine = routine({
  name: "eigsh/values",
  operations: ["eigsh"],
  flops: ({ n }) => n ** 3 / 3 + 200 * n ** 2,
  variants: { sparse: { storage: "sparse" }, dense: { storage: "dense" } },
  kinds: {
    "random": hermitianSpectra.random,
    "lower triangle alone": mapKinds(hermitianSpectra, (known) => (
      { ...known, whole: keepTriangle(known.whole, "lower") }
    )).random,
    ...badMatrices<number>(),
    "not Hermitian": refused(ArgumentError, (source) => unknown<number>(gaussian(source)), {
      message: /not Hermitian/,
    }),
  } as Kinds<Known>,
  async check(implementation, inputs) {
    const { whole, storage } = inputs, settings = settingsFor(whole.rows);
    const { values, vectors } = await implementation
      .eigsh(stored(whole, storage), { ...settings, vectors: false });
    demand(vectors === undefined, "vectors were formed although they were not wanted");
    demand(values.length === settings.count, `${values.length} values, not ${settings.count}`);
    return { "|λ − λ(known)| / its bound": selection(inputs, [...values], (value) => value) };
  },
});

/** General matrices. */
export const eigs: Routine = routine({
  name: "eigs",
  operations: ["eigs"],
  flops: ({ n }) => 200 * n ** 2,
  variants: {
    "largest modulus": { storage: "sparse" },
    "rightmost": { storage: "sparse", which: "rightmost" },
    "leftmost": { storage: "dense", which: "leftmost" },
    "near": { storage: "sparse", aim: "beside" },
    "at an eigenvalue": { storage: "dense", aim: "exactly" },
    "near a complex number": { storage: "sparse", aim: "off the axis" },
    "operator": { storage: "operator" },
  } as Record<string, Form<EigsOptions["which"]>>,
  kinds: mapKinds(
    { ...generalSpectra, "not square": badMatrices<Complex>()["not square"] },
    (known, _, { storage }: Form<unknown>) => ({ ...known, a: stored(known.whole, storage) }),
  ),
  async check(implementation, inputs) {
    const { a, whole, storage, which } = inputs, near = targetOf(inputs.spectrum, inputs.aim);
    const settings = { ...settingsFor(a.rows), basisSize: 28 };
    const { values, vectors } = await implementation
      .eigs(subjectOf(a, storage), { ...settings, which, near });
    demand(values.length === settings.count, `${values.length} values, not ${settings.count}`);
    const x = vectors!, lengths = values.map((_, j) => normFrobenius(columnOf(x, j)));
    demandShape("X", x, a.rows, settings.count);
    const cost = (value: Complex): number =>
      near
        ? distance(value, near)
        : !which
        ? -modulus(value)
        : which === "leftmost"
        ? value.re
        : -value.re;
    return {
      "‖A·x − λ·x‖ / its bound": pairResidual(whole, x, values),
      "|‖x‖ − 1| / (n·ε)": valuesAgreement(lengths, lengths.map(() => 1), { n: a.rows }),
      "|λ − λ(known)| / its bound": selection(inputs, values, cost),
    };
  },
});

/** The largest singular triplets. */
export const svds: Routine = routine({
  name: "svds",
  operations: ["svds"],
  flops: ({ n }) => 200 * n ** 2,
  variants: {
    sparse: { storage: "sparse" },
    dense: { storage: "dense" },
    operator: { storage: "operator" },
  } as Record<string, Form<never>>,
  kinds: mapKinds(singularSpectra, (known, _, { storage }: Form<unknown>) => (
    { ...known, a: stored(known.whole, storage) }
  )),
  async check(implementation, inputs) {
    const { a, whole, storage } = inputs, settings = settingsFor(Math.min(a.rows, a.cols));
    const found = await implementation.svds(subjectOf(a, storage), settings);
    const { s } = found, u = found.u!, v = found.v!;
    demand(s.length === settings.count, `${s.length} values, not ${settings.count}`);
    demandShape("U", u, a.rows, s.length);
    demandShape("V", v, a.cols, s.length);
    return {
      "‖A·v − σ·u‖ / its bound": pairResidual(whole, v, s, undefined, u),
      "‖Aᴴ·u − σ·v‖ / its bound": pairResidual(adjoint(whole), u, s, undefined, v),
      "‖Uᴴ·U − I‖ / (n·ε)": orthogonality(u),
      "‖Vᴴ·V − I‖ / (n·ε)": orthogonality(v),
      "|σ − σ(known)| / its bound": selection(inputs, [...s], (value) => -value),
    };
  },
});
