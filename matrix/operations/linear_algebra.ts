/** The one interface that `reference` and every `Grid` implement. */

import type { MatrixLike } from "../host.ts";
import type { Matrix } from "../matrix.ts";
import type { Scalar } from "../types.ts";
import {
  type AddOptions,
  arrangeSignatures,
  type ConjugateOptions,
  type SliceOptions,
} from "./arrange.ts";
import {
  basicSignatures,
  type MultiplyOptions,
  type NormKind,
  type SingularNormKind,
} from "./basic.ts";
import { type EigshOptions, type EigsOptions, type FewOptions, fewSignatures } from "./few.ts";
import { functionSignatures, type RankOptions } from "./functions.ts";
import { type IterativeOptions, iterativeSignatures, type IterativeSolution } from "./iterative.ts";
import {
  type Eigensystem,
  type EigOptions,
  type EigResult,
  type HessenbergForm,
  type LeftVectors,
  nonsymmetricSignatures,
  type Region,
  type SchurForm,
  type SpectralSplit,
  type SplitOptions,
  type VectorOptions,
} from "./nonsymmetric.ts";
import type { LinearOperator } from "./operator.ts";
import {
  type LeastSquaresOptions,
  type LeastSquaresSolution,
  orthogonalSignatures,
  type QRFactorization,
  type QROptions,
} from "./orthogonal.ts";
import type { WithVectors } from "./results.ts";
import type { CallOptions, Signature } from "./signature.ts";
import { type SVD, type SVDOptions, svdSignatures } from "./svd.ts";
import {
  type EighOptions,
  type HermitianEigensystem,
  symmetricSignatures,
  type Tridiagonalization,
  type TridiagonalizeOptions,
} from "./symmetric.ts";
import {
  type BoundedSolution,
  type CholeskyFactorization,
  type CholeskyOptions,
  type LogDeterminant,
  type LUFactorization,
  type LUOptions,
  type RcondOptions,
  type SolveOptions,
  type SparseMethods,
  systemSignatures,
} from "./systems.ts";

/** The operations in their plainest form: each returns at once. */
export interface Operations {
  /** op(A)·op(B) (gemm). */
  multiply(a: MatrixLike, b: MatrixLike, options?: MultiplyOptions): Matrix;
  /** A norm of A (lange). Default: `frobenius`. */
  norm(a: MatrixLike, kind?: NormKind | SingularNormKind, options?: CallOptions): number;
  /** Solves op(A)·X = B (gesv, posv, trtrs, gbsv, pbsv). */
  solve(a: MatrixLike, b: MatrixLike, options?: SolveOptions): Matrix;
  /** Solves with equilibration and refinement, and bounds the error (gesvx, posvx). */
  solveWithBounds(a: MatrixLike, b: MatrixLike, options?: SolveOptions): BoundedSolution;
  /** A⁻¹ (getri). */
  inverse(a: MatrixLike, options?: CallOptions): Matrix;
  /** Estimates 1 / (‖A‖·‖A⁻¹‖) (gecon, pocon, trcon). */
  rcond(a: MatrixLike, options?: RcondOptions): number;
  /** Factors P·A = L·U with partial pivoting (getrf). A zero pivot is an error. */
  lu(a: MatrixLike, options?: LUOptions): LUFactorization;
  /** Factors a positive definite A = L·Lᴴ (potrf). */
  cholesky(a: MatrixLike, options?: CholeskyOptions): CholeskyFactorization;
  /** Factors A·P = Q·R (geqrf, geqp3). */
  qr(a: MatrixLike, options?: QROptions): QRFactorization;
  /** The X of least norm that minimizes ‖A·X − B‖, for any shape and rank (gelsy). */
  leastSquares(a: MatrixLike, b: MatrixLike, options?: LeastSquaresOptions): LeastSquaresSolution;
  /** Reduces a Hermitian matrix to real tridiagonal form (sytrd, hetrd). */
  tridiagonalize(a: MatrixLike, options?: TridiagonalizeOptions): Tridiagonalization;
  /** Solves a standard or generalized Hermitian eigenproblem (syevd, syevx, sygvx). */
  eigh(a: MatrixLike, options?: EighOptions): HermitianEigensystem;
  /** The singular value decomposition (gesdd). */
  svd(a: MatrixLike, options?: SVDOptions): SVD;
  /** Reduces a square matrix to upper Hessenberg form (gehrd). */
  hessenberg(a: MatrixLike, options?: VectorOptions): HessenbergForm;
  /** The Schur form (gees). */
  schur(a: MatrixLike, options?: CallOptions): SchurForm;
  /** Eigenvalues and eigenvectors (geev). */
  eig(a: MatrixLike, options?: EigOptions): Eigensystem & LeftVectors;
  /** The matrix sign function. */
  sign(a: MatrixLike, options?: CallOptions): Matrix;
  /** Separates the eigenvalues inside a region from the others, by a unitary similarity. */
  splitSpectrum(a: MatrixLike, region: Region, options?: SplitOptions): SpectralSplit;
  /** Solves A·x = b by a preconditioned Krylov method. */
  solveIterative(
    a: MatrixLike | LinearOperator,
    b: MatrixLike,
    options?: IterativeOptions,
  ): IterativeSolution;
  /** A few eigenpairs of a large Hermitian matrix or pencil, in ascending order. */
  eigsh(a: MatrixLike | LinearOperator, options?: EigshOptions): HermitianEigensystem;
  /** A few eigenpairs of a large matrix. */
  eigs(a: MatrixLike | LinearOperator, options?: EigsOptions): Eigensystem;
  /** The largest singular triplets of a large matrix, in descending order. */
  svds(a: MatrixLike | LinearOperator, options?: FewOptions): SVD;
  /** α·A + β·B (geadd). */
  add(a: MatrixLike, b: MatrixLike, options?: AddOptions): Matrix;
  /** Aᵀ, or Aᴴ (tran). */
  transpose(a: MatrixLike, options?: ConjugateOptions): Matrix;
  /** A copy of a block of A (lacpy). */
  slice(a: MatrixLike, options?: SliceOptions): Matrix;
  /** The determinant, which is 0 for a singular matrix. It may overflow: see `logDeterminant`. */
  det(a: MatrixLike, options?: CallOptions): Scalar;
  /** The determinant as sign · exp(log). They are 0 and −Infinity for a singular matrix. */
  logDeterminant(a: MatrixLike, options?: CallOptions): LogDeterminant;
  /** The number of singular values that do not count as zero. */
  matrixRank(a: MatrixLike, options?: RankOptions): number;
  /** The largest singular value over the smallest: the condition number in the 2-norm. */
  cond(a: MatrixLike, options?: CallOptions): number;
  /** The Moore-Penrose pseudoinverse. */
  pinv(a: MatrixLike, options?: RankOptions): Matrix;
  /** Orthonormal columns that span the x with A·x = 0. */
  nullSpace(a: MatrixLike, options?: RankOptions): Matrix;
  /** Aᵏ, for any whole k. */
  power(a: MatrixLike, k: number, options?: CallOptions): Matrix;
  /** The matrix exponential. */
  expm(a: MatrixLike, options?: CallOptions): Matrix;
  /** The principal square root. That of a real A is real unless an eigenvalue is negative. */
  sqrtm(a: MatrixLike, options?: CallOptions): Matrix;
  /** The principal logarithm. That of a real A is real unless an eigenvalue is negative. */
  logm(a: MatrixLike, options?: CallOptions): Matrix;
  /** Solves A·X + X·B = C (trsyl). */
  solveSylvester(a: MatrixLike, b: MatrixLike, c: MatrixLike, options?: CallOptions): Matrix;
}

/** A value or a promise of it: `await` serves both. */
export type Awaitable<T> = T | Promise<T>;

/** `T` with methods that may return promises, as may the methods of a factorization they return. */
export type MaybeAsync<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => infer R
    ? (...args: A) => Awaitable<R extends { solve: unknown } ? MaybeAsync<R> : R>
    : T[K];
};

/** The operations of any implementation, whether it returns at once or by promise. */
export interface LinearAlgebra extends MaybeAsync<Operations> {
  /** Reduces a Hermitian matrix to real tridiagonal form (sytrd, hetrd). */
  tridiagonalize<V extends boolean = true>(
    a: MatrixLike,
    options?: TridiagonalizeOptions & { vectors?: V },
  ): Awaitable<WithVectors<Tridiagonalization, V>>;
  /** Solves a standard or generalized Hermitian eigenproblem (syevd, syevx, sygvx). */
  eigh<V extends boolean = true>(
    a: MatrixLike,
    options?: EighOptions & { vectors?: V },
  ): Awaitable<WithVectors<HermitianEigensystem, V>>;
  /** The singular value decomposition (gesdd). */
  svd<V extends SVDOptions["vectors"] = "thin">(
    a: MatrixLike,
    options?: SVDOptions & { vectors?: V },
  ): Awaitable<WithVectors<SVD, V>>;
  /** Reduces a square matrix to upper Hessenberg form (gehrd). */
  hessenberg<V extends boolean = true>(
    a: MatrixLike,
    options?: VectorOptions & { vectors?: V },
  ): Awaitable<WithVectors<HessenbergForm, V>>;
  /** Eigenvalues and eigenvectors (geev). */
  eig<V extends boolean = true, L extends boolean = false>(
    a: MatrixLike,
    options?: EigOptions & { vectors?: V; left?: L },
  ): Awaitable<EigResult<Matrix, V, L>>;
  /** A few eigenpairs of a large Hermitian matrix or pencil, in ascending order. */
  eigsh<V extends boolean = true>(
    a: MatrixLike | LinearOperator,
    options?: EigshOptions & { vectors?: V },
  ): Awaitable<WithVectors<HermitianEigensystem, V>>;
  /** A few eigenpairs of a large matrix. */
  eigs<V extends boolean = true>(
    a: MatrixLike | LinearOperator,
    options?: EigsOptions & { vectors?: V },
  ): Awaitable<WithVectors<Eigensystem, V>>;
  /** The largest singular triplets of a large matrix, in descending order. */
  svds<V extends boolean = true>(
    a: MatrixLike | LinearOperator,
    options?: FewOptions & { vectors?: V },
  ): Awaitable<WithVectors<SVD, V>>;
}

/** Some of the operations, as the harness takes them. It checks at run time that vectors are there. */
export type Implementation = {
  [K in keyof Operations]?: Operations[K] extends (...args: infer A) => infer R
    ? R extends SparseMethods<unknown>
      ? (...args: A) => Awaitable<MaybeAsync<Omit<R, keyof SparseMethods<R>>>>
    : MaybeAsync<Operations>[K]
    : never;
};

/** The name of an operation. */
export type OperationName = keyof Operations;

/** The arguments of each operation. */
export const signatures: Readonly<Record<OperationName, Signature>> = {
  ...basicSignatures,
  ...systemSignatures,
  ...orthogonalSignatures,
  ...symmetricSignatures,
  ...svdSignatures,
  ...nonsymmetricSignatures,
  ...iterativeSignatures,
  ...fewSignatures,
  ...arrangeSignatures,
  ...functionSignatures,
};
