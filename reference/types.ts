/**
 * The type of `reference`. Its type parameters repeat those of a grid exactly, since otherwise a
 * value that may be either, as in `for (const on of [reference, grid])`, could not be called.
 */

import type { MatrixLike } from "../matrix/host.ts";
import type { Matrix } from "../matrix/matrix.ts";
import type * as op from "../matrix/operations/mod.ts";
import type { Input } from "../matrix/operations/mod.ts";

/** An argument of type `A` that is not distributed. */
export type OnHost<A> = Extract<A, MatrixLike>;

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
  solveIterative<A extends Input, B extends Input, X extends Input = B>(
    a: OnHost<A>,
    b: OnHost<B>,
    options?: op.IterativeOptions<OnHost<X>>,
  ): op.IterativeSolution<op.HostOutput<A | B | X>>;
}
