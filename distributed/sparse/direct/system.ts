/** A matrix with its sparse factors, and all that they are used for. */

import {
  notPositiveDefinite,
  NotPositiveDefiniteError,
  SingularMatrixError,
} from "../../../matrix/errors.ts";
import type { FactorPlan, SparseFactors } from "../../../matrix/operations/direct.ts";
import type {
  BoundedSolution,
  LogDeterminant,
  NormOptions,
  SolveOptions,
  TransposeOptions,
} from "../../../matrix/operations/systems.ts";
import type { Transpose } from "../../../matrix/types.ts";
import { setIdentity } from "../../blas/elementwise.ts";
import type { StoredDense } from "../../layout/dense.ts";
import { copy } from "../../layout/redistribute.ts";
import type { StoredSparse } from "../../layout/sparse/stored.ts";
import type { OwnedView } from "../../layout/view.ts";
import { planOf, type Problem } from "./choice.ts";
import { conditionOf, solveWithBounds } from "./condition.ts";
import { factorExpanded } from "./expand.ts";
import { firstBadMinor } from "./minors.ts";
import { Factors } from "./numeric/factors.ts";
import { logDeterminantOf, sparseFactorsOf } from "./pivots.ts";
import { solveStably } from "./solver.ts";

/** The right-hand sides that are refined at once. */
const BATCH = 64;
/** Up to this many operations and entries, band or dense LU is run to find a singular matrix's `info`. */
const AFFORDABLE_FLOPS = 5e10, AFFORDABLE_ENTRIES = 2 ** 25;

/** Everything is collective. */
export class SparseSystem implements Disposable {
  readonly problem: Problem;
  readonly #factors: Factors;
  readonly #a: StoredSparse;

  /** Factors `a`, of which `problem` was made. Its entries must not change while this lives. */
  constructor(a: StoredSparse, problem: Problem, options: SolveOptions) {
    const { analysis, share, form, scaling } = this.problem = problem;
    try {
      this.#factors = new Factors(analysis, share, { form, scaling, report: a.rank.progress });
    } catch (error) {
      throw options.info === false ? error : inGivenOrder(error, a, problem);
    }
    this.#a = a.share();
  }

  /** With the entries that delayed pivots have added. */
  get plan(): FactorPlan {
    return { ...planOf(this.problem), entries: this.#factors.entries };
  }

  solve(b: StoredDense, { transpose = "none" }: TransposeOptions): OwnedView {
    const x = this.#a.vectors(b.cols);
    copy(b.view, x);
    return this.#solved(x, transpose);
  }

  solveWithBounds(b: StoredDense, transpose?: Transpose): BoundedSolution<OwnedView> {
    return solveWithBounds(this.problem.share, this.#factors, b.view, transpose);
  }

  inverse(): OwnedView {
    const x = this.#a.vectors(this.#a.cols);
    setIdentity(x);
    return this.#solved(x, "none");
  }

  rcond({ norm }: NormOptions): number {
    return conditionOf(this.problem.share, this.#factors, norm);
  }

  logDeterminant(): LogDeterminant {
    return logDeterminantOf(this.#factors);
  }

  sparseFactors(): SparseFactors<StoredSparse> {
    return sparseFactorsOf(this.#factors);
  }

  [Symbol.dispose](): void {
    this.#factors[Symbol.dispose]();
    this.#a[Symbol.dispose]();
  }

  /** Takes over `b`, and returns it with the solution in it. */
  #solved(b: OwnedView, op: Transpose): OwnedView {
    using x = b;
    for (let j = 0; j < x.cols; j += BATCH) {
      solveStably(this.#a, this.#factors, x.columnRange(j, Math.min(x.cols, j + BATCH)).local, op);
    }
    return x.share();
  }
}

/** The error that a factorization without reordering ends in. */
function inGivenOrder(error: unknown, a: StoredSparse, problem: Problem): unknown {
  const { share, analysis, alternative: { flops, entries } } = problem;
  if (error instanceof NotPositiveDefiniteError) {
    return notPositiveDefinite(firstBadMinor(share, analysis));
  }
  const affordable = flops <= AFFORDABLE_FLOPS && entries <= AFFORDABLE_ENTRIES;
  if (!(error instanceof SingularMatrixError) || !affordable) return error;
  try {
    factorExpanded(a, {})[Symbol.dispose]();
    return error;
  } catch (located) {
    return located;
  }
}
