/** What an ordinary call costs: `linalg`, host matrices, and a grid that sizes itself. */

import { gridShapes, type Job } from "../contestants/trial.ts";
import { CORES } from "../machine.ts";
import { type Comparison, type Entrant, entrant, measures } from "../timing/comparison.ts";

const { speed, time } = measures;
const ONE: Job["shape"] = [1, 1];
const ALL = gridShapes(CORES).findLast(([rows, cols]) => rows <= cols);

function onGrid(label: string, workload: string, job: Partial<Job>): Entrant {
  return { ...entrant("Cyclade", workload, job), label };
}

function small(workload: string, n: number): Comparison[] {
  const job = { n, batch: n <= 16 ? 200 : 10 }, ours = entrant("linalg", workload, job);
  const race = `${workload} ${n} on linalg`;
  const peers = n >= 16 ? ["ml-matrix", "numpy-ts"] as const : ["ml-matrix"] as const;
  const rows = peers.map((peer): Comparison => {
    const theirs = entrant(peer, workload, job);
    return { race, tag: "linalg", ours, theirs, measure: speed, target: { atLeast: 1 } };
  });
  if (workload !== "cholesky-solve") return rows;
  const grid = onGrid("default grid", workload, { ...job, fromHost: true });
  const target = { atMost: 3 };
  return [...rows, { race, tag: "linalg", ours: grid, theirs: ours, measure: time, target }];
}

/** Both rows are met if the better of one rank and all is. */
function sized(workload: string, n: number): Comparison[] {
  const ours = onGrid("default grid", workload, { n });
  return Object.entries({ "one rank": ONE, "all ranks": ALL }).map(([label, shape]) => ({
    race: `${workload} ${n} sized`,
    tag: "sized",
    ours,
    theirs: onGrid(label, workload, { n, shape }),
    measure: speed,
    target: { atLeast: 0.87 },
  }));
}

function hostSolve(): Comparison[] {
  const job = { fromHost: true, median: 9 }, row = { race: "host", tag: "host", measure: speed };
  const ours = onGrid("Cyclade on Deno", "solve", job);
  const theirs = { ...entrant("LAPACK", "solve", job), label: "dgesv with its copy" };
  return [
    { ...row, ours, theirs, target: { atLeast: 1 } },
    { ...row, ours: entrant("Cyclade on Node", "solve", job), theirs, target: { atLeast: 0.9 } },
    { ...row, ours: entrant("first call", "solve", { fromHost: true }), theirs: ours },
  ];
}

/** Their rows of `bench:targets`. */
export const callComparisons: readonly Comparison[] = [
  ...["multiply", "solve", "cholesky-solve"].flatMap((name) =>
    [6, 16, 64, 128].flatMap((n) => small(name, n))
  ),
  ...hostSolve(),
  ...["multiply", "lu", "cholesky", "qr", "eigh", "svd", "eig"].flatMap((name) =>
    [32, 200, 800].flatMap((n) => sized(name, n))
  ),
  ...["tridiagonal", "gmres"].flatMap((name) => [32, 8000].flatMap((n) => sized(name, n))),
  {
    race: "busy",
    tag: "busy",
    ours: onGrid("default grid", "eigh", { busy: true }),
    theirs: onGrid("one rank", "eigh", { busy: true, shape: ONE }),
    measure: speed,
    target: { atLeast: 0.67 },
  },
];
