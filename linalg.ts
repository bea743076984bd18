/**
 * Every operation as a plain function. It runs at once on the calling thread, by the algorithms and
 * kernels of one rank of a grid. There is nothing to start, await or free.
 *
 * ```ts
 * import { eigh, solve } from "./linalg.ts";
 *
 * console.log(solve([[4, 1], [1, 3]], [1, 2]), eigh([[2, 1], [1, 2]]).values);
 * ```
 *
 * @module
 */

// Each function names its own routines, and is marked pure, so that a bundler can drop the others.
import * as band from "./distributed/band/commands.ts";
import * as blas from "./distributed/blas/commands.ts";
import * as dense from "./distributed/dense/commands.ts";
import * as packed from "./distributed/dense/packed_commands.ts";
import { plain } from "./distributed/driver/local/plain.ts";
import * as shortcuts from "./distributed/driver/local/shortcuts.ts";
import * as general from "./distributed/eigen/nonsymmetric/commands.ts";
import * as split from "./distributed/eigen/split/commands.ts";
import * as singular from "./distributed/eigen/svd/commands.ts";
import * as symmetric from "./distributed/eigen/symmetric/commands.ts";
import * as functions from "./distributed/functions/commands.ts";
import * as ranks from "./distributed/functions/singular.ts";
import * as sparse from "./distributed/sparse/commands.ts";
import * as direct from "./distributed/sparse/direct/commands.ts";
import * as few from "./distributed/sparse/eigen/commands.ts";
import * as krylov from "./distributed/sparse/solve.ts";
import type { Reference as Typed } from "./reference/types.ts";

export type * from "./reference/types.ts";
export { BandMatrix, type Bandwidths } from "./matrix/band.ts";
export { type IndexLists, Matrix, type RandomOptions } from "./matrix/matrix.ts";
export { PackedMatrix } from "./matrix/packed.ts";
export { type CompressedRows, SparseMatrix } from "./matrix/sparse.ts";
export type { BaseMatrix, Visitor } from "./matrix/base.ts";
export type { MathjsMatrix, MlMatrix } from "./matrix/foreign.ts";
export type { HostMatrix, MatrixLike, RealInput } from "./matrix/host.ts";
export type { JSONNumber, MatrixJSON, SparseMatrixJSON } from "./matrix/json.ts";
export type { Range, SliceRanges } from "./matrix/ranges.ts";
export type { ScalarOf } from "./matrix/scalars.ts";
export type { TripletOptions, Triplets } from "./matrix/triplets.ts";
export type {
  Complex,
  DType,
  Entry,
  Scalar,
  Shape,
  Side,
  StorageKind,
  Transpose,
  Triangle,
} from "./matrix/types.ts";
export type * from "./matrix/operations/mod.ts";
export {
  ArgumentError,
  ConvergenceError,
  CycladeError,
  type ErrorDetails,
  FormatError,
  GridError,
  NotPositiveDefiniteError,
  OutOfMemoryError,
  SingularMatrixError,
} from "./matrix/errors.ts";

/** op(A)·op(B). */
export const multiply: Typed["multiply"] = /* @__PURE__ */ plain("multiply", {
  dense: blas.multiply,
  packed: packed.multiply,
  band: band.multiply,
  sparse: sparse.multiply,
}, shortcuts.multiply);

/** A norm of A. */
export const norm: Typed["norm"] = /* @__PURE__ */ plain("norm", {
  dense: ranks.norm,
  band: band.norm,
  sparse: sparse.norm,
});

/** Solves op(A)·X = B. */
export const solve: Typed["solve"] = /* @__PURE__ */ plain("solve", {
  dense: dense.solve,
  packed: packed.solve,
  band: band.solve,
  sparse: direct.solve,
}, shortcuts.solve);

/** Solves with equilibration and refinement, and bounds the error. */
export const solveWithBounds: Typed["solveWithBounds"] = /* @__PURE__ */ plain("solveWithBounds", {
  dense: dense.solveWithBounds,
  packed: packed.solveWithBounds,
  band: band.solveWithBounds,
  sparse: direct.solveWithBounds,
});

/** A⁻¹. */
export const inverse: Typed["inverse"] = /* @__PURE__ */ plain("inverse", {
  dense: dense.inverse,
  band: band.inverse,
  sparse: direct.inverse,
});

/** Estimates 1 / (‖A‖·‖A⁻¹‖), which is 0 for a singular matrix. */
export const rcond: Typed["rcond"] = /* @__PURE__ */ plain("rcond", {
  dense: dense.rcond,
  packed: packed.rcond,
  band: band.rcond,
  sparse: direct.rcond,
});

/** Factors P·A = L·U with partial pivoting. */
export const lu: Typed["lu"] = /* @__PURE__ */ plain(
  "lu",
  { dense: dense.lu, band: band.lu, sparse: direct.lu },
  shortcuts.lu,
);

/** Factors a positive definite A = L·Lᴴ. */
export const cholesky: Typed["cholesky"] = /* @__PURE__ */ plain("cholesky", {
  dense: dense.cholesky,
  packed: packed.cholesky,
  band: band.cholesky,
  sparse: direct.cholesky,
}, shortcuts.cholesky);

/** Factors A·P = Q·R. */
export const qr: Typed["qr"] = /* @__PURE__ */ plain("qr", { dense: dense.qr });

/** The X of least norm that minimizes ‖A·X − B‖, for any shape and rank. */
export const leastSquares: Typed["leastSquares"] = /* @__PURE__ */ plain("leastSquares", {
  dense: dense.leastSquares,
});

/** Reduces a Hermitian matrix to real tridiagonal form. */
export const tridiagonalize: Typed["tridiagonalize"] = /* @__PURE__ */ plain("tridiagonalize", {
  dense: symmetric.tridiagonalize,
  packed: symmetric.tridiagonalize,
  band: symmetric.tridiagonalize,
});

/** Solves a standard or generalized Hermitian eigenproblem. */
export const eigh: Typed["eigh"] = /* @__PURE__ */ plain("eigh", {
  dense: symmetric.eigh,
  packed: symmetric.eigh,
  band: symmetric.eigh,
});

/** The singular value decomposition. */
export const svd: Typed["svd"] = /* @__PURE__ */ plain("svd", { dense: singular.svd });

/** Reduces a square matrix to upper Hessenberg form. */
export const hessenberg: Typed["hessenberg"] = /* @__PURE__ */ plain("hessenberg", {
  dense: general.hessenberg,
});

/** The Schur form. */
export const schur: Typed["schur"] = /* @__PURE__ */ plain("schur", { dense: general.schur });

/** Eigenvalues and eigenvectors. Those of a real matrix may be complex. */
export const eig: Typed["eig"] = /* @__PURE__ */ plain("eig", { dense: general.eig });

/** The matrix sign function. */
export const sign: Typed["sign"] = /* @__PURE__ */ plain("sign", { dense: split.sign });

/** Separates the eigenvalues inside a region from the others, by a unitary similarity. */
export const splitSpectrum: Typed["splitSpectrum"] = /* @__PURE__ */ plain("splitSpectrum", {
  dense: split.splitSpectrum,
});

/** Solves A·x = b by a preconditioned Krylov method. */
export const solveIterative: Typed["solveIterative"] = /* @__PURE__ */ plain("solveIterative", {
  dense: krylov.solveIterative,
  band: krylov.solveIterative,
  sparse: krylov.solveIterative,
});

/** α·A + β·B. */
export const add: Typed["add"] = /* @__PURE__ */ plain("add", { dense: blas.add });

/** Aᵀ, or Aᴴ. */
export const transpose: Typed["transpose"] = /* @__PURE__ */ plain("transpose", {
  dense: blas.transpose,
});

/** A copy of a block of A. */
export const slice: Typed["slice"] = /* @__PURE__ */ plain("slice", { dense: blas.slice });

/** The determinant, which is 0 for a singular matrix. It may overflow: see `logDeterminant`. */
export const det: Typed["det"] = /* @__PURE__ */ plain("det", {
  dense: dense.det,
  band: band.det,
  sparse: direct.det,
});

/** The determinant as sign · exp(log). They are 0 and −Infinity for a singular matrix. */
export const logDeterminant: Typed["logDeterminant"] = /* @__PURE__ */ plain("logDeterminant", {
  dense: dense.logDeterminant,
  band: band.logDeterminant,
  sparse: direct.logDeterminant,
});

/** The number of singular values that do not count as zero. */
export const matrixRank: Typed["matrixRank"] = /* @__PURE__ */ plain("matrixRank", {
  dense: ranks.matrixRank,
});

/** The largest singular value over the smallest: the condition number in the 2-norm. */
export const cond: Typed["cond"] = /* @__PURE__ */ plain("cond", { dense: ranks.cond });

/** The Moore-Penrose pseudoinverse. */
export const pinv: Typed["pinv"] = /* @__PURE__ */ plain("pinv", { dense: ranks.pinv });

/** Orthonormal columns that span the x with A·x = 0. */
export const nullSpace: Typed["nullSpace"] = /* @__PURE__ */ plain("nullSpace", {
  dense: ranks.nullSpace,
});

/** Aᵏ, for any whole k. */
export const power: Typed["power"] = /* @__PURE__ */ plain("power", { dense: functions.power });

/** The matrix exponential. */
export const expm: Typed["expm"] = /* @__PURE__ */ plain("expm", { dense: functions.expm });

/** The principal square root. That of a real A is real unless an eigenvalue is negative. */
export const sqrtm: Typed["sqrtm"] = /* @__PURE__ */ plain("sqrtm", { dense: functions.sqrtm });

/** The principal logarithm. That of a real A is real unless an eigenvalue is negative. */
export const logm: Typed["logm"] = /* @__PURE__ */ plain("logm", { dense: functions.logm });

/** Solves A·X + X·B = C. */
export const solveSylvester: Typed["solveSylvester"] = /* @__PURE__ */ plain("solveSylvester", {
  dense: functions.solveSylvester,
});

/** A few eigenpairs of a large Hermitian matrix or pencil, in ascending order. */
export const eigsh: Typed["eigsh"] = /* @__PURE__ */ plain("eigsh", {
  dense: few.eigsh,
  band: few.eigsh,
  sparse: few.eigsh,
});

/** A few eigenpairs of a large matrix. */
export const eigs: Typed["eigs"] = /* @__PURE__ */ plain("eigs", {
  dense: few.eigs,
  band: few.eigs,
  sparse: few.eigs,
});

/** The largest singular triplets of a large matrix, in descending order. */
export const svds: Typed["svds"] = /* @__PURE__ */ plain("svds", {
  dense: few.svds,
  band: few.svds,
  sparse: few.svds,
});
