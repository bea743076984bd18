/** The operations of a grid. Each only names its types: `call` does the work. */

import type { Matrix } from "../../matrix/matrix.ts";
import type * as op from "../../matrix/operations/mod.ts";
import type { Input } from "../../matrix/operations/mod.ts";
import type { Scalar } from "../../matrix/types.ts";
import type { GridCholesky, GridLU, GridQR, Output } from "./types.ts";

/** `LinearAlgebra` by promise, for matrices on the calling thread or on the ranks. */
export abstract class GridOperations implements op.LinearAlgebra {
  /** Runs the operation of that name. */
  protected abstract call<T>(operation: op.OperationName, ...args: unknown[]): Promise<T>;

  /** op(A)·op(B) (gemm). */
  multiply<A extends Input, B extends Input>(
    a: A,
    b: B,
    options?: op.MultiplyOptions,
  ): Promise<Output<A, B>> {
    return this.call("multiply", a, b, options);
  }

  /** A norm of A (lange). Default: `frobenius`. */
  norm(
    a: Input,
    kind?: op.NormKind | op.SingularNormKind,
    options?: op.CallOptions,
  ): Promise<number> {
    return this.call("norm", a, kind, options);
  }

  /** Solves op(A)·X = B (gesv, posv, trtrs, gbsv, pbsv). */
  solve<A extends Input, B extends Input>(
    a: A,
    b: B,
    options?: op.SolveOptions,
  ): Promise<Output<A, B>> {
    return this.call("solve", a, b, options);
  }

  /** Solves with equilibration and refinement, and bounds the error (gesvx, posvx). */
  solveWithBounds<A extends Input, B extends Input>(
    a: A,
    b: B,
    options?: op.SolveOptions,
  ): Promise<op.BoundedSolution<Output<A, B>>> {
    return this.call("solveWithBounds", a, b, options);
  }

  /** A⁻¹ (getri). */
  inverse<A extends Input>(a: A, options?: op.CallOptions): Promise<Output<A>> {
    return this.call("inverse", a, options);
  }

  /** Estimates 1 / (‖A‖·‖A⁻¹‖), which is 0 for a singular matrix (gecon, pocon, trcon). */
  rcond(a: Input, options?: op.RcondOptions): Promise<number> {
    return this.call("rcond", a, options);
  }

  /** Factors P·A = L·U with partial pivoting (getrf). A zero pivot is an error. */
  lu<A extends Input>(a: A, options?: op.LUOptions): Promise<GridLU<A>> {
    return this.call("lu", a, options);
  }

  /** Factors a positive definite A = L·Lᴴ (potrf). */
  cholesky<A extends Input>(a: A, options?: op.CholeskyOptions): Promise<GridCholesky<A>> {
    return this.call("cholesky", a, options);
  }

  /** Factors A·P = Q·R (geqrf, geqp3). */
  qr<A extends Input>(a: A, options?: op.QROptions): Promise<GridQR<A>> {
    return this.call("qr", a, options);
  }

  /** The X of least norm that minimizes ‖A·X − B‖, for any shape and rank (gelsy). */
  leastSquares<A extends Input, B extends Input>(
    a: A,
    b: B,
    options?: op.LeastSquaresOptions,
  ): Promise<op.LeastSquaresSolution<Output<A, B>>> {
    return this.call("leastSquares", a, b, options);
  }

  /** Reduces a Hermitian matrix to real tridiagonal form (sytrd, hetrd). */
  tridiagonalize<A extends Input, V extends boolean = true>(
    a: A,
    options?: op.TridiagonalizeOptions & { vectors?: V },
  ): Promise<op.WithVectors<op.Tridiagonalization<Output<A>>, V>> {
    return this.call("tridiagonalize", a, options);
  }

  /** Solves a standard or generalized Hermitian eigenproblem (syevd, syevx, sygvx). */
  eigh<A extends Input, B extends Input = A, V extends boolean = true>(
    a: A,
    options?: op.EighOptions<B> & { vectors?: V },
  ): Promise<op.WithVectors<op.HermitianEigensystem<Output<A, B>>, V>> {
    return this.call("eigh", a, options);
  }

  /** The singular value decomposition (gesdd). */
  svd<A extends Input, V extends op.SVDOptions["vectors"] = "thin">(
    a: A,
    options?: op.SVDOptions & { vectors?: V },
  ): Promise<op.WithVectors<op.SVD<Output<A>>, V>> {
    return this.call("svd", a, options);
  }

  /** Reduces a square matrix to upper Hessenberg form (gehrd). */
  hessenberg<A extends Input, V extends boolean = true>(
    a: A,
    options?: op.VectorOptions & { vectors?: V },
  ): Promise<op.WithVectors<op.HessenbergForm<Output<A>>, V>> {
    return this.call("hessenberg", a, options);
  }

  /** The Schur form (gees). */
  schur<A extends Input>(a: A, options?: op.CallOptions): Promise<op.SchurForm<Output<A>>> {
    return this.call("schur", a, options);
  }

  /** Eigenvalues and eigenvectors (geev). The vectors of a real matrix may be complex. */
  eig<A extends Input, V extends boolean = true, L extends boolean = false>(
    a: A,
    options?: op.EigOptions & { vectors?: V; left?: L },
  ): Promise<op.EigResult<Output<A, Matrix>, V, L>> {
    return this.call("eig", a, options);
  }

  /** The matrix sign function. */
  sign<A extends Input>(a: A, options?: op.CallOptions): Promise<Output<A>> {
    return this.call("sign", a, options);
  }

  /** Separates the eigenvalues inside a region from the others, by a unitary similarity. */
  splitSpectrum<A extends Input>(
    a: A,
    region: op.Region,
    options?: op.SplitOptions,
  ): Promise<op.SpectralSplit<Output<A, Matrix>>> {
    return this.call("splitSpectrum", a, region, options);
  }

  /** Solves A·x = b by a preconditioned Krylov method. */
  solveIterative<A extends Input | op.LinearOperator, B extends Input, X extends Input = B>(
    a: A,
    b: B,
    options?: op.IterativeOptions<X>,
  ): Promise<op.IterativeSolution<Output<A, B | X>>> {
    return this.call("solveIterative", a, b, options);
  }

  /** A few eigenpairs of a large Hermitian matrix or pencil, in ascending order. */
  eigsh<A extends Input | op.LinearOperator, B extends Input = never, V extends boolean = true>(
    a: A,
    options?: op.EigshOptions<B> & { vectors?: V },
  ): Promise<op.WithVectors<op.HermitianEigensystem<Output<A, B>>, V>> {
    return this.call("eigsh", a, options);
  }

  /** A few eigenpairs of a large matrix. */
  eigs<A extends Input | op.LinearOperator, V extends boolean = true>(
    a: A,
    options?: op.EigsOptions & { vectors?: V },
  ): Promise<op.WithVectors<op.Eigensystem<Output<A, Matrix>>, V>> {
    return this.call("eigs", a, options);
  }

  /** The largest singular triplets of a large matrix, in descending order. */
  svds<A extends Input | op.LinearOperator, V extends boolean = true>(
    a: A,
    options?: op.FewOptions & { vectors?: V },
  ): Promise<op.WithVectors<op.SVD<Output<A>>, V>> {
    return this.call("svds", a, options);
  }

  /** α·A + β·B (geadd). */
  add<A extends Input, B extends Input, S extends Scalar = number>(
    a: A,
    b: B,
    options?: op.AddOptions<S>,
  ): Promise<Output<A, B | S[]>> {
    return this.call("add", a, b, options);
  }

  /** Aᵀ, or Aᴴ (tran). */
  transpose<A extends Input>(a: A, options?: op.ConjugateOptions): Promise<Output<A>> {
    return this.call("transpose", a, options);
  }

  /** A copy of a block of A (lacpy). */
  slice<A extends Input>(a: A, options?: op.SliceOptions): Promise<Output<A>> {
    return this.call("slice", a, options);
  }

  /** The determinant, which is 0 for a singular matrix. It may overflow: see `logDeterminant`. */
  det<A extends Input>(a: A, options?: op.CallOptions): Promise<op.ScalarOutput<A>> {
    return this.call("det", a, options);
  }

  /** The determinant as sign · exp(log). They are 0 and −Infinity for a singular matrix. */
  logDeterminant<A extends Input>(
    a: A,
    options?: op.CallOptions,
  ): Promise<op.LogDeterminant & { sign: op.ScalarOutput<A> }> {
    return this.call("logDeterminant", a, options);
  }

  /** The number of singular values that do not count as zero. */
  matrixRank(a: Input, options?: op.RankOptions): Promise<number> {
    return this.call("matrixRank", a, options);
  }

  /** The largest singular value over the smallest: the condition number in the 2-norm. */
  cond(a: Input, options?: op.CallOptions): Promise<number> {
    return this.call("cond", a, options);
  }

  /** The Moore-Penrose pseudoinverse. */
  pinv<A extends Input>(a: A, options?: op.RankOptions): Promise<Output<A>> {
    return this.call("pinv", a, options);
  }

  /** Orthonormal columns that span the x with A·x = 0. */
  nullSpace<A extends Input>(a: A, options?: op.RankOptions): Promise<Output<A>> {
    return this.call("nullSpace", a, options);
  }

  /** Aᵏ, for any whole k. */
  power<A extends Input>(a: A, k: number, options?: op.CallOptions): Promise<Output<A>> {
    return this.call("power", a, k, options);
  }

  /** The matrix exponential. */
  expm<A extends Input>(a: A, options?: op.CallOptions): Promise<Output<A>> {
    return this.call("expm", a, options);
  }

  /** The principal square root. That of a real A is real unless an eigenvalue is negative. */
  sqrtm<A extends Input>(a: A, options?: op.CallOptions): Promise<Output<A, Matrix>> {
    return this.call("sqrtm", a, options);
  }

  /** The principal logarithm. That of a real A is real unless an eigenvalue is negative. */
  logm<A extends Input>(a: A, options?: op.CallOptions): Promise<Output<A, Matrix>> {
    return this.call("logm", a, options);
  }

  /** Solves A·X + X·B = C (trsyl). */
  solveSylvester<A extends Input, B extends Input, C extends Input>(
    a: A,
    b: B,
    c: C,
    options?: op.CallOptions,
  ): Promise<Output<A, B | C>> {
    return this.call("solveSylvester", a, b, c, options);
  }
}
