/**
 * Blocked Householder reduction to tridiagonal form.
 *
 * Dongarra and van de Geijn, "Reduction to Condensed Form for the Eigenvalue Problem on
 * Distributed Memory Architectures".
 */

import type { Scalar } from "../../../matrix/types.ts";
import type { Report } from "../../blas/multiply.ts";
import { makeReflectorAlong, type Reflector } from "../../dense/householder/reflector.ts";
import { abs, add, conj, isZero, negate, re, times } from "../../kernels/scalar.ts";
import { type OwnedTile, Tile } from "../../kernels/tile.ts";
import { Axis } from "../../layout/axis.ts";
import { readBlock, type TriangleView } from "../../layout/triangle.ts";
import { View } from "../../layout/view.ts";
import { Lattice, tailOn, vectorsOn } from "../lattice/lattice.ts";
import { collect, pick, spread, startShortSum } from "../lattice/pieces.ts";
import type { Tridiagonal } from "../tridiagonal/tridiagonal.ts";
import { Staircase } from "./staircase.ts";

/** The reflectors between two updates. Each column pays for all that are pending. */
const PANEL = 16;

/**
 * Reduces the lower triangle `a`, which lies on a `Lattice`, to T = Qᴴ·A·Q. It is left with T, and
 * below that the reflectors of Q, whose n − 1 scalars go to the column `tau` (hetrd, hptrd).
 * Collective.
 */
export function reduceLower(a: TriangleView, tau: Tile, report?: Report): Tridiagonal {
  const { rank, rows: n } = a;
  using _ = rank.timeline.span("reduction to tridiagonal form");
  const entries = new Float64Array(Math.max(0, 2 * n - 1)), lattice = Lattice.of(a);
  const t = { diagonal: entries.subarray(0, n), offDiagonal: entries.subarray(n) };
  using panel = new Panel(a, lattice);
  for (let j = 0; j < n; j++) {
    if (j % PANEL === 0) {
      panel.begin(j);
      report?.(1 - (1 - j / n) ** 3);
    }
    if (lattice.home.owns(j)) t.diagonal[j] = panel.finishDiagonal(j);
    if (j === n - 1) break;
    const reflector = panel.reduceColumn(j);
    if (lattice.home.owns(j)) t.offDiagonal[j] = reflector.beta;
    tau.set(j, 0, reflector.tau);
    rank.checkpoint();
  }
  // Each entry comes from one rank, so all agree on T to the bit, however their processors round.
  lattice.home.scope.sum(entries);
  return t;
}

/** Some columns, and the updates A −= v·wᴴ + w·vᴴ that have not yet reached the rest (latrd). */
class Panel implements Disposable {
  readonly #matrix: Staircase;
  /** At home: the columns v₀, w₀, v₁, w₁, …, and the panel's own. */
  readonly #pairs: OwnedTile;
  readonly #columns: OwnedTile;
  /** The same pairs for this rank's rows, and as w₀, v₀, w₁, v₁, … for its columns. */
  readonly #byRow: OwnedTile;
  readonly #byColumn: OwnedTile;
  readonly #small: OwnedTile;
  #count = 0;
  /** Whether any pending reflector is not the identity. */
  #active = false;

  constructor(readonly a: TriangleView, readonly lattice: Lattice) {
    const { dtype, rank: { heap } } = a;
    this.#matrix = new Staircase(a);
    this.#pairs = vectorsOn(lattice.home, dtype, 2 * PANEL);
    this.#columns = vectorsOn(lattice.home, dtype, PANEL);
    this.#byRow = vectorsOn(a.rowAxis, dtype, 2 * PANEL);
    this.#byColumn = vectorsOn(a.colAxis, dtype, 2 * PANEL);
    this.#small = Tile.allocate(heap, dtype, 2 * PANEL, 4);
  }

  /** Applies the pending updates from row and column `j` on, and brings the next columns home. */
  begin(j: number): void {
    const { a } = this, { home, rowAxis, colAxis, rowPieces, colPieces } = this.lattice.from(j);
    if (this.#active) {
      const w = everyOther(tailOn(home, this.#pairs, 1));
      spread(rowPieces, w, everyOther(tailOn(rowAxis, this.#byRow, 1)));
      spread(colPieces, w, everyOther(tailOn(colAxis, this.#byColumn, 0)));
      this.#matrix.update(j, { rows: this.#byRow, cols: this.#byColumn });
    }
    this.#count = 0;
    this.#active = false;
    const width = Math.min(PANEL, a.rows - j), columns = tailOn(home, this.#columns, 0, width);
    readBlock(a, j, j, new View(home, Axis.replicated(a.rank, width), columns));
  }

  /** Stores and returns entry (`j`, `j`) of T, on its home. */
  finishDiagonal(j: number): number {
    const entry = re(this.#columns.get(this.lattice.home.countBefore(j), this.#count));
    this.#matrix.column(j, j).set(0, 0, entry);
    return entry;
  }

  /** Makes and stores the reflector of column `j`, adds its pair, and updates the next column. */
  reduceColumn(j: number): Reflector {
    const { blas } = this.a.rank, k = this.#count++, rest = this.lattice.from(j + 1);
    const { home, rowAxis, colAxis, rowPieces, colPieces } = rest;
    const vRows = tailOn(rowAxis, this.#byRow, 2 * k), v = tailOn(home, this.#pairs, 2 * k);
    spread(rowPieces, tailOn(home, this.#columns, k), vRows);
    const reflector = makeReflectorAlong(rowAxis, vRows);
    if (this.a.colAxis.owns(j)) blas.copy(vRows, this.#matrix.column(j, j + 1));
    if (rowAxis.owns(0)) vRows.set(0, 0, 1);
    pick(rowPieces, vRows, v);
    spread(colPieces, v, tailOn(colAxis, this.#byColumn, 2 * k + 1));
    this.#addPair(rest, k, reflector.tau);
    return reflector;
  }

  [Symbol.dispose](): void {
    const tiles = [this.#pairs, this.#columns, this.#byRow, this.#byColumn, this.#small];
    for (const held of [this.#matrix, ...tiles]) held[Symbol.dispose]();
  }

  /** w = τ·y − ½·|τ|²·(vᴴ·y)·v, where y = A·v for A as the earlier pairs P would leave it. */
  #addPair(rest: Lattice, k: number, tau: Scalar): void {
    const { blas, heap } = this.a.rank, { home, rowAxis, colAxis } = rest, count = 2 * k;
    const pairs = tailOn(home, this.#pairs, 0, count);
    const v = tailOn(home, this.#pairs, count), w = tailOn(home, this.#pairs, count + 1);
    // This rank's terms of y borrow the places that w will take.
    const x = { rows: this.#byRow.column(count), cols: this.#byColumn.column(count + 1) };
    const y = { rows: this.#byRow.column(count + 1), cols: this.#byColumn.column(count) };
    const yRows = tailOn(rowAxis, y.rows, 0), yCols = tailOn(colAxis, y.cols, 0);
    blas.fill(0, yRows);
    blas.fill(0, yCols);
    if (!isZero(tau)) this.#matrix.addProductWithVector(this.a.rows - home.length, x, y);
    this.#active ||= !isZero(tau);

    // One short sum has Pᴴ·v over vᴴ·y, and beside that Pᴴ·e₀ over y₀.
    const sums = new Tile(heap, v.dtype, this.#small.offset, count + 1, 2, count + 1);
    const inner = sums.sub(0, 0, count), ends = sums.row(count);
    blas.fill(0, sums);
    blas.gemv(1, pairs.adjoint, v, 0, inner.column(0));
    if (home.owns(0)) blas.copy(pairs.row(0).adjoint, inner.column(1));
    const byRows = blas.dot(tailOn(rowAxis, x.rows, 0), yRows);
    ends.set(0, 0, add(byRows, blas.dot(tailOn(colAxis, x.cols, 0), yCols)));
    const first = rowAxis.owns(0) ? yRows.get(0, 0) : 0;
    ends.set(0, 1, add(first, colAxis.owns(0) ? yCols.get(0, 0) : 0));
    const summed = startShortSum(home.scope, sums, home.length);
    collect(rest.rowPieces, yRows, w);
    collect(rest.colPieces, yCols, w, "add");
    summed.wait();

    // Each v is multiplied by the factor of its w, and each w by that of its v.
    const factors = this.#small.sub(0, 2, count + 2), forY = factors.sub(0, 0, count, 1);
    blas.gatherRows(inner, PARTNERS.subarray(0, count), factors.sub(0, 0, count));
    blas.gemv(-1, inner.adjoint, forY, 1, ends);
    const shift = -(abs(tau) ** 2) * re(ends.get(0, 0)) / 2;
    blas.gemv(negate(tau), pairs, forY, tau, w);
    blas.axpy(shift, v, w);
    if (k + 1 === PANEL) return;
    factors.set(count, 1, conj(add(times(tau, ends.get(0, 1)), shift)));
    factors.set(count + 1, 1, 1);
    const next = tailOn(home, this.#columns, k + 1);
    blas.gemv(-1, tailOn(home, this.#pairs, 0, count + 2), factors.column(1), 1, next);
  }
}

/** The `PANEL` columns that start with `first` and lie two apart. */
function everyOther({ heap, dtype, offset, rows, ld }: Tile): Tile {
  return new Tile(heap, dtype, offset, rows, PANEL, 2 * ld);
}

/** The order that exchanges rows 0 and 1, 2 and 3, and so on. */
const PARTNERS = new Int32Array(2 * PANEL).map((_, k) => k ^ 1);
