/** The direct methods on sparse matrices, as the driver calls them. */

import { SingularMatrixError } from "../../../matrix/errors.ts";
import type {
  BoundedSolution,
  CholeskyOptions,
  LogDeterminant,
  LUOptions,
  RcondOptions,
  SolveOptions,
} from "../../../matrix/operations/systems.ts";
import type { Scalar } from "../../../matrix/types.ts";
import * as band from "../../band/commands.ts";
import * as dense from "../../dense/commands.ts";
import { determinantOf } from "../../dense/determinant.ts";
import { finiteResult } from "../../dense/solution.ts";
import type { StoredBand } from "../../layout/band.ts";
import type { StoredDense } from "../../layout/dense.ts";
import { copy } from "../../layout/redistribute.ts";
import type { StoredSparse } from "../../layout/sparse/stored.ts";
import type { OwnedView } from "../../layout/view.ts";
import { choose, read } from "./choice.ts";
import { conditionOf, solveWithBounds as refine } from "./condition.ts";
import { solveIfDefinite } from "./definite.ts";
import { onExpanded } from "./expand.ts";
import { SparseFactorization } from "./factorization.ts";
import { Substitution } from "./substitution.ts";
import { SparseSystem } from "./system.ts";

/** A routine for each kind of factors. */
interface Ways<T> {
  sparse(system: SparseSystem): T;
  band(a: StoredBand): T;
  dense(a: StoredDense): T;
}

function byCheapest<T>(a: StoredSparse, options: SolveOptions, ways: Ways<T>): T {
  const problem = choose(read(a, options), options);
  if (!problem) return onExpanded(a, ways.band, ways.dense);
  using system = new SparseSystem(a, problem, options);
  return ways.sparse(system);
}

/** The triangle that the options assume, if they do. It is never expanded. */
function triangleOf(a: StoredSparse, { assume }: SolveOptions): Substitution | undefined {
  return assume === "lower" || assume === "upper" ? new Substitution(a, assume) : undefined;
}

/** `result`, or the answer for a singular matrix. */
function unlessSingular<T>(result: () => T, otherwise: T): T {
  try {
    return result();
  } catch (error) {
    if (error instanceof SingularMatrixError) return otherwise;
    throw error;
  }
}

export function solve(a: StoredSparse, b: StoredDense, options: SolveOptions): OwnedView {
  const t = triangleOf(a, options);
  if (t) {
    return finiteResult(a.vectors(b.cols), (x) => {
      copy(b.view, x);
      t.solve(x.local, options.transpose);
    });
  }
  const problem = choose(read(a, options), options);
  if (!problem) {
    return onExpanded(a, (m) => band.solve(m, b, options), (m) => dense.solve(m, b, options));
  }
  const x = solveIfDefinite(a, problem, b.view, options.transpose);
  if (x) return x;
  using system = new SparseSystem(a, problem, options);
  return system.solve(b, options);
}

export function solveWithBounds(
  a: StoredSparse,
  b: StoredDense,
  options: SolveOptions,
): BoundedSolution<OwnedView> {
  const t = triangleOf(a, options);
  if (t) return refine(t.share, t, b.view, options.transpose);
  const reading = read(a, options), problem = choose(reading, options);
  using system = problem && new SparseSystem(a, problem, options);
  const solution = system?.solveWithBounds(b, options.transpose) ?? onExpanded(
    a,
    (m) => band.solveWithBounds(m, b, options),
    (m) => dense.solveWithBounds(m, b, options),
  );
  return { ...solution, plan: system?.plan ?? reading.alternative };
}

export function inverse(a: StoredSparse): OwnedView {
  return byCheapest(a, {}, {
    sparse: (system) => system.inverse(),
    band: band.inverse,
    dense: dense.inverse,
  });
}

export function rcond(a: StoredSparse, options: RcondOptions): number {
  const info = options.assume === "positive-definite" && options.info;
  return unlessSingular(() => {
    const t = triangleOf(a, options);
    return t ? conditionOf(t.share, t, options.norm) : byCheapest(a, { ...options, info }, {
      sparse: (system) => system.rcond(options),
      band: (m) => band.rcond(m, options),
      dense: (m) => dense.rcond(m, options),
    });
  }, 0);
}

export function det(a: StoredSparse): Scalar {
  return unlessSingular(() =>
    byCheapest(a, { info: false }, {
      sparse: (system) => determinantOf(system.logDeterminant()),
      band: band.det,
      dense: dense.det,
    }), a.dtype === "float64" ? 0 : { re: 0, im: 0 });
}

export function logDeterminant(a: StoredSparse): LogDeterminant {
  return unlessSingular(() =>
    byCheapest(a, { info: false }, {
      sparse: (system) => system.logDeterminant(),
      band: band.logDeterminant,
      dense: dense.logDeterminant,
    }), { sign: a.dtype === "float64" ? 0 : { re: 0, im: 0 }, log: -Infinity });
}

export function lu(a: StoredSparse, options: LUOptions): SparseFactorization {
  return new SparseFactorization(a, options.allowSingular ? { ...options, info: false } : options);
}

export function cholesky(a: StoredSparse, options: CholeskyOptions): SparseFactorization {
  return new SparseFactorization(a, { ...options, assume: "positive-definite" });
}
