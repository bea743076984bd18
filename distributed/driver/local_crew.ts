/** A crew of one rank on the calling thread. */

import { soloRank } from "../comm/solo.ts";
import { Heap } from "../kernels/heap.ts";
import { chooseKernels } from "../kernels/load.ts";
import type { Blas } from "../kernels/blas.ts";
import type { Crew, Order, RankSettings } from "./crew.ts";
import { closed } from "./crews/tally.ts";
import { Server } from "./server.ts";

/** It serves problems too small to be worth a message, and pages that have no shared memory. */
export class LocalCrew implements Crew {
  readonly shape = [1, 1] as const;
  readonly onThisThread = true;
  readonly transport = "threads";
  readonly kernels: Crew["kernels"];
  readonly blas: Crew["blas"];

  #server: Server | undefined;
  #caller: Order["caller"];
  #interrupted = false;

  private constructor(heap: Heap, blas: Blas, blockSize: number | undefined) {
    this.kernels = blas.kind;
    this.blas = blas.library;
    this.#server = new Server(soloRank(heap, blas, {
      blockSize,
      caller: {
        onEvent: (name, value) => this.#caller?.onEvent(name, value),
        onQuestion: (name, value) => this.#caller!.onQuestion(name, value),
      },
      interrupted: () => this.#interrupted,
    }));
  }

  /** Loads the kernels. */
  static start(settings: Omit<RankSettings, "shape">): Crew {
    const heap = new Heap(settings.heapBytes);
    const blas = chooseKernels(heap, settings.kernels, settings.blas);
    return new LocalCrew(heap, blas, settings.blockSize);
  }

  async execute({ command, payload, caller }: Order): Promise<unknown[]> {
    if (!this.#server) throw closed();
    this.#caller = caller;
    this.#interrupted = false;
    return [await this.#server.execute(command, payload)];
  }

  interrupt(): void {
    this.#interrupted = true;
  }

  close(): Promise<void> {
    this.interrupt();
    this.#server = undefined;
    return Promise.resolve();
  }
}
