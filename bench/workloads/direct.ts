/** Sparse direct solves, with the ordering. Here n is the number of rows, rounded to fill the mesh. */

import { type Input, ones } from "./input.ts";
import { solvesOnes, type Workload, workload } from "./workload.ts";

const STENCILS = {
  poisson: { method: "cholesky", weights: [-1, 2, -1] },
  convection: { method: "lu", weights: [-1.2, 2, -0.8] },
} as const;

function onMesh(name: keyof typeof STENCILS, axes: 2 | 3, side: number): Workload {
  const { method, weights } = STENCILS[name];
  return workload({
    name: `${name}-${axes}d`,
    size: side ** axes,
    sweepSize: axes === 2 ? 40_000 : 8000,
    inPlace: false,
    inputs(n): Input[] {
      const side = Math.round(n ** (1 / axes)), rows = side ** axes;
      return [{ kind: "stencil", rows, cols: rows, side, axes, weights }, ones(rows)];
    },
    async run(on, [a, b]) {
      const factors = await on[method](a);
      return { factors, x: await factors.solve(b), entries: factors.plan?.entries };
    },
    evidence: ({ x }) => solvesOnes(x),
  });
}

/** The workloads of this family. */
export const direct: Workload[] = [
  onMesh("poisson", 2, 700),
  onMesh("poisson", 3, 50),
  onMesh("convection", 2, 700),
  onMesh("convection", 3, 40),
];
