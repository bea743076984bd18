/** The band or dense factors of a sparse matrix. */

import type { SolveOptions } from "../../../matrix/operations/systems.ts";
import { BandFactorization } from "../../band/factorization.ts";
import { DenseCholesky } from "../../dense/cholesky/factorization.ts";
import { DenseLU } from "../../dense/lu/factorization.ts";
import { StoredBand } from "../../layout/band.ts";
import { StoredDense } from "../../layout/dense.ts";
import type { StoredSparse } from "../../layout/sparse/stored.ts";
import { OwnedView } from "../../layout/view.ts";

/** A factorization in the given order of the columns. */
export type Expanded = BandFactorization | DenseCholesky | DenseLU;

/** Hands `a` to one of two routines, in the storage that is cheaper. Collective. */
export function onExpanded<T>(
  a: StoredSparse,
  band: (a: StoredBand) => T,
  dense: (a: StoredDense) => T,
): T {
  const converted = a.forDirectMethod();
  using matrix = converted instanceof OwnedView ? new StoredDense(converted) : converted;
  matrix.expendable = true;
  return matrix instanceof StoredBand ? band(matrix) : dense(matrix as StoredDense);
}

/** Cholesky's factorization if the options assume a definite matrix, and else LU. Collective. */
export function factorExpanded(a: StoredSparse, options: SolveOptions): Expanded {
  return onExpanded<Expanded>(
    a,
    (band) => new BandFactorization(band, options),
    (dense) =>
      options.assume === "positive-definite"
        ? new DenseCholesky(dense, options.triangle ?? "lower")
        : new DenseLU(dense),
  );
}
