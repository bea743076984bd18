/** A crew of workers in this process, as the driver sees it. */

import { GridError } from "../../../matrix/errors.ts";
import { Switchboard } from "../../comm/threads/switchboard.ts";
import type { Crew, Order, RankSettings } from "../crew.ts";
import { load } from "./cargo.ts";
import { Dispatcher, type Ticket } from "./dispatcher.ts";
import { settleKernels } from "./kernels.ts";
import type { Report, Started, ThreadInstruction } from "./protocol.ts";
import { spawn, type Thread } from "./spawn.ts";
import { closed } from "./tally.ts";

/** One worker for each rank. */
export class ThreadCrew implements Crew {
  readonly transport = "threads";
  readonly shape: RankSettings["shape"];
  kernels: Crew["kernels"] = "wasm";
  blas: Crew["blas"];

  readonly #board: Switchboard;
  readonly #threads: Thread<ThreadInstruction>[] = [];
  readonly #dispatcher = new Dispatcher({
    fault: () => this.#board.fault(),
    keepAlive: (keep) => this.#threads.forEach((thread) => thread.keepAlive(keep)),
  });
  #ticket: Ticket | undefined;
  /** Why there are no workers any more. */
  #end: GridError | undefined;

  private constructor(shape: RankSettings["shape"]) {
    this.shape = shape;
    this.#board = new Switchboard(shape[0] * shape[1]);
  }

  /** Starts the workers, and resolves once each has loaded its kernels. */
  static async start(settings: RankSettings, cores: number): Promise<Crew> {
    if (typeof SharedArrayBuffer !== "function") {
      throw new GridError(
        "A grid of workers needs shared memory. Serve the page with the headers " +
          "Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp.",
      );
    }
    const crew = new ThreadCrew(settings.shape);
    return await settleKernels(
      crew,
      crew.#start(settings, cores),
      () => ThreadCrew.start({ ...settings, kernels: "wasm" }, cores),
    );
  }

  execute({ command, payload, caller }: Order): Promise<unknown[]> {
    return this.#submit(() => {
      const { value, transfer } = load(payload, { keep: true });
      const [first, ...others] = this.#threads;
      this.#board.prepare();
      // If anything cannot be cloned, this throws before a rank has started.
      first.post({ kind: "execute", command, payload: value }, transfer);
      for (const thread of others) thread.post({ kind: "execute", command });
    }, caller);
  }

  interrupt(): void {
    this.#ticket?.cancel();
  }

  close(): Promise<void> {
    this.#stop(closed());
    return Promise.resolve();
  }

  async #start(settings: RankSettings, cores: number): Promise<Started[]> {
    const { size, buffer: board } = this.#board;
    for (let index = 0; index < size; index++) {
      const onMessage = (report: Report): void => this.#dispatcher.record(report);
      const onDeath = (reason: string, remedy = "Start another grid"): void =>
        this.#stop(new GridError(`Rank ${index} died: ${reason}. ${remedy}.`));
      this.#threads.push(await spawn({ onMessage, onDeath }));
    }
    const started = await this.#submit(() =>
      this.#threads.forEach((thread, index) =>
        thread.post({ kind: "start", index, settings, board, spin: size <= cores })
      )
    ) as Started[];
    const memories = started.map(({ memory }) => memory!);
    for (const thread of this.#threads) thread.post({ kind: "meet", memories });
    return started;
  }

  #submit(send: () => void, caller?: Order["caller"]): Promise<unknown[]> {
    if (this.#end) return Promise.reject(this.#end);
    this.#ticket = this.#dispatcher.submit(this.#threads.length, send, caller);
    return this.#ticket.results;
  }

  #stop(reason: GridError): void {
    this.#end ??= reason;
    this.#ticket?.cancel(this.#end);
    // A worker that is terminated in `Atomics.wait` would keep the process from exiting.
    this.#board.fault();
    for (const thread of this.#threads.splice(0)) thread.terminate();
  }
}
