/** Solves with A − σ·B for one shift after another, as shift and invert needs them. */

import { type DType, type Scalar, type Transpose, widthOf } from "../../../matrix/types.ts";
import { im, re } from "../../kernels/scalar.ts";
import type { Tile } from "../../kernels/tile.ts";
import { emptyRows } from "../../layout/sparse/compressed.ts";
import type { StoredSparse } from "../../layout/sparse/stored.ts";
import { Analysis } from "./analysis/analysis.ts";
import { balance } from "./balance.ts";
import { Factors } from "./numeric/factors.ts";
import type { Form } from "./numeric/job.ts";
import { identity } from "./ordering/graph.ts";
import { solveAndRefine } from "./refine.ts";
import { keepTriangle, type Share, shareOf, storedOf } from "./share.ts";
import { solveStably } from "./solver.ts";

/** The pattern is analysed once, unless LU must move rows. Everything is collective. */
export class ShiftedSolver implements Disposable {
  readonly #a: StoredSparse;
  readonly #b: StoredSparse | undefined;
  #analysis: Analysis | undefined;
  #factors: Factors | undefined;
  /** A − σ·B, if its solves need refining. */
  #shifted: StoredSparse | undefined;

  /** Borrows `a` and `b`, which by default is the identity. */
  constructor(a: StoredSparse, b?: StoredSparse) {
    this.#a = a;
    this.#b = b;
  }

  /** The type of the factors, which vectors must have: complex if A or the shift is. */
  get dtype(): DType {
    return this.#factors?.dtype ?? this.#a.dtype;
  }

  /** The analysis of the pattern, whose `entries` and `flops` tell what a factorization costs. */
  get analysis(): Analysis {
    return this.#analysis ??= new Analysis(this.#share(0));
  }

  /**
   * Replaces the factors by those of A − `shift`·B. Cholesky's method reads the lower triangle. If
   * the matrix is singular, not definite or too large, every rank throws, and no factors are held.
   */
  factor(shift: Scalar, form: Form): void {
    this[Symbol.dispose]();
    const share = this.#share(shift);
    if (form === "cholesky") {
      const analysis = this.#analysis ??= new Analysis(share);
      const lower = keepTriangle({ ...share, rowStarts: share.rowStarts.slice() }, "lower");
      this.#factors = new Factors(analysis, lower, { form });
      return;
    }
    const { scaling, matching } = balance(share);
    const analysis = matching
      ? new Analysis(share, { matching })
      : this.#analysis ??= new Analysis(share);
    const factors = this.#factors = new Factors(analysis, share, { form, scaling });
    // One solve shows whether the pivots were good enough to do without refinement.
    using shifted = storedOf(share);
    using probe = shifted.vectors();
    share.rows.forEach((i, r) => probe.local.set(r, 0, Math.sin(1 + i * i)));
    if (!solveAndRefine(shifted, factors, probe.local, "none", 0)) this.#shifted = shifted.share();
  }

  /** Y = op(A − σ·B)⁻¹·X, for this rank's rows of X and Y, which may be one tile. */
  solve(x: Tile, y: Tile, op: Transpose = "none"): void {
    if (x.offset !== y.offset) this.#a.rank.blas.copy(x, y);
    if (this.#shifted) solveStably(this.#shifted, this.#factors!, y, op);
    else this.#factors!.solve(y, op);
  }

  /** Frees the factors. */
  [Symbol.dispose](): void {
    this.#factors?.[Symbol.dispose]();
    this.#shifted?.[Symbol.dispose]();
    this.#factors = this.#shifted = undefined;
  }

  #share(shift: Scalar): Share {
    const a = shareOf(this.#a), { length } = a.rows;
    const b: Share = this.#b ? shareOf(this.#b) : {
      ...a,
      dtype: "float64",
      rowStarts: identity(length + 1),
      colIndices: a.rows,
      values: new Float64Array(length).fill(1),
    };
    return difference(a, shift, b);
  }
}

/** A − σ·B, on the union of the two patterns. */
function difference(a: Share, shift: Scalar, b: Share): Share {
  const x = re(shift), y = im(shift), aWidth = widthOf(a.dtype), bWidth = widthOf(b.dtype);
  const dtype = y === 0 && bWidth === 1 ? a.dtype : "complex128", width = widthOf(dtype);
  const room = a.colIndices.length + b.colIndices.length;
  const { rowStarts, colIndices, values } = emptyRows(dtype, a.rows.length, room);
  let count = 0;
  for (let r = 0, p = 0, q = 0; r < a.rows.length; rowStarts[++r] = count) {
    for (
      const aEnd = a.rowStarts[r + 1], bEnd = b.rowStarts[r + 1];
      p < aEnd || q < bEnd;
      count++
    ) {
      const inA = q === bEnd || (p < aEnd && a.colIndices[p] <= b.colIndices[q]);
      const j = colIndices[count] = inA ? a.colIndices[p] : b.colIndices[q], at = width * count;
      if (inA) values[at] = a.values[aWidth * p++];
      if (inA && aWidth === 2) values[at + 1] = a.values[2 * p - 1];
      if (q === bEnd || b.colIndices[q] !== j) continue;
      const real = b.values[bWidth * q++], imaginary = bWidth === 2 ? b.values[2 * q - 1] : 0;
      values[at] -= x * real - y * imaginary;
      if (width === 2) values[at + 1] -= x * imaginary + y * real;
    }
  }
  const used = {
    colIndices: colIndices.subarray(0, count),
    values: values.subarray(0, width * count),
  };
  return { ...a, dtype, rowStarts, ...used };
}
