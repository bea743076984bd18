/** A workload says, once for every benchmark, what is timed, on what, and what it costs. */

import type { MatrixLike } from "../../matrix/host.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type { Awaitable, LinearAlgebra } from "../../matrix/operations/mod.ts";
import { type Evidence, firstUnit } from "./evidence.ts";
import type { Input } from "./input.ts";

/** One timed call. `Result` is what the call returns. */
export interface Workload<Result = unknown> {
  readonly name: string;
  /** The n of its speed target. */
  readonly size: number;
  /** An n at which a call takes some tens of milliseconds, for sweeps. */
  readonly sweepSize: number;
  /** Whether it destroys distributed inputs, as the peers' routines do. */
  readonly inPlace: boolean;
  /** The customary count. Where the work depends on the data, the kernels' own count is used. */
  flops?(n: number): number;
  inputs(n: number): Input[];
  run(on: LinearAlgebra, inputs: MatrixLike[], options?: { overwrite: boolean }): Awaitable<Result>;
  evidence(result: Result, on: LinearAlgebra, inputs: MatrixLike[]): Promise<Evidence>;
}

/** Infers the type of a workload's result. */
export function workload<Result>(definition: Workload<Result>): Workload<Result> {
  return definition;
}

/** Frees whatever of `value` lives on the ranks: itself, or its members. */
export async function release(value: unknown): Promise<void> {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
  if ("free" in value && typeof value.free === "function") return await value.free();
  for (const member of Object.values(value)) await release(member);
}

/** A result as a host matrix, whether or not it was distributed. */
export async function onHost(result: Matrix | { gather(): Promise<Matrix> }): Promise<Matrix> {
  return "gather" in result ? await result.gather() : result;
}

/** The first column of a matrix, without gathering the rest. */
export async function firstColumn(on: LinearAlgebra, matrix?: MatrixLike): Promise<Float64Array> {
  const column = await on.multiply(matrix!, firstUnit((matrix as Matrix).cols));
  const { data } = await onHost(column);
  await release(column);
  return data;
}

/** The claim that `solution` solves A·x = 1. */
export async function solvesOnes(solution: Matrix): Promise<Evidence> {
  const { data: x, rows } = await onHost(solution);
  return { x, y: x.map((_, k) => k % (x.length / rows) === 0 ? 1 : 0) };
}
