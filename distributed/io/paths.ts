/** Whether the ranks can all reach a file that rank 0 names. */

import type { Rank } from "../comm/rank.ts";

/** The entries that a rank reads, writes or passes on at once: 1 MiB if they are real. */
export const PIECE: number = 2 ** 17;

/** Rank 0's `text`, on every rank. Collective. */
export function shareText({ all }: Rank, text = ""): string {
  const own = new TextEncoder().encode(text);
  const codes = new Int32Array(all.maxOf(all.index === 0 ? own.length : 0));
  if (all.index === 0) codes.set(own);
  all.broadcast(codes, 0);
  return new TextDecoder().decode(Uint8Array.from(codes));
}

/** Rank 0's `path` as the others can use it, whatever their working folders. "" if there is none. */
export async function sharePath(rank: Rank, path: string | URL | undefined): Promise<string> {
  const resolved = rank.index === 0 && path !== undefined
    ? await import("node:fs/promises").then((fs) => fs.realpath(path)).catch(() => "")
    : "";
  return shareText(rank, resolved);
}

/** Whether `condition` holds on every rank. Collective. */
export function everywhere({ all }: Rank, condition: boolean): boolean {
  return all.minOf(+condition) === 1;
}
