/** Which module serves which operation in which storage. A module is loaded on first use. */

import type { OperationName } from "../../matrix/operations/linear_algebra.ts";
import type { StorageKind } from "../../matrix/types.ts";
import type { Storage } from "../layout/stored.ts";

/**
 * A module that exports one function for each of `operations`, under the operation's name.
 *
 * The function takes the signature's operands as `Stored` matrices of one element type, all finite,
 * and then the options, which include any matrix options. It only borrows them: `take()` gives a
 * matrix that it may change. It returns plain data, an `OwnedView` or a `Stored` matrix, or a plain
 * object of those, and gives up its hold on them. A factorization is a `Disposable` whose methods
 * follow the same rules, and whose public fields are sent to the caller.
 *
 * After a failed call the driver frees all that the call allocated, so nothing that outlives the
 * call, such as an operand or a factorization, may cache heap memory lazily.
 */
export interface Route {
  readonly operations: readonly OperationName[];
  /**
   * The route is tried if an operand has one of these kinds; operands of other kinds are made
   * dense. Returning `undefined` leaves the call to the route that lists `dense`.
   */
  readonly storage: readonly StorageKind[];
  load(): Promise<object>;
}

/** Every route. */
export const ROUTES: readonly Route[] = [
  // Products, sums and parts
  {
    operations: ["multiply", "add", "transpose", "slice"],
    storage: ["dense"],
    load: () => import("../blas/commands.ts"),
  },
  // Dense and packed systems
  {
    operations: [
      "lu",
      "cholesky",
      "qr",
      "solve",
      "solveWithBounds",
      "leastSquares",
      "inverse",
      "rcond",
      "det",
      "logDeterminant",
    ],
    storage: ["dense"],
    load: () => import("../dense/commands.ts"),
  },
  {
    operations: ["multiply", "cholesky", "solve", "solveWithBounds", "rcond"],
    storage: ["packed"],
    load: () => import("../dense/packed_commands.ts"),
  },
  // Band systems
  {
    operations: [
      "multiply",
      "norm",
      "solve",
      "solveWithBounds",
      "inverse",
      "rcond",
      "lu",
      "cholesky",
      "det",
      "logDeterminant",
    ],
    storage: ["band"],
    load: () => import("../band/commands.ts"),
  },
  // Hermitian eigenproblems and the SVD
  {
    operations: ["tridiagonalize", "eigh"],
    storage: ["dense", "packed", "band"],
    load: () => import("../eigen/symmetric/commands.ts"),
  },
  { operations: ["svd"], storage: ["dense"], load: () => import("../eigen/svd/commands.ts") },

  // General eigenproblems
  {
    operations: ["hessenberg", "schur", "eig"],
    storage: ["dense"],
    load: () => import("../eigen/nonsymmetric/commands.ts"),
  },
  {
    operations: ["sign", "splitSpectrum"],
    storage: ["dense"],
    load: () => import("../eigen/split/commands.ts"),
  },
  // Norms, what follows from the singular values, and functions of a matrix
  {
    operations: ["norm", "matrixRank", "cond", "pinv", "nullSpace"],
    storage: ["dense"],
    load: () => import("../functions/singular.ts"),
  },
  {
    operations: ["power", "expm", "sqrtm", "logm", "solveSylvester"],
    storage: ["dense"],
    load: () => import("../functions/commands.ts"),
  },
  // Sparse systems
  {
    operations: [
      "solve",
      "solveWithBounds",
      "inverse",
      "rcond",
      "lu",
      "cholesky",
      "det",
      "logDeterminant",
    ],
    storage: ["sparse"],
    load: () => import("../sparse/direct/commands.ts"),
  },
  {
    operations: ["multiply", "norm"],
    storage: ["sparse"],
    load: () => import("../sparse/commands.ts"),
  },
  {
    operations: ["solveIterative"],
    storage: ["dense", "band", "sparse"],
    load: () => import("../sparse/solve.ts"),
  },
  {
    operations: ["eigsh", "eigs", "svds"],
    storage: ["dense", "band", "sparse"],
    load: () => import("../sparse/eigen/commands.ts"),
  },
];

/** The module that implements each kind of storage. */
export const STORAGE: Partial<Record<StorageKind, () => Promise<{ storage: Storage }>>> = {
  dense: () => import("../layout/dense.ts"),
  packed: () => import("../layout/packed.ts"),

  // band
  band: () => import("../layout/band.ts"),
  // sparse
  sparse: () => import("../layout/sparse/stored.ts"),
};
