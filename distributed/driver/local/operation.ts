/** An operation and its factorizations, as an engine serves them. */

import { Matrix } from "../../../matrix/matrix.ts";
import { type OperationName, signatures } from "../../../matrix/operations/linear_algebra.ts";
import {
  type Described,
  prepareCall,
  type PreparedCall,
} from "../../../matrix/operations/prepare.ts";
import type { Options, Signature } from "../../../matrix/operations/signature.ts";
import type { Routines } from "../invoke.ts";
import { type Engine, Factors } from "./engine.ts";
import { type Shortcut, SmallFactors } from "./shortcuts.ts";

/** One operation in one engine. A result is for the caller, unless it is a `LocalFactorization`. */
export class LocalOperation {
  readonly signature: Signature;

  constructor(
    readonly engine: Engine,
    readonly name: OperationName,
    readonly routines: Routines,
    readonly shortcut?: Shortcut,
  ) {
    this.signature = signatures[name];
  }

  /** The result for the caller's own arguments, if the shortcut has one. */
  attempt(args: readonly unknown[]): unknown {
    const result = this.shortcut?.(this.engine.workbench, args);
    if (!(result instanceof SmallFactors)) return result;
    const order = result.a.rows;
    const factored: Described = { kind: "dense", dtype: "float64", rows: order, cols: order };
    return new LocalFactorization(this, factored, result);
  }

  /** The result by way of the routine. */
  run(call: PreparedCall): unknown {
    const factorizes = this.signature.methods !== undefined;
    return this.wrap(
      this.engine.operate(this.name, this.routines, call, factorizes),
      call,
      call.options,
    );
  }

  /** `result`, or the factorization under `options` of the first operand of `call`. */
  wrap(result: unknown, { operands, dtype }: PreparedCall, options: Options): unknown {
    if (!(result instanceof Factors)) return result;
    const { kind, rows, cols } = operands[0].matrix;
    return new LocalFactorization(this, { kind, dtype, rows, cols }, result, options);
  }
}

/** A factorization on the calling thread. It need not be freed. */
export class LocalFactorization {
  readonly #small: SmallFactors | undefined;
  /** A shortcut's factors serve only a plain solve. For anything else the routine makes its own. */
  #full: Factors | undefined;

  constructor(
    readonly operation: LocalOperation,
    readonly factored: Described,
    factors: Factors | SmallFactors,
    readonly options?: Options,
  ) {
    if (factors instanceof Factors) this.#full = factors;
    else this.#small = factors;
  }

  /** A new object with its public fields. */
  fields(): object {
    return this.#small ? {} : this.#full!.fields;
  }

  /** A call that makes it again. Unless a shortcut made it, the engine must keep origins. */
  origin(): PreparedCall {
    const { name, signature, engine } = this.operation;
    const saved = this.#small?.a;
    const a = saved
      ? new Matrix(saved.rows, saved.cols, { data: Float64Array.from(saved.data) })
      : engine.originOf(this.#full!);
    return prepareCall(name, signature, [a, this.options]);
  }

  /** The result of a method for the caller's own arguments, if a shortcut has one. */
  attempt(name: string, args: readonly unknown[]): unknown {
    return name === "solve" ? this.#small?.solve(this.operation.engine.workbench, args) : undefined;
  }

  /** The result of a method, by way of the routine's factorization. */
  run(name: string, call: PreparedCall): unknown {
    const { operation } = this, { engine } = operation;
    this.#full ??= engine.operate(
      operation.name,
      operation.routines,
      this.origin(),
      true,
    ) as Factors;
    const method = { operation: operation.name, name, dtype: this.factored.dtype };
    return operation.wrap(engine.apply(this.#full, method, call), call, this.options ?? {});
  }

  /** Gives up its memory in the engine. It must not be used again. */
  free(): void {
    if (this.#full) this.operation.engine.free(this.#full);
  }
}
