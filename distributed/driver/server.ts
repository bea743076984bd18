/** One rank's side of the driver: it carries out commands, and keeps what they leave behind. */

import { ArgumentError } from "../../matrix/errors.ts";
import type { HostMatrix } from "../../matrix/host.ts";
import { signatures } from "../../matrix/operations/linear_algebra.ts";
import type { Rank } from "../comm/rank.ts";
import { inUsualLayout, storage as dense, StoredDense } from "../layout/dense.ts";
import { Stored } from "../layout/stored.ts";
import { OwnedView } from "../layout/view.ts";
import {
  type Call,
  type Command,
  describe,
  type RankStatistics,
  type Reply,
  type Request,
  type Run,
} from "./commands.ts";
import { generateMatrix } from "./formula.ts";
import { instrument } from "./instrument.ts";
import { invokeMethod, invokeOperation, refactors } from "./invoke.ts";
import { routinesOf, storageOf } from "./loader.ts";
import { asStored, Operands } from "./operands.ts";
import { Shelf } from "./shelf.ts";

/** Serves one grid on one rank. Every rank is given the same commands in the same order. */
export class Server {
  readonly #rank: Rank;
  readonly #shelf: Shelf;
  #uninstrument: (() => void) | undefined;

  /** At first it keeps nothing. */
  constructor(rank: Rank) {
    this.#rank = rank;
    this.#shelf = new Shelf(rank.heap);
  }

  /** Carries out a `Command`. Only rank 0 is given the `payload` of host matrices. */
  async execute(command: unknown, payload?: unknown): Promise<unknown> {
    const rank = this.#rank;
    const { request } = command as Command;
    const hosts = payload as HostMatrix[] | undefined;
    this.#shelf.begin(command as Command);
    using _ = rank.timeline.span(nameOf(request));
    switch (request.kind) {
      case "call": {
        const reply = await this.#call(request, hosts);
        return rank.index === 0 ? reply : undefined;
      }
      case "distribute": {
        const storage = await storageOf(request.description.kind);
        return this.#admit(storage.distribute(rank, request.description, hosts?.[0]));
      }
      case "generate":
        return this.#admit(
          generateMatrix(rank, await storageOf(request.description.kind), request),
        );
      case "gather":
        return { is: "host", matrix: this.#shelf.get<Stored>(request.handle).gather() };
      case "free":
        return this.#shelf.remove(request.handle);
      case "run":
        return await this.#run(request);
      case "statistics":
        return statisticsOf(rank);
      case "startTrace":
        this.#uninstrument ??= instrument(rank);
        return rank.timeline.start();
      case "stopTrace":
        this.#uninstrument?.();
        this.#uninstrument = undefined;
        return rank.timeline.stop();
    }
  }

  async #call(call: Call, hosts: HostMatrix[] = []): Promise<Reply> {
    const { operation, options, keep } = call;
    const rank = this.#rank, method = call.method && { operation, ...call.method };
    let result: unknown;
    {
      using operands = new Operands(call.dtype);
      for (const argument of call.operands) {
        const { source } = argument;
        if ("handle" in source) operands.add(argument, this.#shelf.get(source.handle), false);
        else {
          // Nothing is awaited while all operands are dense, and `Channel` relies on that.
          const { description, position } = source;
          const storage = description.kind === "dense" ? dense : await storageOf(description.kind);
          operands.add(argument, storage.distribute(rank, description, hosts[position]), true);
        }
      }
      if (options.overwrite) operands.overwriteFirst();
      if (method) result = invokeMethod(this.#shelf.get(method.target), method, operands, options);
      else {
        const onlyDense = operands.matrices.every(({ kind }) => kind === "dense");
        const routines = await routinesOf(operation, onlyDense);
        result = invokeOperation(rank, operation, routines, operands, call);
      }
    }
    const factorizes = method ? refactors(method) : signatures[operation].methods;
    if (!factorizes) return this.#reply(result, keep);
    const factorization = result as Disposable;
    return {
      is: "factorization",
      handle: this.#shelf.add(factorization),
      data: { ...factorization },
    };
  }

  /** Takes over the matrices in `result`, and either keeps them or gathers them. */
  #reply(result: unknown, keep: boolean): Reply {
    if (result instanceof OwnedView || result instanceof Stored) {
      if (keep) {
        return this.#keep(asStored(result instanceof Stored ? result : inUsualLayout(result)));
      }
      using matrix = asStored(result);
      return { is: "host", matrix: matrix.gather()! };
    }
    if (result?.constructor !== Object) return { is: "data", data: result };
    const fields = Object.entries(result).map(([name, field]) => [name, this.#reply(field, keep)]);
    return { is: "record", fields: Object.fromEntries(fields) };
  }

  #keep(matrix: Stored): Reply {
    return { is: "distributed", handle: this.#shelf.add(matrix), description: describe(matrix) };
  }

  /**
   * Keeps a new matrix. A NaN is an error only in a call that reads it, but looking now, while the
   * entries are in the cache, spares those calls the search.
   */
  #admit(matrix: Stored): Reply {
    matrix.firstNonFinite();
    return this.#keep(matrix);
  }

  async #run({ module, args, matrices }: Run): Promise<unknown> {
    const program = await import(module).catch((error) => {
      throw new ArgumentError(`The ranks cannot load ${module}: ${error.message}`);
    });
    if (typeof program.default !== "function") {
      throw new ArgumentError(`${module} must export a function (rank, args) as its default.`);
    }
    for (const [name, handle] of Object.entries(matrices)) {
      const matrix = this.#shelf.get<Stored>(handle);
      matrix.markChanged();
      Object.assign(args!, { [name]: matrix instanceof StoredDense ? matrix.view : matrix });
    }
    return await program.default(this.#rank, args);
  }
}

function nameOf(request: Request): string {
  if (request.kind !== "call") return request.kind;
  return request.method ? `${request.operation}.${request.method.name}` : request.operation;
}

function statisticsOf({ heap, blas, traffic }: Rank): RankStatistics {
  return {
    heapBytes: heap.bytesInUse,
    peakHeapBytes: heap.peakBytes,
    flops: blas.flops,
    messages: traffic.messages,
    bytes: traffic.bytes,
  };
}
