/**
 * A few eigenpairs or singular triplets, picked from all of them. That takes the time of a dense
 * problem, but it cannot miss a value, which is what a witness of a Krylov method is for.
 */

import type { HostMatrix } from "../../matrix/host.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import {
  type EigshOptions,
  type EigsOptions,
  type FewOptions,
  notHermitian,
  withFewDefaults,
} from "../../matrix/operations/few.ts";
import type { Eigensystem, HermitianEigensystem, SVD } from "../../matrix/operations/mod.ts";
import type { CheckedOperator } from "../../matrix/operations/operator.ts";
import type { Complex, DType } from "../../matrix/types.ts";
import { abs, at, build, column, complex, conj, copy, identity, sub } from "../arithmetic/mod.ts";
import { norm } from "../dense/norm.ts";
import { eig } from "../nonsymmetric/eig.ts";
import { eigh } from "../symmetric/eigh.ts";
import { svd } from "../symmetric/svd.ts";
import { productOf } from "./products.ts";

type Subject = HostMatrix | CheckedOperator;

/** The triangles of a matrix that was computed as Hermitian agree to at least this. */
const MIRRORED = 1e-10;

/** All entries of A. */
function entriesOf(a: Subject, dtype: DType = a.dtype): Matrix {
  if (a.kind !== "operator") return a.kind === "dense" ? a : a.toDense();
  const whole = identity(a.rows, dtype, a.cols);
  for (let j = 0; j < a.cols; j++) {
    const unit = build(a.cols, 1, dtype, (i) => complex(i === j ? 1 : 0));
    copy(column(productOf(a, unit), 0), column(whole, j));
  }
  return whole;
}

/** Throws unless the upper triangle mirrors the lower one or, where that is `allowed`, is zero. */
function checkMirrored(a: Matrix, name: string, allowed: boolean): void {
  const { rows: n, dtype } = a;
  const skew = build(n, n, dtype, (i, j) => sub(at(a, i, j), conj(at(a, j, i))));
  const upper = build(n, n, dtype, (i, j) => i < j ? at(a, i, j) : complex(0));
  if (allowed && norm(upper, "max") === 0) return;
  if (norm(skew, "max") > MIRRORED * norm(a, "max")) throw notHermitian(name);
}

/** The positions of the `count` values with the least `cost`, in that order. */
function best<T>(values: ArrayLike<T>, count: number, cost: (value: T) => number): number[] {
  const costs = Array.from(values, cost);
  return Array.from(costs.keys()).sort((i, j) => costs[i] - costs[j]).slice(0, count);
}

function columnsOf(a: Matrix, places: number[], dtype: DType = a.dtype): Matrix {
  return build(a.rows, places.length, dtype, (i, j) => at(a, i, places[j]));
}

/** Eigenpairs of a Hermitian matrix or pencil, at one end of the spectrum or near a number. */
export function eigsh(
  a: Subject,
  b: Matrix | undefined,
  given: EigshOptions,
): HermitianEigensystem {
  const { count, which, near, vectors, triangle } = withFewDefaults(given, a.rows);
  const whole = entriesOf(a, b?.dtype);
  if (!triangle || a.kind === "operator") checkMirrored(whole, "a", a.kind !== "operator");
  if (!triangle && b) checkMirrored(b, "b", true);
  const all = eigh(whole, b, { vectors, triangle });
  const cost = (value: number): number =>
    near !== undefined ? Math.abs(value - near) : which === "largest" ? -value : value;
  const places = best(all.values, count, cost).sort((i, j) => i - j);
  const values = Float64Array.from(places, (j) => all.values[j]);
  return all.vectors ? { values, vectors: columnsOf(all.vectors, places) } : { values };
}

/** Eigenpairs of any square matrix, the most wanted first. */
export function eigs(a: Subject, given: EigsOptions): Eigensystem {
  const { count, which, near, vectors } = withFewDefaults(given, a.rows);
  const all = eig(entriesOf(a), { vectors }),
    target = typeof near === "number" ? complex(near) : near;
  const cost = (value: Complex): number =>
    target
      ? abs(sub(value, target))
      : which === "leftmost"
      ? value.re
      : which === "rightmost"
      ? -value.re
      : -abs(value);
  const places = best(all.values, count, cost), values = places.map((j) => all.values[j]);
  if (!all.vectors) return { values };
  const real = a.dtype === "float64" && !target?.im && values.every(({ im }) => im === 0);
  return { values, vectors: columnsOf(all.vectors, places, real ? "float64" : "complex128") };
}

/** The largest singular triplets. */
export function svds(a: Subject, given: FewOptions): SVD {
  const { count, vectors } = withFewDefaults(given, Math.min(a.rows, a.cols));
  const { u, s, v } = svd(entriesOf(a), vectors ? "thin" : "none");
  const places = Array.from({ length: count }, (_, j) => j), largest = s.slice(0, count);
  return u && v ? { u: columnsOf(u, places), s: largest, v: columnsOf(v, places) } : { s: largest };
}
