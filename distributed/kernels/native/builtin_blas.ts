/**
 * The built-in native kernels: the C loops of c/blas.c do the arithmetic. Tiny operands, and
 * whatever only streams through memory, stay in WebAssembly.
 */

import type { Scalar, Triangle } from "../../../matrix/types.ts";
import { across, down, stride } from "../checks.ts";
import { type BlasLoops, blasLoops } from "../generated/native/blas.ts";
import type { Heap } from "../heap.ts";
import type { SharedLoops } from "../level1.ts";
import type { Operand } from "../operand.ts";
import { PACKED } from "../products.ts";
import { im, re } from "../scalar.ts";
import type { Tile } from "../tile.ts";
import { WasmBlas } from "../wasm_blas.ts";
import { preferHugePages } from "./huge_pages.ts";
import { type InstructionSet, MachineCode, type NativeModule } from "./machine_code.ts";

/** Below this many real multiply-adds, leaving the engine costs more than it saves. */
const LEAST_PRODUCTS = 512;
/** Fewer vectors than this would leave most of a register tile empty. */
const LEAST_VECTORS = 4;
/** The parts of C, as c/blas/gemm.h numbers them. */
const PARTS = { whole: 0, lower: 1, upper: 2 };

/** The kernels that Cyclade carries as machine code. */
export class BuiltinBlas extends WasmBlas {
  override readonly kind = "native";
  override readonly library = "builtin";
  readonly #code: MachineCode;
  readonly #c: BlasLoops;

  /** Kernels for the tiles of `heap`, in the instructions of `set`. */
  constructor(heap: Heap, set: InstructionSet) {
    super(heap);
    this.#code = new MachineCode(heap, set);
    this.#c = this.#code.loops(blasLoops);
    preferHugePages(heap);
  }

  override loops<Loops>(module: NativeModule<Loops>): Loops {
    return this.#code.loops(module);
  }

  protected override loopsFor(doubles: number): SharedLoops {
    return doubles < LEAST_PRODUCTS ? this.wasm : this.#c;
  }

  protected override multiplyMatrices(
    alpha: Scalar,
    a: Operand<Tile>,
    b: Operand<Tile>,
    beta: number,
    c: Tile,
  ): void {
    if (c.length * c.width * a.cols < LEAST_PRODUCTS) super.multiplyMatrices(alpha, a, b, beta, c);
    else this.#gemm(alpha, a, b, beta, c, PARTS.whole, 0);
  }

  protected override multiplyPart(
    alpha: Scalar,
    a: Operand<Tile>,
    b: Operand<Tile>,
    beta: number,
    c: Tile,
    triangle: Triangle,
  ): void {
    this.#gemm(alpha, a, b, beta, c, PARTS[triangle], 0);
  }

  #gemm(
    alpha: Scalar,
    a: Operand<Tile>,
    b: Operand<Tile>,
    beta: number,
    c: Tile,
    part: number,
    stairs: number,
  ): void {
    const complex = c.width === 2;
    // deno-fmt-ignore
    this.#c.gemm(
      complex, c.rows, c.cols, a.cols, re(alpha), im(alpha),
      a.stored.offset, down(a), across(a), complex && a.op === "adjoint",
      b.stored.offset, down(b), across(b), complex && b.op === "adjoint",
      beta, c.offset, stride(c), part, stairs, this.packed, PACKED,
    );
  }

  protected override leafOrder(vectors: number): number {
    return vectors < LEAST_VECTORS ? 32 : 256;
  }

  protected override applyLeaf(solve: boolean, left: boolean, t: Operand<Tile>, b: Tile): void {
    const count = left ? b.cols : b.rows, { width } = b;
    if (count < LEAST_VECTORS || b.length * width * t.rows < 2 * LEAST_PRODUCTS) {
      return super.applyLeaf(solve, left, t, b);
    }
    // T·B is (Bᵀ·Tᵀ)ᵀ.
    // deno-fmt-ignore
    this.#c.applyTriangle(
      width === 2, solve, left === t.readsAsLower, t.unitDiagonal, t.op === "adjoint", t.rows,
      t.stored.offset, left ? across(t) : down(t), left ? down(t) : across(t),
      count, b.offset, left ? stride(b) : width, left ? width : stride(b), 0, 0, this.packed,
    );
  }
}
