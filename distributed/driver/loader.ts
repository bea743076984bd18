/** Loads routines and kinds of storage on first use, so that a rank starts quickly. */

import type { OperationName } from "../../matrix/operations/linear_algebra.ts";
import type { StorageKind } from "../../matrix/types.ts";
import { storage as dense } from "../layout/dense.ts";
import type { Storage } from "../layout/stored.ts";
import type { Routines } from "./invoke.ts";
import { type Route, ROUTES, STORAGE } from "./routes.ts";

const storages = new Map<StorageKind, Storage>([["dense", dense]]);
const modules = new Map<Route, Record<string, Routines["dense"]>>();

/** The ways in to one kind of storage. */
export async function storageOf(kind: StorageKind): Promise<Storage> {
  if (!storages.has(kind)) storages.set(kind, (await STORAGE[kind]!()).storage);
  return storages.get(kind)!;
}

/** The routines of `operation`: all of them, or just enough for operands that are all dense. */
export async function routinesOf(operation: OperationName, onlyDense = false): Promise<Routines> {
  const routines: Routines = {};
  for (const route of ROUTES) {
    const { operations, storage } = route;
    if (!operations.includes(operation) || (onlyDense && !storage.includes("dense"))) continue;
    if (!modules.has(route)) modules.set(route, await route.load() as never);
    for (const kind of storage) routines[kind] ??= modules.get(route)![operation];
  }
  return routines;
}
