/** What the driver and the ranks say to each other. All of it is plain data. */

import type { HostMatrix } from "../../matrix/host.ts";
import type { OperationName } from "../../matrix/operations/linear_algebra.ts";
import type { Options } from "../../matrix/operations/signature.ts";
import type { DType, Shape, Triangle } from "../../matrix/types.ts";
import type { Description } from "../layout/stored.ts";

/** Names something that the ranks keep between calls. */
export type HandleId = string;

/** A matrix that the ranks keep, or the host matrix at one position of the payload. */
export type Source = { handle: HandleId } | { position: number; description: Description };

/** What a call asks of one of its matrices. */
export interface Role {
  readonly name: string;
  /** Whether it may keep storage other than dense. */
  readonly structured: boolean;
  /** The only triangle that is read. */
  readonly triangle: Triangle | undefined;
}

/** One matrix argument of a call. */
export interface Argument extends Role {
  readonly source: Source;
}

/** An operation, or one method of the factorization that it returned. */
export interface Call {
  readonly kind: "call";
  readonly operation: OperationName;
  readonly method?: { name: string; target: HandleId; dtype: DType };
  readonly operands: readonly Argument[];
  /** The arguments that the caller applies, by name. They are reached by `Rank.ask`. */
  readonly operators?: Readonly<Record<string, Shape>>;
  /** Each option that is a function is replaced by `true`, and is reached by `Rank.notify`. */
  readonly options: Options;
  /** The type that all operands are promoted to. */
  readonly dtype: DType;
  /** Whether matrix results stay on the ranks. */
  readonly keep: boolean;
}

/** Builds a matrix on the ranks from the source text of a function. */
export interface Generate {
  readonly kind: "generate";
  readonly description: Description;
  /** Whether a complex entry makes the matrix complex, rather than being an error. */
  readonly promote: boolean;
  readonly entry: string;
  readonly args: unknown;
}

/** Runs a user's SPMD program. */
export interface Run {
  readonly kind: "run";
  readonly module: string;
  readonly args: unknown;
  /** The fields of `args` that are distributed matrices. */
  readonly matrices: Readonly<Record<string, HandleId>>;
}

/** What the driver can ask of the ranks. */
export type Request =
  | Call
  | Generate
  | Run
  | { readonly kind: "distribute"; readonly description: Description }
  | { readonly kind: "gather" | "free"; readonly handle: HandleId }
  | { readonly kind: "statistics" | "startTrace" | "stopTrace" };

/** A request and its place in the sequence. */
export interface Command {
  readonly request: Request;
  /** Counts the commands from 1. */
  readonly serial: number;
  /** The serial of the last command that succeeded on every rank. What followed it is undone. */
  readonly settled: number;
}

/** A result, as rank 0 reports it. */
export type Reply =
  | { readonly is: "data"; readonly data: unknown }
  | { readonly is: "host"; readonly matrix: HostMatrix }
  | { readonly is: "distributed"; readonly handle: HandleId; readonly description: Description }
  | { readonly is: "record"; readonly fields: Readonly<Record<string, Reply>> }
  | { readonly is: "factorization"; readonly handle: HandleId; readonly data: object };

/** What one rank holds, and what it has done since the grid started. */
export interface RankStatistics {
  /** The bytes now allocated. */
  heapBytes: number;
  /** The size that the heap has reached. */
  peakHeapBytes: number;
  /** The real floating-point operations of its kernels. */
  flops: number;
  /** The messages that it has sent. */
  messages: number;
  /** The bytes in those messages. */
  bytes: number;
}

/** The description of a host matrix or a stored one, without the rest of it. */
export function describe(matrix: Description): Description {
  const { kind, dtype, rows, cols, lower, upper, triangle } = matrix;
  return { kind, dtype, rows, cols, lower, upper, triangle };
}
