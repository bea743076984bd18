/** Dense products, factorizations, linear systems and the exponential. */

import type { MatrixLike } from "../../matrix/host.ts";
import type { Matrix } from "../../matrix/matrix.ts";
import type { Awaitable } from "../../matrix/operations/mod.ts";
import { firstUnit } from "./evidence.ts";
import { ones, positiveDefinite, random } from "./input.ts";
import { firstColumn, onHost, release, solvesOnes, type Workload, workload } from "./workload.ts";

type Factors = { solve(b: MatrixLike): Awaitable<Matrix> };

/** A factorization is right if it solves a system. */
function factorization(definition: Omit<Workload<Factors>, "evidence" | "inPlace">): Workload {
  return workload<Factors>({
    ...definition,
    inPlace: true,
    evidence: async (factors, _on, [a]) =>
      solvesOnes(await factors.solve(new Float64Array((a as Matrix).rows).fill(1))),
  });
}

const large = { size: 4000, sweepSize: 1200 };

const lu = factorization({
  ...large,
  name: "lu",
  flops: (n) => 2 / 3 * n ** 3,
  inputs: (n) => [random(n, n)],
  run: (on, [a], options) => on.lu(a, options),
});

const cholesky = factorization({
  ...large,
  name: "cholesky",
  flops: (n) => n ** 3 / 3,
  inputs: (n) => [positiveDefinite(n)],
  run: (on, [a], options) => on.cholesky(a, options),
});

async function solveAndFree(making: Promise<Factors>, b: MatrixLike): Promise<Matrix> {
  const factors = await making, x = await factors.solve(b);
  await release(factors);
  return x;
}

const TALL_COLUMNS = 100;

/** The workloads of this family. */
export const dense: Workload[] = [
  workload({
    ...large,
    name: "multiply",
    inPlace: false,
    flops: (n) => 2 * n ** 3,
    inputs: (n) => [random(n, n), random(n, n, { seed: 2 })],
    run: (on, [a, b]) => on.multiply(a, b),
    evidence: async (c, on, [, b]) => ({
      x: await firstColumn(on, b),
      y: await firstColumn(on, c),
    }),
  }),
  lu,
  {
    ...lu,
    name: "complex-lu",
    size: 2000,
    sweepSize: 800,
    flops: (n) => 8 / 3 * n ** 3,
    inputs: (n) => [random(n, n, { complex: true })],
  },
  workload({
    ...large,
    name: "solve",
    size: 2000,
    inPlace: true,
    flops: (n) => 2 / 3 * n ** 3 + 2 * n ** 2,
    inputs: (n) => [random(n, n), ones(n)],
    run: (on, [a, b], options) => on.solve(a, b, options),
    evidence: solvesOnes,
  }),
  cholesky,
  {
    ...cholesky,
    name: "cholesky-packed",
    inputs: (n) => [{ ...positiveDefinite(n), packed: "lower" }],
  },
  workload({
    ...large,
    name: "cholesky-solve",
    inPlace: true,
    flops: (n) => n ** 3 / 3 + 2 * n ** 2,
    inputs: (n) => [positiveDefinite(n), ones(n)],
    run(on, [a, b], options) {
      const factors = on.cholesky(a, options);
      return factors instanceof Promise ? solveAndFree(factors, b) : factors.solve(b);
    },
    evidence: solvesOnes,
  }),
  factorization({
    ...large,
    name: "qr",
    flops: (n) => 4 / 3 * n ** 3,
    inputs: (n) => [random(n, n)],
    run: (on, [a], options) => on.qr(a, options),
  }),
  workload({
    name: "inverse",
    size: 3000,
    sweepSize: 1000,
    inPlace: true,
    flops: (n) => 2 * n ** 3,
    inputs: (n) => [random(n, n)],
    run: (on, [a], options) => on.inverse(a, options),
    evidence: async (x, on) => ({ x: await firstColumn(on, x), y: firstUnit(x.rows) }),
  }),
  workload({
    name: "expm",
    size: 2000,
    sweepSize: 500,
    inPlace: false,
    inputs: (n) => [random(n, n, { scale: 4 / Math.sqrt(n) })],
    run: (on, [a]) => on.expm(a),
    evidence: async (e, on) => ({ exponential: await firstColumn(on, e) }),
  }),
  workload({
    name: "least-squares",
    size: 200_000,
    sweepSize: 30_000,
    inPlace: true,
    flops: (n) => 2 * n * TALL_COLUMNS ** 2 - 2 / 3 * TALL_COLUMNS ** 3,
    inputs: (n) => [random(n, TALL_COLUMNS), ones(n)],
    run: (on, [a, b], options) => on.leastSquares(a, b, options),
    evidence: async ({ x }, _on, [a]) => ({
      minimizer: (await onHost(x)).data,
      y: new Float64Array((a as Matrix).rows).fill(1),
    }),
  }),
];
