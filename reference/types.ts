/**
 * The type of `reference`. Its type parameters repeat those of a grid exactly, since otherwise a
 * value that may be either, as in `for (const on of [reference, grid])`, could not be called.
 */

import type { MatrixLike } from "../matrix/host.ts";
import type { Matrix } from "../matrix/matrix.ts";
import type * as op from "../matrix/operations/mod.ts";
import type { Input } from "../matrix/operations/mod.ts";
import type { Scalar } from "../matrix/types.ts";

/** An argument of type `A` that is not distributed. */
export type OnHost<A> = Extract<A, MatrixLike | op.LinearOperator>;

/** A factorization whose solutions are real if the matrix `A` and the right-hand side are. */
export interface ReferenceSolver<A> extends op.Resident {
  /** Solves op(A)·X = B. */
  solve<B extends Input>(b: OnHost<B>, options?: op.TransposeOptions): op.HostOutput<A | B>;
}

/** A QR factorization of a matrix of type `A`. */
export interface ReferenceQR<A> extends op.QRFactorization<op.HostOutput<A>>, op.Resident {
  /** Multiplies `c` by the full m×m Q, without forming it. */
  apply<C extends Input>(c: OnHost<C>, options?: op.ApplyQOptions): op.HostOutput<A | C>;
  /** Minimizes ‖A·X − B‖ for A of full rank. */
  solve<B extends Input>(b: OnHost<B>, options?: op.CallOptions): op.HostOutput<A | B>;
}

/** `Operations`, with results that are typed as sharply as the arguments allow. */
export interface Reference extends op.Operations {
  /** op(A)·op(B) (gemm). */
  multiply<A extends Input, B extends Input>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.MultiplyOptions,
  ): op.HostOutput<A | B>;
  /** Solves op(A)·X = B (gesv, posv, trtrs, gbsv, pbsv). */
  solve<A extends Input, B extends Input>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.SolveOptions,
  ): op.HostOutput<A | B>;
  /** Solves with equilibration and refinement, and bounds the error (gesvx, posvx). */
  solveWithBounds<A extends Input, B extends Input>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.SolveOptions,
  ): op.BoundedSolution<op.HostOutput<A | B>>;
  /** A⁻¹ (getri). */
  inverse<A extends Input>(a: OnHost<A>, options?: op.CallOptions): op.HostOutput<A>;
  /** Factors P·A = L·U with partial pivoting (getrf). A zero pivot is an error. */
  lu<A extends Input>(
    a: OnHost<A>,
    options?: op.LUOptions,
  ): ReferenceSolver<A> & op.LUFactorization<op.HostOutput<A>>;
  /** Factors a positive definite A = L·Lᴴ (potrf). */
  cholesky<A extends Input>(
    a: OnHost<A>,
    options?: op.CholeskyOptions,
  ): ReferenceSolver<A> & op.CholeskyFactorization<op.HostOutput<A>>;
  /** Factors A·P = Q·R (geqrf, geqp3). */
  qr<A extends Input>(a: OnHost<A>, options?: op.QROptions): ReferenceQR<A>;
  /** The X of least norm that minimizes ‖A·X − B‖, for any shape and rank (gelsy). */
  leastSquares<A extends Input, B extends Input>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.LeastSquaresOptions,
  ): op.LeastSquaresSolution<op.HostOutput<A | B>>;
  /** Reduces a Hermitian matrix to real tridiagonal form (sytrd, hetrd). */
  tridiagonalize<A extends Input, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.TridiagonalizeOptions & { vectors?: V },
  ): op.WithVectors<op.Tridiagonalization<op.HostOutput<A>>, V>;
  /** Solves a standard or generalized Hermitian eigenproblem (syevd, syevx, sygvx). */
  eigh<A extends Input, B extends Input = A, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.EighOptions<OnHost<B>> & { vectors?: V },
  ): op.WithVectors<op.HermitianEigensystem<op.HostOutput<A | B>>, V>;
  /** The singular value decomposition (gesdd). */
  svd<A extends Input, V extends op.SVDOptions["vectors"] = "thin">(
    a: OnHost<A>,
    options?: op.SVDOptions & { vectors?: V },
  ): op.WithVectors<op.SVD<op.HostOutput<A>>, V>;
  /** Reduces a square matrix to upper Hessenberg form (gehrd). */
  hessenberg<A extends Input, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.VectorOptions & { vectors?: V },
  ): op.WithVectors<op.HessenbergForm<op.HostOutput<A>>, V>;
  /** The Schur form (gees). */
  schur<A extends Input>(a: OnHost<A>, options?: op.CallOptions): op.SchurForm<op.HostOutput<A>>;
  /** Eigenvalues and eigenvectors (geev). The vectors of a real matrix may be complex. */
  eig<A extends Input, V extends boolean = true, L extends boolean = false>(
    a: OnHost<A>,
    options?: op.EigOptions & { vectors?: V; left?: L },
  ): op.EigResult<Matrix, V, L>;
  /** The matrix sign function. */
  sign<A extends Input>(a: OnHost<A>, options?: op.CallOptions): op.HostOutput<A>;
  /** Separates the eigenvalues inside a region from the others, by a unitary similarity. */
  splitSpectrum<A extends Input>(
    a: OnHost<A>,
    region: op.Region,
    options?: op.SplitOptions,
  ): op.SpectralSplit<Matrix>;
  /** Solves A·x = b by a preconditioned Krylov method. */
  solveIterative<A extends Input | op.LinearOperator, B extends Input, X extends Input = B>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.IterativeOptions<OnHost<X>>,
  ): op.IterativeSolution<op.HostOutput<A | B | X>>;
  /** A few eigenpairs of a large Hermitian matrix or pencil, in ascending order. */
  eigsh<A extends Input | op.LinearOperator, B extends Input = never, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.EigshOptions<OnHost<B>> & { vectors?: V },
  ): op.WithVectors<op.HermitianEigensystem<op.HostOutput<A | B>>, V>;
  /** A few eigenpairs of a large matrix. */
  eigs<A extends Input | op.LinearOperator, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.EigsOptions & { vectors?: V },
  ): op.WithVectors<op.Eigensystem<Matrix>, V>;
  /** The largest singular triplets of a large matrix, in descending order. */
  svds<A extends Input | op.LinearOperator, V extends boolean = true>(
    a: OnHost<A>,
    options?: op.FewOptions & { vectors?: V },
  ): op.WithVectors<op.SVD<op.HostOutput<A>>, V>;
  /** α·A + β·B (geadd). */
  add<A extends Input, B extends Input, S extends Scalar = number>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.AddOptions<S>,
  ): op.HostOutput<A | B | S[]>;
  /** Aᵀ, or Aᴴ (tran). */
  transpose<A extends Input>(a: OnHost<A>, options?: op.ConjugateOptions): op.HostOutput<A>;
  /** A copy of a block of A (lacpy). */
  slice<A extends Input>(a: OnHost<A>, options?: op.SliceOptions): op.HostOutput<A>;
  /** The determinant, which is 0 for a singular matrix. It may overflow: see `logDeterminant`. */
  det<A extends Input>(a: OnHost<A>, options?: op.CallOptions): op.ScalarOutput<A>;
  /** The determinant as sign · exp(log). They are 0 and −Infinity for a singular matrix. */
  logDeterminant<A extends Input>(
    a: OnHost<A>,
    options?: op.CallOptions,
  ): op.LogDeterminant & { sign: op.ScalarOutput<A> };
  /** The Moore-Penrose pseudoinverse. */
  pinv<A extends Input>(a: OnHost<A>, options?: op.RankOptions): op.HostOutput<A>;
  /** Orthonormal columns that span the x with A·x = 0. */
  nullSpace<A extends Input>(a: OnHost<A>, options?: op.RankOptions): op.HostOutput<A>;
  /** Aᵏ, for any whole k. */
  power<A extends Input>(a: OnHost<A>, k: number, options?: op.CallOptions): op.HostOutput<A>;
  /** The matrix exponential. */
  expm<A extends Input>(a: OnHost<A>, options?: op.CallOptions): op.HostOutput<A>;
  /** The principal square root. That of a real A is real unless an eigenvalue is negative. */
  sqrtm<A extends Input>(a: OnHost<A>, options?: op.CallOptions): Matrix;
  /** The principal logarithm. That of a real A is real unless an eigenvalue is negative. */
  logm<A extends Input>(a: OnHost<A>, options?: op.CallOptions): Matrix;
  /** Solves A·X + X·B = C (trsyl). */
  solveSylvester<A extends Input, B extends Input, C extends Input>(
    a: OnHost<A>,
    b: OnHost<B>,
    c: OnHost<C>,
    options?: op.CallOptions,
  ): op.HostOutput<A | B | C>;
}
