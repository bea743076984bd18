/** The LU or Cholesky factorization of a sparse matrix that the ranks keep between calls. */

import { SingularMatrixError } from "../../../matrix/errors.ts";
import {
  checkRefactored,
  type FactorPlan,
  outsidePattern,
  type SparseFactors,
} from "../../../matrix/operations/direct.ts";
import type {
  LogDeterminant,
  LUFactors,
  NormOptions,
  SolveOptions,
  TransposeOptions,
} from "../../../matrix/operations/systems.ts";
import type { BandFactorization } from "../../band/factorization.ts";
import { DenseLU } from "../../dense/lu/factorization.ts";
import { StoredDense } from "../../layout/dense.ts";
import type { StoredSparse } from "../../layout/sparse/stored.ts";
import type { OwnedView } from "../../layout/view.ts";
import { analyse, choose, read, type Reading } from "./choice.ts";
import { type Expanded, factorExpanded } from "./expand.ts";
import type { PatternPart } from "./ordering/graph.ts";
import { firstOutside, shareOf } from "./share.ts";
import { SparseSystem } from "./system.ts";

type Options = SolveOptions & { allowSingular?: boolean };

/**
 * The rank side of `LUFactorization` and of `CholeskyFactorization`. It keeps A, so that it can make
 * the kind of factors that a method asks for, if the solves use another.
 */
export class SparseFactorization implements Disposable {
  readonly plan: FactorPlan;
  readonly #a: StoredSparse;
  readonly #options: Options;
  readonly #inner: SparseSystem | Expanded;
  /** The entries that `refactor` allows: those of the first matrix. */
  readonly #pattern: PatternPart;

  /** With a `previous` factorization, its analysis serves again. Collective. */
  constructor(given: StoredSparse, options: Options, previous?: SparseFactorization) {
    using a = given.take();
    const { rows, cols } = a, order = Math.min(rows, cols);
    let reading: Reading | undefined, inner: SparseSystem | Expanded | undefined;
    try {
      reading = rows === cols ? read(a, options) : undefined;
      if (reading && previous) previous.#checkCovers(reading);
      inner = reading && (previous ? previous.#again(a, reading) : first(a, reading, options));
    } catch (error) {
      if (!(options.allowSingular && error instanceof SingularMatrixError)) throw error;
    }
    const flops = 2 * order * (rows * cols - (rows + cols) * order / 2 + order * order / 3);
    this.plan = inner instanceof SparseSystem
      ? inner.plan
      : inner
      ? reading!.alternative
      : { storage: "dense", entries: rows * cols, flops };
    this.#inner = inner ?? factorDense(a, options);
    this.#a = a.share();
    this.#options = options;
    const { rows: mine, rowStarts, colIndices } = previous
      ? previous.#pattern
      : reading?.share ?? shareOf(a);
    this.#pattern = { rows: mine, rowStarts, colIndices };
  }

  solve(b: StoredDense, options: TransposeOptions): OwnedView {
    return this.#inner.solve(b, options);
  }

  inverse(): OwnedView {
    return this.#inner.inverse();
  }

  rcond(options: NormOptions): number {
    return this.#inner.rcond(options);
  }

  logDeterminant(): LogDeterminant {
    return this.#inner.logDeterminant();
  }

  factors(): LUFactors<OwnedView> {
    return this.#inGivenOrder((factors) => factors.factors());
  }

  factor(): OwnedView {
    return this.#inGivenOrder((factors) => factors.factor());
  }

  sparseFactors(): SparseFactors<StoredSparse> {
    if (this.#inner instanceof SparseSystem) return this.#inner.sparseFactors();
    const a = this.#a, options = this.#options;
    using system = new SparseSystem(a, analyse(read(a, options), options), options);
    return system.sparseFactors();
  }

  refactor(a: StoredSparse): SparseFactorization {
    checkRefactored(a, this.#a);
    return new SparseFactorization(a, this.#options, this);
  }

  [Symbol.dispose](): void {
    this.#inner[Symbol.dispose]();
    this.#a[Symbol.dispose]();
  }

  #checkCovers({ share }: Reading): void {
    const outside = firstOutside(share, this.#pattern);
    if (outside) throw outsidePattern(...outside);
  }

  /** Factors another matrix in the same way. */
  #again(a: StoredSparse, reading: Reading): SparseSystem | Expanded {
    const inner = this.#inner, options = this.#options;
    if (!(inner instanceof SparseSystem)) return first(a, reading, options);
    return new SparseSystem(a, analyse(reading, options, inner.problem.analysis), options);
  }

  #inGivenOrder<T>(use: (factors: Pick<BandFactorization, "factor" | "factors">) => T): T {
    const inner = this.#inner;
    using made = inner instanceof SparseSystem ? factorExpanded(this.#a, this.#options) : undefined;
    return use((made ?? inner) as BandFactorization);
  }
}

function first(a: StoredSparse, reading: Reading, options: Options): SparseSystem | Expanded {
  const problem = choose(reading, options);
  return problem ? new SparseSystem(a, problem, options) : factorExpanded(a, options);
}

/** Only dense LU serves a matrix that is singular or not square. */
function factorDense(a: StoredSparse, { allowSingular }: Options): DenseLU {
  using dense = new StoredDense(a.toDense());
  dense.expendable = true;
  return new DenseLU(dense, allowSingular);
}
