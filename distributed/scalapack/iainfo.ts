/** IAINFO, the array in which NAG's sparse routines describe a matrix that has been set up. */

import type { StoredSparse } from "../layout/sparse/stored.ts";

/** The least length. It holds the length that is needed, the length in use, and the ticket. */
export const SHORT_IAINFO = 3;
/** The length that has room for NAG's sizes too. In either, the ticket is the last entry in use. */
const FULL_IAINFO = 10;

/** The ticket of the matrix that `iainfo` names. */
export function ticketIn(iainfo: Int32Array): number {
  return iainfo[(iainfo[1] === FULL_IAINFO ? FULL_IAINFO : SHORT_IAINFO) - 1];
}

/** Describes this rank's rows of `a`, within the first `lia` entries unless that is −1. */
export function describe(iainfo: Int32Array, lia: number, a: StoredSparse, ticket: number): void {
  if (iainfo.length < FULL_IAINFO || lia !== -1 && lia < FULL_IAINFO) {
    return iainfo.set([SHORT_IAINFO, SHORT_IAINFO, ticket]);
  }
  const { block, localLength: rows } = a.rowAxis;
  let inBlocks = 0;
  a.forEachLocal((i, j) => inBlocks += Number(Math.floor(i / block) === Math.floor(j / block)));
  // The diagonal blocks do not overlap, so together they have as many rows as the rank.
  iainfo.set([FULL_IAINFO, FULL_IAINFO, rows, rows, 0, 0, 0]);
  iainfo.set([Math.ceil(rows / block), inBlocks, ticket], 7);
}
