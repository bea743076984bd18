/** `solveIterative`: the Krylov solvers on a stored matrix or an operator, as the driver calls them. */

import type {
  IterativeOptions,
  IterativeSolution,
  StopReason,
} from "../../matrix/operations/iterative.ts";
import type { CallerOperator } from "../comm/rank.ts";
import type { StoredDense } from "../layout/dense.ts";
import { copy } from "../layout/redistribute.ts";
import { asSparse } from "../layout/sparse/convert.ts";
import type { StoredSparse } from "../layout/sparse/stored.ts";
import type { Stored } from "../layout/stored.ts";
import type { OwnedView } from "../layout/view.ts";
import { IncompleteLU } from "./ilu/preconditioner.ts";
import { Jacobi } from "./jacobi.ts";
import * as solvers from "./krylov/solvers.ts";
import { allocateVectors, type Apply, mapOf } from "./linear_map.ts";

type Options = IterativeOptions<StoredDense, CallerOperator>;

interface Preconditioner extends Disposable {
  readonly solve: Apply;
  readonly modifiedPivots: number;
}

function preconditionerOf(
  a: StoredSparse | undefined,
  options: Options,
): Preconditioner | undefined {
  const { preconditioner = "none", method } = options;
  if (preconditioner === "none") return undefined;
  if (preconditioner === "jacobi") return new Jacobi(a!);
  const chosen = preconditioner === "ilu" ? { kind: preconditioner } : preconditioner;
  if (chosen.kind === "operator") {
    return { solve: mapOf(chosen).multiply, modifiedPivots: 0, [Symbol.dispose](): void {} };
  }
  const { kind: _, ...settings } = chosen;
  return new IncompleteLU(a!, { ...settings, symmetric: method === "cg" });
}

export function solveIterative(
  matrix: Stored | CallerOperator,
  b: StoredDense,
  options: Options,
): IterativeSolution<OwnedView> {
  const { rank } = matrix, { method = "gmres", tolerance, maxIterations, restart, x0 } = options;
  using a = matrix.kind === "operator" ? undefined : asSparse(matrix);
  using m = preconditionerOf(a, options);
  const { dtype, rowAxis, multiply } = mapOf(a ?? matrix as CallerOperator);
  using right = allocateVectors(dtype, rowAxis, 1);
  using x = allocateVectors(dtype, rowAxis, 1);
  copy(b.view, right);
  if (x0) copy(x0.view, x);
  else rank.blas.fill(0, x.local);

  const settings = { tolerance, maxIterations, restart, preconditioned: m !== undefined };
  const solver = solvers[method](rank, right.local, x.local, settings);
  let next = solver.next();
  for (; !next.done; next = solver.next()) {
    const request = next.value;
    if (request.task === "multiply") multiply(request.u, request.v);
    else if (request.task === "precondition") m!.solve(request.u, request.v);
    else if (request.task === "iteration" && options.onIteration) {
      const { iteration, residualNorm } = request;
      rank.notify("onIteration", { iteration, residualNorm });
    }
  }
  const { converged, iterations, residualNorm, history } = next.value;
  const reason = next.value.reason as StopReason;
  const modifiedPivots = rank.all.sumOf(m?.modifiedPivots ?? 0);
  return { x: x.share(), converged, reason, iterations, residualNorm, history, modifiedPivots };
}
