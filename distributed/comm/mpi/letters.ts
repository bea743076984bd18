/** Structured values between processes: orders and outcomes, beside the ranks' own messages. */

import { Buffer } from "node:buffer";
import { deserialize, serialize } from "node:v8";
import { addressOf, type Handle, PART_BYTES, partsOf, type World } from "./world.ts";

const LETTER_TAG = 1;

/** One process's letters. Those from one sender arrive in order. */
export class Letters<Letter> {
  readonly #world: World;

  /** Letters travel in `world`. */
  constructor(world: World) {
    this.#world = world;
  }

  /** Sends `letter` to each of `ranks`. If it cannot be cloned, throws before any has it. */
  send(ranks: number[], letter: Letter): void {
    if (ranks.length === 0) return;
    const world = this.#world;
    const bytes = serialize(letter);
    // A part that is not full is the last, so an empty one may have to follow.
    const parts = partsOf(bytes);
    if (bytes.length % PART_BYTES === 0) parts.push(bytes.subarray(0, 0));
    const handles: Handle[] = ranks.flatMap((to) =>
      parts.map((part) => world.send(to, LETTER_TAG, part, part.length, addressOf(part)))
    );
    world.until(() => world.testAll(handles));
  }

  /** The next letter from rank `from`, if it has begun to arrive. */
  take(from: number): Letter | undefined {
    const world = this.#world;
    let length = world.probe(from, LETTER_TAG);
    if (length < 0) return undefined;
    const parts: Uint8Array[] = [];
    while (true) {
      const part = new Uint8Array(new ArrayBuffer(length));
      const handle = world.receive(from, LETTER_TAG, part, length, addressOf(part));
      world.until(() => world.test(handle));
      parts.push(part);
      if (length < PART_BYTES) return deserialize(parts.length === 1 ? part : Buffer.concat(parts));
      world.until(() => (length = world.probe(from, LETTER_TAG)) >= 0);
    }
  }

  /** Waits for the next letter from any of `senders`. */
  await(...senders: number[]): Letter {
    const world = this.#world;
    let from: number | undefined;
    const arrived = (sender: number): boolean => world.probe(sender, LETTER_TAG) >= 0;
    world.until(() => (from = senders.find(arrived)) !== undefined);
    return this.take(from!)!;
  }
}
