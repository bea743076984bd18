/** A QR factorization that the ranks keep between calls. */

import { singular } from "../../../matrix/errors.ts";
import {
  type ApplyQOptions,
  type FormQOptions,
  productOverflows,
  triangleOverflows,
} from "../../../matrix/operations/orthogonal.ts";
import { allFinite, scale } from "../../blas/elementwise.ts";
import type { StoredDense } from "../../layout/dense.ts";
import { permute } from "../../layout/permute.ts";
import { type OwnedView, View } from "../../layout/view.ts";
import { makeHeadroom, scaleByQuotient } from "../headroom.ts";
import { formQ } from "../householder/apply.ts";
import { solveLeastSquares } from "../least_squares/solve.ts";
import { checkDiagonal, finiteResult } from "../solution.ts";
import { HouseholderQR } from "./householder_qr.ts";
import { copyForQR, isTall } from "./layout.ts";

/** The rank side of `QRFactorization`. */
export class DenseQR implements Disposable {
  readonly permutation: Int32Array;
  /** The factors of A times `#headroom`. */
  readonly #qr: HouseholderQR;
  readonly #headroom: number;

  constructor(a: StoredDense, pivoting: boolean) {
    const factors = isTall(a.view) ? copyForQR(a.view) : a.take().view;
    this.#headroom = makeHeadroom(factors);
    this.#qr = new HouseholderQR(factors, pivoting, a.rank.progress);
    this.permutation = this.#qr.permutation;
  }

  q({ full }: FormQOptions): OwnedView {
    const { factors, tau } = this.#qr, { rank, dtype, rows } = factors;
    const q = full ? View.create(rank, dtype, rows, rows) : factors.like(rows, tau.rows);
    formQ(factors, tau, q, rank.progress);
    return q;
  }

  r(): OwnedView {
    using r = this.#qr.r();
    scale(1 / this.#headroom, r);
    if (this.#headroom < 1 && !allFinite(r)) throw triangleOverflows();
    return r.share();
  }

  apply(c: StoredDense, { side = "left", transpose = "none" }: ApplyQOptions): OwnedView {
    using product = c.take().view;
    const headroom = makeHeadroom(product);
    this.#qr.apply(side, transpose, product, c.rank.progress);
    scale(1 / headroom, product);
    if (headroom < 1 && !allFinite(product)) throw productOverflows();
    return product.share();
  }

  solve(b: StoredDense): OwnedView {
    const qr = this.#qr, { rows, cols } = qr.factors;
    if (rows >= cols) checkDiagonal(qr.factors);
    using c = b.take().view;
    const headroom = makeHeadroom(c), x = rows >= cols ? qr.solve(c) : this.#shortestSolution(c);
    scaleByQuotient(this.#headroom, headroom, x);
    return finiteResult(x);
  }

  [Symbol.dispose](): void {
    this.#qr[Symbol.dispose]();
  }

  /** Of the many solutions of R·Pᵀ·X = Qᴴ·B, the shortest. It overwrites `b`. */
  #shortestSolution(b: View): OwnedView {
    const qr = this.#qr;
    qr.apply("left", "adjoint", b);
    using r = qr.r();
    const { x, rank } = solveLeastSquares(r, b, 0);
    if (rank < r.rows) throw singular(rank);
    permute(x, "rows", qr.permutation, true);
    return x;
  }
}
