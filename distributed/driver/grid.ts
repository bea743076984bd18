/** The public face of the distributed implementation. */

import type { BandMatrix } from "../../matrix/band.ts";
import { ArgumentError } from "../../matrix/errors.ts";
import { type HostMatrix, type MatrixLike, toHost } from "../../matrix/host.ts";
import { checkEntryFunction, type Matrix } from "../../matrix/matrix.ts";
import type { CallOptions, OperationName } from "../../matrix/operations/mod.ts";
import { show } from "../../matrix/operations/signature.ts";
import type { PackedMatrix } from "../../matrix/packed.ts";
import type { Entry, Scalar } from "../../matrix/types.ts";
import type { Recording } from "../comm/timeline.ts";
import { warnOfIgnoredBlas } from "../kernels/load.ts";
import { call, isDistributed, perform, resultOf } from "./call.ts";
import { countGrid } from "./census.ts";
import { Channel } from "./channel.ts";
import { describe, type RankStatistics, type Reply, type Request } from "./commands.ts";
import type { Crew } from "./crew.ts";
import { startCrew } from "./crews/start.ts";
import type { DistributedMatrix } from "./distributed_matrix.ts";
import { Handle } from "./handle.ts";
import { GridOperations } from "./operations.ts";
import {
  checkCallOptions,
  checkGridOptions,
  defaultShape,
  describeGenerated,
  type GenerateOptions,
  type GridOptions,
} from "./options.ts";
import { type Trace, traceOf } from "./trace.ts";

/**
 * Ranks that hold matrices in blocks and work on them together: workers of this process, or the
 * processes of an MPI job. Calls queue, and run in the order in which they were made.
 *
 * ```ts
 * await using grid = await Grid.start();
 * console.log(await grid.solve([[2, 1], [1, 3]], [3, 4]));
 * ```
 */
export class Grid extends GridOperations implements AsyncDisposable {
  /** The grid's rows and columns. */
  readonly shape: readonly [rows: number, cols: number];
  /** The kernels that the ranks use. */
  readonly kernels: "wasm" | "native";
  /** What serves the native kernels: `builtin`, or the name of the system's library. */
  readonly blas: string | undefined;
  /** How the ranks talk. */
  readonly transport: "threads" | "mpi";
  readonly #channel: Channel;
  readonly #uncount = countGrid();

  private constructor(crew: Crew, startLocal?: () => Promise<Crew>) {
    super();
    this.shape = Object.freeze([...crew.shape] as const);
    this.kernels = crew.kernels;
    this.blas = crew.blas;
    this.transport = crew.transport;
    this.#channel = new Channel(crew, startLocal);
  }

  /** Starts the ranks. Under MPI it returns on rank 0 only: the others serve it until it ends. */
  static async start(options?: GridOptions): Promise<Grid> {
    const { shape, transport = "auto", kernels = "auto", ...rest } = checkGridOptions(options);
    warnOfIgnoredBlas(kernels, rest.blas);
    const startLocal = async (choice: typeof kernels): Promise<Crew> =>
      (await import("./local_crew.ts")).LocalCrew.start({ ...rest, kernels: choice });
    const alone = (shape === undefined || shape[0] * shape[1] === 1) && transport !== "mpi";
    if (alone && typeof SharedArrayBuffer !== "function") {
      return new Grid(await startLocal(kernels));
    }

    const crew = await startCrew({ ...rest, shape, transport, kernels }, defaultShape);
    return new Grid(crew, shape ? undefined : () => startLocal(crew.kernels));
  }

  /** Copies a matrix to the ranks, in the same kind of storage. */
  async distribute<A extends MatrixLike>(
    a: A,
    options?: Omit<CallOptions, "overwrite">,
  ): Promise<DistributedMatrix<A extends HostMatrix ? A : Matrix>> {
    if (isDistributed(a)) throw new ArgumentError("a is distributed already. Pass it as it is.");
    const host = toHost(a, "a");
    const request: Request = { kind: "distribute", description: describe(host) };
    return await this.#create(request, checkCallOptions("distribute", options), [host]);
  }

  /** Builds a band matrix on the ranks. `entry` is called only inside the band. */
  generate<Args = undefined>(
    rows: number,
    cols: number,
    entry: (i: number, j: number, args: Args) => Scalar,
    options: GenerateOptions<Args> & { band: object },
  ): Promise<DistributedMatrix<BandMatrix>>;
  /** Builds a packed matrix on the ranks. `entry` is called only inside the triangle. */
  generate<Args = undefined>(
    rows: number,
    cols: number,
    entry: (i: number, j: number, args: Args) => Scalar,
    options: GenerateOptions<Args> & { packed: "lower" | "upper" | true },
  ): Promise<DistributedMatrix<PackedMatrix>>;
  /**
   * Builds each block on the rank that owns it, so the matrix need not fit the calling thread.
   * `entry` is sent as source text, and may use only its arguments.
   *
   * ```ts
   * await using grid = await Grid.start();
   * await using a = await grid.generate(500, 500, (i, j, shift) => 1 / (i + j + shift), { args: 1 });
   * console.log(await grid.norm(a, "one"));
   * ```
   */
  generate<Args = undefined>(
    rows: number,
    cols: number,
    entry: (i: number, j: number, args: Args) => Scalar,
    options?: GenerateOptions<Args>,
  ): Promise<DistributedMatrix<Matrix>>;
  async generate<Args>(
    rows: number,
    cols: number,
    entry: (i: number, j: number, args: Args) => Scalar,
    options: GenerateOptions<Args> = {},
  ): Promise<DistributedMatrix> {
    checkEntryFunction(entry as Entry);
    return await this.#create({
      kind: "generate",
      description: describeGenerated(rows, cols, options),
      promote: options.dtype === undefined,
      entry: String(entry),
      args: cloneArguments(options.args),
    }, options);
  }

  /**
   * Runs the default export of `module` on every rank as `(rank, args)`, and returns one result for
   * each rank. `args` is plain data, except that a field of it may be a distributed matrix: the
   * program then finds that matrix's `View` there, and may change its entries.
   */
  async run(
    module: URL | string,
    args?: unknown,
    options?: Omit<CallOptions, "overwrite">,
  ): Promise<unknown[]> {
    if (!URL.canParse(module)) {
      throw new ArgumentError(
        `module must be a full URL, not ${
          show(module)
        }. Use new URL("./program.ts", import.meta.url).`,
      );
    }
    const matrices: Record<string, string> = {};
    for (const [name, field] of args?.constructor === Object ? Object.entries(args) : []) {
      if (isDistributed(field)) matrices[name] = Handle.of(field).idFor(name, this.#channel);
    }
    const request: Request = {
      kind: "run",
      module: String(module),
      args: cloneArguments(args),
      matrices,
    };
    return await perform(this.#channel, request, checkCallOptions("run", options));
  }

  /** What each rank holds, and what it has done since the grid started. */
  statistics(): Promise<RankStatistics[]> {
    return this.#channel.send({ kind: "statistics" }) as Promise<RankStatistics[]>;
  }

  /**
   * Runs `work`, and returns a timeline of what each rank did meanwhile.
   *
   * ```ts
   * await using grid = await Grid.start();
   * await using a = await grid.generate(500, 500, (i, j) => Math.cos(i * j));
   * const trace = await grid.trace(() => grid.solve(a, new Float64Array(500).fill(1)));
   * console.table(trace.ranks);
   * ```
   */
  async trace(work: () => unknown): Promise<Trace> {
    const channel = this.#channel;
    if (channel.tracing) throw new ArgumentError("A trace is being taken already. Await it first.");
    channel.tracing = true;
    let recordings: Promise<unknown[]>;
    try {
      await channel.send({ kind: "startTrace" });
      await work();
    } finally {
      channel.tracing = false;
      recordings = channel.send({ kind: "stopTrace" });
      await recordings.catch(() => {});
    }
    return traceOf(await recordings as Recording[]);
  }

  /** Ends the ranks and frees all that they hold. Calls that are running or queued reject. */
  close(): Promise<void> {
    this.#uncount();
    return this.#channel.close();
  }

  /** Closes the grid. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Runs the operation of that name. */
  protected call<T>(operation: OperationName, ...args: unknown[]): Promise<T> {
    return call(this.#channel, operation, args) as Promise<T>;
  }

  async #create<T>(request: Request, options: CallOptions, hosts?: HostMatrix[]): Promise<T> {
    const [reply] = await perform(this.#channel, request, options, { hosts });
    return resultOf(this.#channel, reply as Reply) as T;
  }
}

/** A copy of `args` as they are now. */
function cloneArguments(args: unknown): unknown {
  try {
    return structuredClone(args);
  } catch (cause) {
    throw new ArgumentError(`args must be plain data, without functions: ${cause}`, { cause });
  }
}
