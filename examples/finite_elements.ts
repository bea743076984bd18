/** Linear finite elements for −u″ + u = f on (0, 1), with u = 0 at both ends. */

import { Matrix, multiply, norm, solve, SparseMatrix } from "../linalg.ts";

const n = 999, h = 1 / (n + 1); // the inner nodes, and their spacing
const stiffness = Matrix.from([[1, -1], [-1, 1]]).scale(1 / h);
const mass = Matrix.from([[2, 1], [1, 2]]).scale(h / 6);

// Element e joins nodes e − 1 and e. Entries at one position are added up.
const [k, m] = [stiffness, mass].map((element) => {
  const rowIndices: number[] = [], colIndices: number[] = [], values: number[] = [];
  for (let e = 0; e <= n; e++) {
    element.forEachStored((i, j, value) => {
      if (e + Math.min(i, j) < 1 || e + Math.max(i, j) > n) return;
      rowIndices.push(e - 1 + i);
      colIndices.push(e - 1 + j);
      values.push(value);
    });
  }
  return SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values });
});

const exact = Matrix.generate(n, 1, (i) => Math.sin(Math.PI * (i + 1) * h));
const load = multiply(m, exact.scale(1 + Math.PI ** 2));
const u = solve(k.add(m), load, { assume: "positive-definite" });

/** The largest error at a node. */
export const error: number = norm(u.subtract(exact), "max");

console.log(`The largest error is ${error.toExponential(1)}.`);
