/** Hands orders to a set of ranks, one at a time. */

import type { Order } from "../crew.ts";
import { Interrupted } from "../../comm/transport.ts";
import type { Report } from "./protocol.ts";
import { Tally } from "./tally.ts";

/** What a dispatcher needs of its ranks. */
export interface Ranks {
  /** Makes the ranks abandon the running order. */
  fault(): void;
  /** Says whether a caller is waiting, so that the process must not exit. */
  keepAlive(keep: boolean): void;
}

/** An order that has been submitted. */
export interface Ticket {
  /** One result for each rank. */
  readonly results: Promise<unknown[]>;
  /** Stops the order. It rejects at once with `error` if there is one, and otherwise soon. */
  cancel(error?: Error): void;
}

interface Entry {
  readonly tally: Tally;
  send(): void;
}

/** An order waits here while the ranks still unwind from the last, or serve another grid. */
export class Dispatcher {
  readonly #ranks: Ranks;
  #waiting: Entry[] = [];
  #running: Tally | undefined;
  #callers = 0;

  /** Nothing runs at first. */
  constructor(ranks: Ranks) {
    this.#ranks = ranks;
  }

  /** Calls `send` once the ranks are free, and expects `answers` outcomes. */
  submit(answers: number, send: () => void, caller?: Order["caller"]): Ticket {
    const tally = new Tally(answers, () => this.#ranks.fault(), caller);
    if (this.#callers++ === 0) this.#ranks.keepAlive(true);
    this.#waiting.push({ tally, send });
    this.#next();
    return {
      results: tally.results.finally(() => {
        if (--this.#callers === 0) this.#ranks.keepAlive(false);
      }),
      cancel: (error) => {
        if (tally !== this.#running) return tally.fail(error ?? new Interrupted());
        tally.interrupt();
        if (error) tally.fail(error);
      },
    };
  }

  /** Takes in what a worker has posted. */
  record(report: Report): void {
    this.#running?.record(report);
    if (this.#running?.running) return;
    this.#running = undefined;
    this.#next();
  }

  #next(): void {
    while (!this.#running && this.#waiting.length > 0) {
      const { tally, send } = this.#waiting.shift()!;
      if (tally.decided) continue;
      try {
        send();
        this.#running = tally;
      } catch (error) {
        tally.fail(error);
      }
    }
  }
}
