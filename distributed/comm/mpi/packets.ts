/** Carries packets between processes, in order, and counts them. */

import { BODY, KIND, type PacketMemory, TICKET } from "../packet.ts";
import { EAGER_BYTES } from "../transport.ts";
import { addressOf, type Handle, type World } from "./world.ts";

const PACKET_TAG = 0;
const PACKET_BYTES = BODY * 4 + EAGER_BYTES;
/** The word of a packet that holds its sender. */
export const SENDER = 0;

/** Room for one packet. */
export interface Sheet extends PacketMemory {
  readonly address: bigint;
}

/** Numbers of packets, by the process at the other end. One that has had none is left out. */
export type Counts = Map<number, number>;

/** The packets that a process has sent and received in one order. */
export interface Ledger {
  readonly sent: Counts;
  readonly received: Counts;
}

/** One process's packets. A receive is always posted, and a send never blocks. */
export class Packets {
  /** The counts of the running order. */
  readonly ledger: Ledger = { sent: new Map(), received: new Map() };
  /** Holds the packet that has arrived. */
  readonly incoming: Sheet = newSheet();

  readonly #world: World;
  readonly #spare: Sheet[] = [];
  readonly #leaving: { sheet: Sheet; handle: Handle }[] = [];
  /** Undefined while `incoming` holds a packet. */
  #listening: Handle | undefined;

  /** Packets travel in `world`. */
  constructor(world: World) {
    this.#world = world;
    this.#listen();
  }

  /** Room in which to write a packet for `send`. */
  blank(): Sheet {
    return this.#spare.pop() ?? newSheet();
  }

  /** Sends the header of `sheet`, and `bodyBytes` of its body. */
  send(to: number, sheet: Sheet, bodyBytes: number): void {
    const world = this.#world;
    sheet.i32[SENDER] = world.index;
    count(this.ledger.sent, to);
    const handle = world.send(to, PACKET_TAG, sheet.i32, BODY * 4 + bodyBytes, sheet.address);
    if (world.test(handle)) this.#spare.push(sheet);
    else this.#leaving.push({ sheet, handle });
  }

  /** Sends a packet that has no message. */
  signal(to: number, kind: number, ticket: number = 0): void {
    const sheet = this.blank();
    sheet.i32[KIND] = kind;
    sheet.i32[TICKET] = ticket;
    this.send(to, sheet, 0);
  }

  /** Whether `incoming` holds a packet. It stays there until `consume`. */
  arrived(): boolean {
    if (this.#listening && this.#world.test(this.#listening)) this.#listening = undefined;
    return this.#listening === undefined;
  }

  /** Makes room for the next packet. */
  consume(): void {
    count(this.ledger.received, this.incoming.i32[SENDER]);
    this.#listen();
  }

  /** Whether MPI has let go of every packet sent. */
  flushed(): boolean {
    const leaving = this.#leaving;
    while (leaving.length > 0 && this.#world.test(leaving[0].handle)) {
      this.#spare.push(leaving.shift()!.sheet);
    }
    return leaving.length === 0;
  }

  /** Stops listening. */
  close(): void {
    if (this.#listening) this.#world.cancel(this.#listening);
  }

  #listen(): void {
    const { i32, address } = this.incoming;
    const world = this.#world;
    this.#listening = world.receive(world.anySource, PACKET_TAG, i32, PACKET_BYTES, address);
  }
}

function count(counts: Counts, peer: number): void {
  counts.set(peer, (counts.get(peer) ?? 0) + 1);
}

function newSheet(): Sheet {
  const i32 = new Int32Array(new ArrayBuffer(PACKET_BYTES));
  return { i32, f64: new Float64Array(i32.buffer), address: addressOf(i32) };
}
