/** The public types of the operations. */

export type {
  Awaitable,
  Implementation,
  LinearAlgebra,
  MaybeAsync,
  OperationName,
  Operations,
} from "./linear_algebra.ts";
export type { BandMethod, BandOptions } from "./band.ts";
export type { AddOptions, ConjugateOptions, SliceOptions } from "./arrange.ts";
export type { MultiplyOptions, NormKind, SingularNormKind } from "./basic.ts";
export type { EigshOptions, EigsOptions, FewOptions } from "./few.ts";
export type { LinearOperator } from "./operator.ts";
export type { RankOptions } from "./functions.ts";
export type {
  ILUOptions,
  IterativeOptions,
  IterativeSolution,
  PivotOrder,
  StopReason,
} from "./iterative.ts";
export type {
  Eigensystem,
  EigOptions,
  EigResult,
  HessenbergForm,
  LeftVectors,
  Region,
  SchurForm,
  SpectralSplit,
  SplitOptions,
  VectorOptions,
} from "./nonsymmetric.ts";
export type {
  ApplyQOptions,
  FormQOptions,
  LeastSquaresOptions,
  LeastSquaresSolution,
  QRFactorization,
  QROptions,
} from "./orthogonal.ts";
export type {
  HostOutput,
  Input,
  RealOperator,
  RemoteMatrix,
  Resident,
  ScalarOutput,
  WithVectors,
} from "./results.ts";
export type { FactorPlan, Ordering, SparseFactors, SparseOptions } from "./direct.ts";
export type { CallOptions } from "./signature.ts";
export type { SVD, SVDOptions } from "./svd.ts";
export type {
  EighOptions,
  HermitianEigensystem,
  Tridiagonalization,
  TridiagonalizeOptions,
} from "./symmetric.ts";
export type {
  Assumption,
  BoundedSolution,
  CholeskyFactorization,
  CholeskyOptions,
  LogDeterminant,
  LUFactorization,
  LUFactors,
  LUOptions,
  NormOptions,
  RcondOptions,
  SolveOptions,
  SparseMethods,
  SquareFactorization,
  StructureOptions,
  TransposeOptions,
} from "./systems.ts";
