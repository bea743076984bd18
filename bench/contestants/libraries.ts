/** JavaScript libraries as contestants. Each gets its input in its own type, built untimed. */

import { checkEvidence, type Evidence } from "../workloads/evidence.ts";
import { type Input, visitRow } from "../workloads/input.ts";
import { findWorkload } from "../workloads/table.ts";
import type { Job, Trial } from "./trial.ts";

/** Does the timed work, and returns the untimed way to its evidence. */
type Call<M> = (a: M, b: M) => () => Evidence;

function prepare<M>(
  job: Job,
  convert: (rows: number[][]) => M,
  calls: Record<string, Call<M>>,
): Trial {
  const recipes = findWorkload(job.workload).inputs(job.n);
  const [a, b] = recipes.map((input) =>
    convert(Array.from({ length: input.rows }, (_, i) => {
      const row: number[] = [];
      visitRow(input, i, (_, value) => row.push(value as number));
      return row;
    }))
  );
  return trialOf(recipes[0], () => calls[job.workload](a, b));
}

function trialOf(a: Input, call: () => () => Evidence): Trial {
  let checked = false;
  return {
    async run(timed) {
      const [evidence, seconds] = await timed(call);
      if (!checked) checkEvidence(a, evidence());
      checked = true;
      return { seconds };
    },
  };
}

const onesOf = (n: number): number[] => Array(n).fill(1);
const claim = (x: number[], y: number[]): Evidence => ({
  x: Float64Array.from(x),
  y: Float64Array.from(y),
});
const firstColumn = (rows: unknown): number[] => (rows as number[][]).map((row) => row[0]);

/** ml-matrix. */
export async function prepareMlMatrix(job: Job): Promise<Trial> {
  const ml = await import("npm:ml-matrix@6.15.1");
  const ones = onesOf(job.n);
  const eigen = (assumeSymmetric: boolean): Call<InstanceType<typeof ml.Matrix>> => (a) => {
    const found = new ml.EigenvalueDecomposition(a, { assumeSymmetric });
    // A·V = V·D, where D has a 2×2 block for each complex pair.
    return () => {
      const v = found.eigenvectorMatrix, d = found.diagonalMatrix.getColumnVector(0);
      return claim(v.getColumn(0), v.mmul(d).getColumn(0));
    };
  };
  return prepare(job, (rows) => new ml.Matrix(rows), {
    multiply(a, b) {
      const c = a.mmul(b);
      return () => claim(b.getColumn(0), c.getColumn(0));
    },
    lu(a) {
      const lu = new ml.LuDecomposition(a);
      return () => claim(lu.solve(ml.Matrix.columnVector(ones)).getColumn(0), ones);
    },
    solve(a, b) {
      const x = ml.solve(a, b);
      return () => claim(x.getColumn(0), ones);
    },
    "cholesky-solve"(a, b) {
      const x = new ml.CholeskyDecomposition(a).solve(b);
      return () => claim(x.getColumn(0), ones);
    },
    eigh: eigen(true),
    eig: eigen(false),
  });
}

/** numpy-ts. It has no LU and no solve with a Cholesky factor, so `solve` stands in for them. */
export async function prepareNumpyTs(job: Job): Promise<Trial> {
  const np = await import("npm:numpy-ts@1.7.0");
  const ones = onesOf(job.n), vector = np.array(ones);
  const solve: Call<typeof vector> = (a) => {
    const x = np.linalg.solve(a, vector);
    return () => claim(x.toArray() as number[], ones);
  };
  return prepare<typeof vector>(job, (rows) => np.array(rows), {
    multiply(a, b) {
      const c = np.matmul(a, b);
      return () => claim(firstColumn(b.toArray()), firstColumn(c.toArray()));
    },
    lu: solve,
    "cholesky-solve": solve,
    solve,
  });
}

/** mathjs. */
export async function prepareMathjs(job: Job): Promise<Trial> {
  const math = await import("npm:mathjs@15.3.0");
  const [input] = findWorkload(job.workload).inputs(job.n), ones = onesOf(input.rows);
  if (input.kind === "stencil") {
    // The rows of a symmetric stencil are its columns too.
    const values: number[] = [], index: number[] = [], ptr = [0];
    for (let i = 0; i < input.rows; i++, ptr.push(index.length)) {
      visitRow(input, i, (j, value) => [index.push(j), values.push(value as number)]);
    }
    const json = { mathjs: "SparseMatrix", values, index, ptr, size: [input.rows, input.cols] };
    const a = JSON.parse(JSON.stringify({ ...json, datatype: "number" }), math.reviver as never);
    // Minimum degree on A + Aᵀ and diagonal pivots suit it best. Its slow solve is not counted.
    return trialOf(input, () => {
      const factors = math.slu(a, 1, 0.001);
      return () => claim(firstColumn(math.lusolve(factors, ones).valueOf()), ones);
    });
  }
  return prepare(job, (rows) => math.matrix(rows), {
    multiply(a, b) {
      const c = math.multiply(a, b);
      return () => claim(firstColumn(b.toArray()), firstColumn(c.toArray()));
    },
    expm(a) {
      const e = math.expm(a);
      return () => ({ exponential: Float64Array.from(firstColumn(e.toArray())) });
    },
    lu(a) {
      const factors = math.lup(a);
      return () => claim(firstColumn(math.lusolve(factors, ones).valueOf()), ones);
    },
  });
}
