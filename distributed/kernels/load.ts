/** Choosing a kernel set for a heap. */

import { ArgumentError, GridError } from "../../matrix/errors.ts";
import type { Blas, KernelChoice } from "./blas.ts";
import type { Heap } from "./heap.ts";
import type { BlasLibrary, LoadedBlas } from "./native/cblas.ts";
import { NativeBlas } from "./native/native_blas.ts";
import { searchBlas } from "./native/search.ts";
import { WasmBlas } from "./wasm_blas.ts";

export type { BlasLibrary };

/** The WebAssembly kernels, which need no permission and nothing installed. */
export function wasmKernels(heap: Heap): Blas {
  return new WasmBlas(heap);
}

/** The kernels of the library at `path`, or of the one found. Throws a `GridError` if none is. */
export function nativeKernels(heap: Heap, path?: string): Blas {
  const loaded = searchBlas(path);
  loaded.useOneThread();
  return new NativeBlas(heap, loaded.cblas);
}

/** What `findBlas` learns: a library, or else why there is none and how to get one. */
export type BlasSearch =
  | { library: BlasLibrary; automatic: boolean; problem?: undefined }
  | { library?: undefined; automatic: false; problem: string };

/** The library that `native` would use, and whether `auto` would use it too. It never prompts. */
export function findBlas(path?: string): BlasSearch {
  let loaded: LoadedBlas;
  try {
    loaded = searchBlas(path);
  } catch (error) {
    if (error instanceof GridError) return { automatic: false, problem: error.message };
    throw error;
  }
  return { library: loaded.library, automatic: loaded.trusted };
}

/** The kernels of `choice`. `path` names a CBLAS library, and comes before CYCLADE_BLAS. */
export function chooseKernels(heap: Heap, choice: KernelChoice, path?: string): Blas {
  if (choice !== "auto" && choice !== "wasm" && choice !== "native") {
    throw new ArgumentError(`kernels is ${choice}. Use "auto", "wasm" or "native".`);
  }
  const native = choice === "native" || choice === "auto" && findBlas(path).automatic;
  return native ? nativeKernels(heap, path) : wasmKernels(heap);
}

/** `chooseKernels`, by promise. */
// deno-lint-ignore require-await
export async function loadKernels(heap: Heap, choice: KernelChoice, path?: string): Promise<Blas> {
  return chooseKernels(heap, choice, path);
}
