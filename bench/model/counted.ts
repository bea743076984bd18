/** The routines whose traffic is counted: one or more for each family. */

import type { DistributedMatrix, Grid, LinearAlgebra, MatrixLike } from "../../mod.ts";
import { type Input, ones, random } from "../workloads/input.ts";
import { findWorkload } from "../workloads/table.ts";
import { TWO_STAGES } from "./two_stages.ts";

/** One counted call. */
export interface Counted {
  /** The default n. */
  readonly size: number;
  /** Whether it works on dense matrices, whose traffic should fall as the grid grows. */
  readonly dense: boolean;
  /** Whether ScaLAPACK can make the same call on the grid, or only with its ranks in one row. */
  readonly peer?: "grid" | "row";
  inputs(n: number): Input[];
  run(grid: Grid, inputs: unknown[], signal?: AbortSignal): unknown;
}

const ORDER = 1024;

function fromWorkload(name: string, traits: Partial<Counted> = {}): Counted {
  const workload = findWorkload(name);
  return {
    size: ORDER,
    dense: true,
    inputs: (n) => workload.inputs(n),
    run(grid, inputs, signal): unknown {
      const options = { overwrite: true, signal };
      return workload.run(grid as unknown as LinearAlgebra, inputs as MatrixLike[], options);
    },
    ...traits,
  };
}

const raced = (name: string): Counted => fromWorkload(name, { peer: "grid" });
const thin = (name: string, size: number, peer?: "row"): Counted =>
  fromWorkload(name, { size, dense: false, peer });

/** By name. */
export const COUNTED: Readonly<Record<string, Counted>> = {
  "multiply": raced("multiply"),
  "lu": raced("lu"),
  "cholesky": raced("cholesky"),
  "qr": raced("qr"),
  "inverse": raced("inverse"),
  "least-squares": { ...raced("least-squares"), inputs: (n) => [random(2 * n, n), ones(2 * n)] },
  "eigh": raced("eigh"),
  "eigh-two-stage": {
    ...fromWorkload("eigh"),
    run: (grid, [a], signal) => grid.run(TWO_STAGES, { a }, { signal }),
  },
  "eigh-values": raced("eigh-values"),
  "svd": raced("svd"),
  "hessenberg": raced("hessenberg"),
  "schur": fromWorkload("schur"),
  "eig": fromWorkload("eig"),
  "split": fromWorkload("split"),
  "expm": {
    size: ORDER,
    dense: true,
    inputs: (n) => [random(n, n)],
    run: (grid, [a], signal) => grid.expm(a as DistributedMatrix, { signal }),
  },
  "band-narrow": thin("band-narrow", 200_000, "row"),
  // ScaLAPACK refuses these where a rank has fewer columns than the band has diagonals.
  "band-wide": thin("band-wide", 50_000),
  "band-lu": {
    size: 50_000,
    dense: false,
    inputs: (n) => [{ ...random(n, n), halfWidth: Math.min(500, n - 1) }, ones(n)],
    run: fromWorkload("solve").run,
  },
  "gmres": thin("gmres", 48 ** 3),
  "sparse-cholesky": thin("poisson-3d", 32 ** 3),
  "sparse-lu": thin("convection-3d", 32 ** 3),
};
