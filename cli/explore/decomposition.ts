/**
 * A = Q·T·Qᴴ, kept on a grid and refined one diagonal block at a time.
 *
 * Bai, Demmel, Dongarra, Petitet, Robinson and Stanley, "The Spectral Decomposition of Nonsymmetric
 * Matrices on Distributed Memory Parallel Computers".
 */

import { ArgumentError, ConvergenceError, Matrix, type MatrixLike } from "../../matrix/mod.ts";
import type { CallOptions } from "../../matrix/operations/mod.ts";
import { type SplitOptions, tooBadlyScaled } from "../../matrix/operations/nonsymmetric.ts";
import { contains, type SimpleRegion } from "../../matrix/operations/region.ts";
import type { Complex, DType } from "../../matrix/types.ts";
import type { DistributedMatrix, Grid } from "../../mod.ts";
import { PROGRAM, type Step } from "./program.ts";
import { type Block, blocksIn, leavesOf, type Outline, type Proposal } from "./state.ts";

type OnGrid = DistributedMatrix<Matrix>;

/** The largest order whose eigenvalues are shown unasked. The page waits for them to open. */
export const LARGEST_PREVIEW = 500;

/** The other side of the boundary of `region`. */
function complement(region: SimpleRegion): SimpleRegion {
  if (region.kind !== "half-plane") return { ...region, outside: !region.outside };
  return { ...region, side: region.side === "left" ? "right" : "left" };
}

/** The factors and their tree of blocks. Await each call before the next. It ends with its grid. */
export class Decomposition {
  /** The whole of T. */
  readonly root: Block;
  #pending: { proposal: Proposal; t: OnGrid; u: OnGrid } | undefined;
  #nextId = 1;
  /** For a badly scaled A, the eigenvalues of each block. T has them only to a rounding of ‖A‖. */
  readonly #spectra = new Map<Block, Complex[] | undefined>();

  private constructor(
    private readonly grid: Grid,
    private factors: { t: OnGrid; q: OnGrid },
    private readonly norm: number,
  ) {
    this.root = { id: 0, start: 0, size: factors.t.rows, regions: [], parts: [] };
  }

  /** Starts from T = A and Q = I, for a square `a`. */
  static async of(grid: Grid, a: MatrixLike): Promise<Decomposition> {
    const t = await grid.distribute(a instanceof Matrix ? a : Matrix.from(a));
    const q = await grid.generate(t.rows, t.rows, (i, j) => i === j ? 1 : 0, { dtype: t.dtype });
    const decomposition = new Decomposition(grid, { t, q }, await grid.norm(t, "one"));
    const spectrum = await decomposition.#run({ step: "survey", t });
    decomposition.#spectra.set(decomposition.root, spectrum as Complex[] | undefined);
    await decomposition.#outline(decomposition.root);
    await decomposition.#preview(decomposition.root);
    return decomposition;
  }

  /** The split that waits for an answer. */
  get proposal(): Proposal | undefined {
    return this.#pending?.proposal;
  }

  /** A copy of T or of Q on this thread. */
  gather(name: "t" | "q"): Promise<Matrix> {
    return this.factors[name].gather();
  }

  /** Works out the split of a block along `region`, in place of any other that waits. */
  async propose(id: number, region: SimpleRegion, options: SplitOptions = {}): Promise<void> {
    const block = this.#find(id);
    if (block.split) throw new ArgumentError("That block is split already. Choose a part of it.");
    if (Array.isArray(region)) throw new ArgumentError("Split along one boundary at a time.");
    await this.#dropProposal();
    const begun = performance.now();
    await using part = await this.#extract(this.factors.t, block);
    const norm = await this.grid.norm(part, "one");
    const { q: u, t, ...outcome } = await this.grid.splitSpectrum(part, region, {
      ...options,
      overwrite: true,
    });
    const wanted = this.#spectra.get(block)?.filter((value) => contains(region, value)).length;
    if (wanted !== undefined && wanted !== outcome.count) {
      await Promise.all([t.free(), u.free()]);
      throw tooBadlyScaled(wanted);
    }
    const backwardError = outcome.backwardError * (norm / this.norm || 1);
    const seconds = (performance.now() - begun) / 1e3;
    const proposal = { ...outcome, id: this.#nextId, block: id, region, backwardError, seconds };
    this.#nextId += 2;
    this.#pending = { proposal, t, u };
  }

  /** Applies the split that waits. Parts that were in Schur form before it are so after it. */
  async accept(id: number): Promise<void> {
    const { proposal: { block: target, id: _, ...split }, t, u } = this.#waiting(id);
    const block = this.#find(target), { start, size, regions, values } = block;
    const { count, region } = split;
    if (count === 0 || count === size) {
      throw new ArgumentError("All of the block's eigenvalues lie on one side. Move the boundary.");
    }
    const promoted = t.dtype !== this.factors.t.dtype;
    if (promoted) await this.#promote();
    await this.#run({ step: "transform", ...this.factors, start, block: t, u });
    const sides = [[start, count, region], [
      start + count,
      size - count,
      complement(region),
    ]] as const;
    const parts = sides.map(([start, size, side], k) => (
      { id: id + k, start, size, regions: [...regions, side], parts: [] }
    ));
    parts.forEach((part, k) =>
      this.#spectra.set(
        part,
        this.#spectra.get(block)?.filter((value) => contains(region, value) === (k === 0)),
      )
    );
    Object.assign(block, {
      split,
      parts,
      outline: undefined,
      preview: undefined,
      values: undefined,
    });
    await this.#dropProposal();
    for (const part of parts) await this.#outline(part);
    // A complex Schur form has no 2×2 blocks, so those of a real one must go.
    const stale = promoted ? leavesOf(this.root).filter((leaf) => leaf.values) : [];
    for (const leaf of stale) await this.#solveLeaf(leaf);
    for (const part of parts) await (values ? this.#solveLeaf(part) : this.#preview(part));
  }

  /** Forgets the split that waits. */
  async refuse(id: number): Promise<void> {
    this.#waiting(id);
    await this.#dropProposal();
  }

  /** Brings every leaf within a block to Schur form. */
  async solve(id: number, options?: CallOptions): Promise<void> {
    const leaves = leavesOf(this.#find(id)).filter(({ values }) => !values);
    await this.#dropProposal();
    for (const leaf of leaves) await this.#solveLeaf(leaf, options);
  }

  async #solveLeaf(leaf: Block, options?: CallOptions): Promise<void> {
    await using part = await this.#extract(this.factors.t, leaf);
    const { t, z, values } = await this.grid.schur(part, { ...options, overwrite: true });
    await using block = t;
    await using u = z;
    await this.#run({ step: "transform", ...this.factors, start: leaf.start, block, u });
    leaf.values = this.#spectra.get(leaf) ?? values;
    leaf.preview = undefined;
    await this.#outline(leaf);
  }

  async #preview(leaf: Block): Promise<void> {
    if (this.root.size > LARGEST_PREVIEW) return;
    await using part = await this.#extract(this.factors.t, leaf);
    try {
      leaf.preview = this.#spectra.get(leaf) ??
        (await this.grid.eig(part, { vectors: false, overwrite: true })).values;
    } catch (error) {
      // Eigenvalues that overflow or do not converge leave the disks. Solving the block says why.
      if (!(error instanceof ArgumentError || error instanceof ConvergenceError)) throw error;
    }
  }

  #find(id: number): Block {
    const block = blocksIn(this.root).find((block) => block.id === id);
    if (block) return block;
    throw new ArgumentError("There is no such block. Reload the page.");
  }

  #waiting(id: number): { proposal: Proposal; t: OnGrid; u: OnGrid } {
    if (this.#pending && this.#pending.proposal.id === id) return this.#pending;
    throw new ArgumentError("That split is no longer waiting. Draw its region again.");
  }

  async #dropProposal(): Promise<void> {
    const pending = this.#pending;
    this.#pending = undefined;
    await Promise.all([pending?.t.free(), pending?.u.free()]);
  }

  async #promote(): Promise<void> {
    const { t, q } = this.factors;
    this.factors = {
      t: await this.#extract(t, this.root, "complex128"),
      q: await this.#extract(q, this.root, "complex128"),
    };
    await Promise.all([t.free(), q.free()]);
  }

  async #extract(source: OnGrid, at: Block, dtype: DType = source.dtype): Promise<OnGrid> {
    const block = await this.grid.generate(at.size, at.size, () => 0, { dtype });
    await this.#run({ step: "extract", source, start: at.start, block });
    return block;
  }

  async #outline(leaf: Block): Promise<void> {
    const { start, size } = leaf;
    leaf.outline = await this.#run({ step: "outline", t: this.factors.t, start, size }) as Outline;
  }

  async #run(step: Step<OnGrid>): Promise<unknown> {
    return (await this.grid.run(PROGRAM, step))[0];
  }
}
