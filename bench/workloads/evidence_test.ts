import assert from "node:assert/strict";
import { checkEvidence, firstUnit } from "./evidence.ts";
import { type Input, positiveDefinite, random, visitRow } from "./input.ts";
import { findWorkload } from "./table.ts";

function column(input: Input, width = 1) {
  const y = new Float64Array(width * input.rows);
  for (let i = 0; i < input.rows; i++) {
    visitRow(
      input,
      i,
      (j, value) =>
        j === 0 && y.set(typeof value === "number" ? [value] : [value.re, value.im], width * i),
    );
  }
  return y;
}

Deno.test("a true product is accepted, and an error or a NaN in it is not", () => {
  const inputs = [random(9, 9), random(9, 9, { complex: true }), positiveDefinite(9, 8)];
  for (const input of inputs) {
    const width = input.dtype === "complex128" ? 2 : 1;
    const x = firstUnit(9 * width), y = column(input, width);
    checkEvidence(input, { x, y });
    for (const wrong of [y.at(-1)! + 1e-4, NaN]) {
      assert.throws(() => checkEvidence(input, { x, y: y.with(-1, wrong) }), /wrong answer/);
    }
    const zeros = new Float64Array(9 * width);
    assert.throws(() => checkEvidence(input, { x: zeros, y: zeros }), /wrong answer/);
  }
});

Deno.test("a least-squares solution must leave a residual orthogonal to A", () => {
  const input = random(20, 3), y = column(input);
  checkEvidence(input, { minimizer: firstUnit(3), y });
  assert.throws(() => checkEvidence(input, { minimizer: new Float64Array(3), y }), /wrong answer/);
});

Deno.test("the stencil on a 2×2×2 cube has its norm, and no other", () => {
  const [input] = findWorkload("gmres").inputs(8);
  const squares = 8 * 6 ** 2 + 12 * 1.2 ** 2 + 12 * 0.8 ** 2;
  checkEvidence(input, { squares });
  assert.throws(() => checkEvidence(input, { squares: squares + 0.01 }), /wrong answer/);
});

Deno.test("an exponential is held against its series", () => {
  const input = random(1, 1, { scale: 4 }), exponential = column(input).map(Math.exp);
  checkEvidence(input, { exponential });
  exponential[0] *= 1.0001;
  assert.throws(() => checkEvidence(input, { exponential }), /wrong answer/);
});
