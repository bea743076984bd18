/** What carries messages between ranks. Matching and collectives are built once, above it. */

import type { Region } from "./region.ts";

/**
 * A message of at most this many bytes travels with its envelope, so its send never waits for the
 * receive. It is the same on every transport, so that what deadlocks on one does on all.
 */
export const EAGER_BYTES = 8192;

/** What a message is matched and checked by. All four are 32-bit integers. */
export interface Envelope {
  /** The rank at the other end. */
  readonly peer: number;
  /** The scope. */
  readonly context: number;
  /** The user's tag, or below zero the number of a collective call on the scope. */
  readonly tag: number;
  /** The operation and its root, on which both ends must agree. */
  readonly label: number;
}

/**
 * One end of a message on its way.
 * @internal
 */
export interface Transfer extends Envelope {
  /** The caller's memory. */
  readonly region: Region;
  /** Whether the caller may use that memory again. */
  done: boolean;
}

/** A message that has been announced to its receiver. */
export interface Parcel extends Envelope {
  /** How many numbers it holds. */
  readonly length: number;
  /** Whether they are 32-bit integers. */
  readonly integer: boolean;
  /** An eager message's numbers, valid only during `Inbox.accept`; or how to fetch a long one. */
  readonly content: Region | ((receive: Transfer) => void);
}

/** Takes the parcels that a transport delivers. */
export interface Inbox {
  /** Called once for each parcel, in the order in which its sender sent them. */
  accept(parcel: Parcel): void;
}

/** One rank's connection to the others. */
export interface Transport {
  /** This rank's number. */
  readonly index: number;
  /** The number of ranks. */
  readonly size: number;
  /** How many members one member of a broadcast serves at each level of the tree, plus one. */
  readonly radix: number;
  /** Starts a send to another rank. */
  send(transfer: Transfer): void;
  /** Delivers what has arrived and advances all transfers. Throws `Interrupted` after a fault. */
  poll(inbox: Inbox): void;
  /** Blocks until `poll` may have work. Returns false if no rank can ever give it any. */
  idle(): boolean;
}

/** Unwinds a rank because another has failed, or because the caller gave up. */
export class Interrupted extends Error {
  /** The name that the platform gives to an aborted operation. */
  override readonly name = "AbortError";

  /** There is nothing to say: the cause lies elsewhere. */
  constructor() {
    super("The call was interrupted.");
  }
}
