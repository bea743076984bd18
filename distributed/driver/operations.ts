/** The operations of a grid. Each only names its types: `call` does the work. */

import type { Matrix } from "../../matrix/matrix.ts";
import type * as op from "../../matrix/operations/mod.ts";
import type { Input } from "../../matrix/operations/mod.ts";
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

  /** A norm of A (lange). */
  norm(a: Input, kind: op.NormKind, options?: op.CallOptions): Promise<number> {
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
  solveIterative<A extends Input, B extends Input, X extends Input = B>(
    a: A,
    b: B,
    options?: op.IterativeOptions<X>,
  ): Promise<op.IterativeSolution<Output<A, B | X>>> {
    return this.call("solveIterative", a, b, options);
  }
}
