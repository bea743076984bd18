import assert from "node:assert/strict";
import { ArgumentError, Grid, Matrix, reference } from "../../mod.ts";
import { testPermitted } from "../../testing/environment.ts";

const n = 40;
const matrix = Matrix.generate(n, n, (i, j) => i === j ? 3 + i : -Number(Math.abs(i - j) === 1));
const a = { rows: n, cols: n, multiply: (x: Matrix) => reference.multiply(matrix, x) };
const ones = new Float64Array(n).fill(1);

testPermitted("operators serve as the matrix and as the preconditioner", async () => {
  await using grid = await Grid.start({ shape: [1, 2] });
  const exact = { ...a, multiply: (x: Matrix) => reference.solve(matrix, x) };
  // It spoils its argument, which is allowed.
  const rough = {
    ...a,
    multiply: ({ data }: Matrix) => data.map((x, i) => (data[i] = 0, x / (3 + i))),
  };
  const wave = Matrix.generate(n, 1, (i) => ({ re: 1, im: i }));
  for (const on of [grid, reference]) {
    for (const [method, b] of [["gmres", wave], ["cg", ones], ["bicgstab", ones]] as const) {
      const { x } = await on.solveIterative(a, b, {
        method,
        preconditioner: rough,
        tolerance: 1e-13,
      });
      const { data } = reference.solve(matrix, b);
      assert.ok(data.every((value, k) => Math.abs(value - x.data[k]) < 1e-11), method);
    }
    assert.equal((await on.solveIterative(matrix, ones, { preconditioner: exact })).iterations, 1);
  }
});

testPermitted("a faulty operator is named, and its own error comes through", async () => {
  await using grid = await Grid.start({ shape: [1, 2] });
  const own = new RangeError("mine");
  for (const on of [grid, reference]) {
    const solve = async (change: object, options = {}) =>
      await on.solveIterative({ ...a, ...change }, ones, options);
    for (
      const [change, message, options] of [
        [{ rows: -1 }, /a\.rows must be/],
        [{ multiply: 3 }, /a\.multiply must be a function/],
        [{ multiply: () => [1, 2] }, /must return 40×1, not 2×1/],
        [{ multiply: () => {} }, /result of a\.multiply/],
        [{ multiply: () => ones.map(() => NaN) }, /result of a\.multiply is NaN/],
        [{ multiply: () => Promise.resolve(ones) }, /not a promise/],
        [{ multiply: () => Array(n).fill({ re: 0, im: 1 }) }, /dtype "complex128"/],
        [{}, /need the entries of a/, { preconditioner: "ilu" }],
        [{}, /preconditioner must be 40×40/, { preconditioner: { ...a, rows: 3 } }],
      ] as const
    ) {
      await assert.rejects(
        solve(change, options),
        (error) => error instanceof ArgumentError && message.test(error.message),
      );
    }
    const multiply = () => {
      throw own;
    };
    await assert.rejects(solve({ multiply }), (error) => error === own);
    assert.ok((await solve({})).converged);
  }
});
