/** Messages whose lengths the receiver does not know, and which lie off the heap. */

import type { DType } from "../../../matrix/types.ts";
import type { Scope } from "../../comm/scope.ts";
import { emptyRows, type Rows } from "./compressed.ts";

/** Tells member k the numbers `sizes[k]`, and returns what each member told this one. Collective. */
export function exchangeSizes(scope: Scope, sizes: readonly number[][]): Int32Array[] {
  const sends = sizes.map((numbers) => Int32Array.from(numbers));
  const receives = sends.map(({ length }) => new Int32Array(length));
  scope.exchange(sends, receives);
  return receives;
}

/** Sends `parts[k]`, if there is one, to member k, and returns what each member sent. Collective. */
export function exchangeRows(
  scope: Scope,
  dtype: DType,
  parts: readonly (Rows | undefined)[],
): Rows[] {
  const sends = Array.from({ length: scope.size }, (_, k) => parts[k] ?? emptyRows(dtype, 0, 0));
  const sizes = sends.map(({ rowStarts, colIndices }) => [rowStarts.length - 1, colIndices.length]);
  const received = exchangeSizes(scope, sizes).map(([rows, count], k) =>
    k === scope.index ? sends[k] : emptyRows(dtype, rows, count)
  );
  for (const field of ["rowStarts", "colIndices", "values"] as const) {
    const arrays = (all: Rows[]): (Int32Array | Float64Array | undefined)[] =>
      all.map((rows, k) => k === scope.index ? undefined : rows[field]);
    scope.exchange(arrays(sends), arrays(received));
  }
  return received;
}

/** A message that lies off the heap is copied onto it to be sent. This many numbers hardly show. */
const PIECE = 2 ** 16;

function* piecesOf({ rowStarts, colIndices, values }: Rows): Generator<Int32Array | Float64Array> {
  for (const array of [rowStarts, colIndices, values]) {
    for (let at = 0; at < array.length; at += PIECE) yield array.subarray(at, at + PIECE);
  }
}

/** Sends `rows` to another member, a piece at a time. */
export function sendRows(scope: Scope, to: number, rows: Rows): void {
  scope.send(to, Int32Array.of(rows.rowStarts.length - 1, rows.colIndices.length));
  for (const piece of piecesOf(rows)) scope.send(to, piece);
}

/** The rows that member `from` passes to `sendRows`. */
export function receiveRows(scope: Scope, from: number, dtype: DType): Rows {
  const sizes = new Int32Array(2);
  scope.receive(from, sizes);
  const rows = emptyRows(dtype, sizes[0], sizes[1]);
  for (const piece of piecesOf(rows)) scope.receive(from, piece);
  return rows;
}

/**
 * Receives one entry of a matrix.
 * @internal
 */
export type EntryVisitor = (i: number, j: number, re: number, im: number) => void;

/**
 * Calls `receive` for each entry that a member lists, on the member that `owner` names, in a fixed
 * order. `list` is called twice. Collective.
 */
export function dealEntries(
  scope: Scope,
  list: (visit: EntryVisitor) => void,
  owner: (i: number, j: number) => number,
  receive: EntryVisitor,
): void {
  const counts: number[] = Array(scope.size).fill(0);
  list((i, j) => counts[owner(i, j)]++);
  counts[scope.index] = 0;
  const sends = counts.map((count) => new Float64Array(4 * count));
  const receives = exchangeSizes(scope, counts.map((count) => [count]))
    .map(([count]) => new Float64Array(4 * count));
  counts.fill(0);
  list((i, j, re, im) => {
    const to = owner(i, j);
    if (to === scope.index) return receive(i, j, re, im);
    const records = sends[to], at = 4 * counts[to]++;
    records[at] = i;
    records[at + 1] = j;
    records[at + 2] = re;
    records[at + 3] = im;
  });
  scope.exchange(sends, receives);
  for (const records of receives) {
    for (let at = 0; at < records.length; at += 4) {
      receive(records[at], records[at + 1], records[at + 2], records[at + 3]);
    }
  }
}
