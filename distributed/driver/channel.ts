/** The driver's line to the ranks: requests queue, run one at a time, and can be aborted. */

import type { HostMatrix } from "../../matrix/host.ts";
import type { Command, Request } from "./commands.ts";
import type { Crew, Order } from "./crew.ts";
import { closed } from "./crews/tally.ts";

/** What goes with a request. */
export interface Attachments extends Pick<Order, "caller"> {
  /** The host matrices that the request refers to by position. */
  hosts?: HostMatrix[];
  signal?: AbortSignal;
  /** Whether the request is better served on the calling thread. It must leave nothing behind. */
  small?: boolean;
}

/** A crew, and how far its sequence of commands has come. */
class Line {
  #serial = 0;
  #settled = 0;

  constructor(readonly crew: Crew) {}

  async send(request: Request, { hosts, signal, caller }: Attachments): Promise<unknown[]> {
    const command: Command = { request, serial: ++this.#serial, settled: this.#settled };
    const interrupt = (): void => this.crew.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      const results = await this.crew.execute({ command, payload: hosts, caller });
      this.#settled = command.serial;
      return results;
    } catch (error) {
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
  }
}

/** A copy that later changes to `matrix` do not reach. */
function snapshot(matrix: HostMatrix): HostMatrix {
  const copy: Record<string, unknown> = { ...matrix };
  for (const name in copy) {
    const field = copy[name];
    if (field instanceof Float64Array || field instanceof Int32Array) copy[name] = field.slice();
  }
  return copy as unknown as HostMatrix;
}

/** Sends requests in the order in which they were made. */
export class Channel {
  /** While a trace is taken, small requests go to the ranks too, so that they show in it. */
  tracing = false;
  readonly #main: Line;
  readonly #startLocal: (() => Promise<Crew>) | undefined;
  readonly #onThisThread: boolean;
  #local: Line | undefined;
  /** Settles when every request made so far has. */
  #tail: Promise<unknown> = Promise.resolve();
  #pending = 0;
  #closed = false;

  /** With `startLocal`, small requests go to the crew that it starts. */
  constructor(crew: Crew, startLocal?: () => Promise<Crew>) {
    this.#main = new Line(crew);
    this.#startLocal = startLocal;
    this.#onThisThread = crew.onThisThread ?? false;
  }

  /** Resolves with one result for each rank. The host matrices are read as they are now. */
  send(request: Request, attachments: Attachments = {}): Promise<unknown[]> {
    const { signal, hosts, small } = attachments;
    const waits = this.#pending++ > 0;
    const local = small && !this.tracing && this.#startLocal !== undefined;
    // A crew on this thread is given the caller's own arrays. It reads dense ones before it awaits.
    const readLater = local && !this.#local ||
      (local || this.#onThisThread) && hosts?.some(({ kind }) => kind !== "dense");
    if (hosts && (waits || readLater)) {
      attachments = { ...attachments, hosts: hosts.map(snapshot) };
    }
    let started = false;
    const start = async (): Promise<unknown[]> => {
      started = true;
      try {
        if (local && !this.#closed) this.#local ??= new Line(await this.#startLocal!());
        if (this.#closed) throw closed();
        signal?.throwIfAborted();
        return await (local ? this.#local! : this.#main).send(request, attachments);
      } finally {
        this.#pending--;
      }
    };
    const results = waits ? this.#tail.then(start) : start();
    this.#tail = results.catch(() => {});
    if (!waits || !signal) return results;

    // An aborted request does not wait for its turn to say so.
    return new Promise((resolve, reject) => {
      const abort = (): void => void (started || reject(signal.reason));
      if (signal.aborted) abort();
      signal.addEventListener("abort", abort);
      results.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    });
  }

  /** Ends the ranks. The running request and the queued ones reject. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([this.#main.crew.close(), this.#local?.crew.close()]);
  }
}
