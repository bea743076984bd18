/** The calls that a grid serves on the calling thread, as `linalg` does. */

import type { OperationName } from "../../matrix/operations/linear_algebra.ts";
import type { PreparedCall } from "../../matrix/operations/prepare.ts";
import type { Signature } from "../../matrix/operations/signature.ts";
import type { RankSettings } from "./crew.ts";
import { type DistributedMatrix, isDistributed } from "./distributed_matrix.ts";
import type { Engine } from "./local/engine.ts";
import type { LocalOperation } from "./local/operation.ts";

/** Up to this order one rank is done before a second has been woken and given its share. */
const SMALL_ORDER = 256;

/** Whether a call is small. One that may iterate can be long at any order, and must be abortable. */
export function isSmall(
  signature: Signature,
  call: PreparedCall<DistributedMatrix>,
): call is PreparedCall {
  return !signature.operators &&
    call.operands.every(({ matrix }) =>
      !isDistributed(matrix) && Math.max(matrix.rows, matrix.cols) <= SMALL_ORDER
    );
}

/** An engine and its operations, each loaded on first use. */
export class SmallCalls {
  readonly #settings: Omit<RankSettings, "shape">;
  #engine: Engine | undefined;
  /** The operations for dense operands, and those for any. */
  readonly #loaded = [new Map<string, LocalOperation>(), new Map<string, LocalOperation>()];

  constructor(settings: Omit<RankSettings, "shape">) {
    this.#settings = settings;
  }

  /** The operation, if it has been loaded for operands that are all `dense`, or for any. */
  find(name: OperationName, dense = true): LocalOperation | undefined {
    return this.#loaded[dense ? 0 : 1].get(name);
  }

  /** Loads what `find` lacks. */
  async load(name: OperationName, dense: boolean): Promise<LocalOperation> {
    const [{ Engine }, { LocalOperation }, { SHORTCUTS }, routines] = await Promise.all([
      import("./local/engine.ts"),
      import("./local/operation.ts"),
      import("./local/shortcuts.ts"),
      import("./loader.ts").then(({ routinesOf }) => routinesOf(name, dense)),
    ]);
    this.#engine ??= new Engine(this.#settings, true);
    const operation = new LocalOperation(this.#engine, name, routines, SHORTCUTS[name]);
    this.#loaded[dense ? 0 : 1].set(name, operation);
    return operation;
  }
}
