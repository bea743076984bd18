import assert from "node:assert/strict";
import { cycladeModel } from "./algorithms.ts";
import { overSteps } from "./costs.ts";
import { predictBest, ROUTINES } from "./model.ts";
import { PUBLISHED_MACHINES, publishedModel } from "./published.ts";

const near = (actual: number, expected: number, share: number) =>
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not near ${expected}`);

const CLUSTER = { alpha: 2e-6, beta: 1e-9, gamma: 2e-11 };
const model = cycladeModel({
  triangle: 3,
  rightTriangle: 3,
  pivotedTriangle: 4,
  luPanel: 4,
  square: 20,
  qrPanel: 4,
  inner: 1,
  staircase: 1,
  pass: 40,
  swap: 400,
  shuffle: 80,
  move: 1e6,
  column: 2e5,
});

Deno.test("the published model gives the predicted columns of Table 7 to within 1%", () => {
  const table: [rows: number, cols: number, seconds: Record<number, number>][] = [
    [8, 16, { 2000: 402, 3000: 921 }],
    [16, 16, { 1000: 102, 2000: 320, 3000: 687, 4000: 1231 }],
    [16, 32, { 1000: 93, 2000: 269, 3000: 542, 4000: 927, 8000: 3910 }],
  ];
  for (const [rows, cols, column] of table) {
    for (const [n, seconds] of Object.entries(column)) {
      const problem = { routine: "split", n: Number(n) } as const;
      near(publishedModel(problem, [rows, cols], PUBLISHED_MACHINES.delta), seconds, 0.01);
    }
  }
});

Deno.test("it gives the CM-5's column of Table 3 to the second", () => {
  [16, 45, 88, 146, 222, 316, 430, 567].forEach((seconds, k) => {
    const problem = { routine: "split", n: 256 * (k + 1) } as const;
    assert.ok(Math.abs(publishedModel(problem, [4, 8], PUBLISHED_MACHINES.cm5) - seconds) < 1);
  });
});

Deno.test("a large problem takes the time of its flops", () => {
  const n = 4e6, flops = { lu: 2 / 3, cholesky: 1 / 3, qr: 4 / 3 };
  for (const routine of ["lu", "cholesky", "qr"] as const) {
    near(model({ routine, n }, [2, 3], CLUSTER), flops[routine] * n ** 3 / 6 * CLUSTER.gamma, 0.01);
  }
  const split = (iterations: number) => model({ routine: "split", n, iterations }, [2, 3], CLUSTER);
  near(split(11) - split(10), 2 * n ** 3 / 6 * CLUSTER.gamma, 0.02);
});

Deno.test("a sampled sum agrees with the whole one", () => {
  assert.equal(overSteps(0, 8, () => 1), 0);
  assert.equal(overSteps(21, 8, (_, width) => width), 21);
  near(overSteps(1e5, 10, (start, width) => start ** 2 * width), 1e15 / 3, 0.001);
});

Deno.test("predictions are finite, and never better than perfect", () => {
  for (const routine of ROUTINES) {
    for (const [n, blockSize] of [[1], [33, 1], [1000, 5000], [20_000]]) {
      for (const ranks of [1, 7, 4096]) {
        const { shape, efficiency, communication } = predictBest(
          model,
          { routine, n, blockSize },
          ranks,
          CLUSTER,
        );
        assert.equal(shape[0] * shape[1], ranks);
        assert.ok(efficiency > 0 && efficiency <= 1, `${routine} ${n} ${ranks}: ${efficiency}`);
        assert.ok(communication >= 0 && communication < 1);
      }
    }
  }
});

Deno.test("LU wants a flat grid of two dimensions, and a flatter one as latency grows", () => {
  const best = (alpha: number) =>
    predictBest(model, { routine: "lu", n: 50_000 }, 256, { ...CLUSTER, alpha }).shape;
  const [rows, cols] = best(2e-6);
  assert.ok(rows > 1 && rows <= cols);
  assert.ok(best(1e-3)[0] < rows);
});
