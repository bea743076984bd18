/** Runs a routine or a method on one rank, once its operands are there. */

import { ArgumentError } from "../../matrix/errors.ts";
import { type OperationName, signatures } from "../../matrix/operations/linear_algebra.ts";
import type { Options } from "../../matrix/operations/signature.ts";
import type { DType, Shape, StorageKind } from "../../matrix/types.ts";
import { fromParts, partOf } from "../blas/elementwise.ts";
import type { CallerOperator, Rank } from "../comm/rank.ts";
import { StoredDense } from "../layout/dense.ts";
import type { OwnedView } from "../layout/view.ts";
import type { Operands } from "./operands.ts";

/**
 * The functions that serve one operation, by the storage that each accepts, as `Route` describes
 * them. The others are tried in order before that for `dense`.
 */
export type Routines = Partial<Record<StorageKind, (...args: never[]) => unknown>>;

/** What a routine is given beside its matrices. */
export interface Settings {
  readonly options: Options;
  /** The arguments that the caller applies, by name. */
  readonly operators?: Readonly<Record<string, Shape>>;
}

type Callable = (...args: unknown[]) => unknown;

/** Runs an operation by the first of `routines` that accepts its operands. Collective. */
export function invokeOperation(
  rank: Rank,
  operation: OperationName,
  routines: Routines,
  operands: Operands,
  { options, operators = {} }: Settings,
): unknown {
  const signature = signatures[operation];
  const { matrices, names, dtype } = operands;
  if (!signature.sparse) operands.prepareForDirectMethod();

  const attempt = (routine: Routines["dense"]): unknown => {
    operands.restrictTo((kind) => routines[kind] === routine);
    const args: unknown[] = [], rest = { ...options };
    const pass = (name: string, value: unknown): void => {
      const position = signature.operands.indexOf(name);
      if (position < 0) rest[name] = value;
      else args[position] = value;
    };
    names.forEach((name, k) => pass(name, matrices[k]));
    for (const name in operators) {
      const { rows, cols } = operators[name];
      pass(name, { kind: "operator", name, rank, rows, cols, dtype } satisfies CallerOperator);
    }
    return (routine as Callable)(...args, rest);
  };
  for (const [storage, routine] of Object.entries(routines)) {
    if (routine === routines.dense || !matrices.some(({ kind }) => kind === storage)) continue;
    const result = attempt(routine);
    if (result !== undefined) return result;
  }
  if (routines.dense) return attempt(routines.dense);
  throw new ArgumentError(`No routine serves ${operation} in ${matrices[0].kind} storage.`);
}

/** A method of the factorization that an operation made of a matrix of type `dtype`. */
export interface MethodName {
  readonly operation: OperationName;
  readonly name: string;
  readonly dtype: DType;
}

/** Whether the method makes a factorization in its turn. */
export function refactors({ operation, name }: MethodName): boolean {
  return signatures[operation].methods![name].methods !== undefined;
}

/** Runs a method of a factorization. Collective. */
export function invokeMethod(
  factorization: object,
  which: MethodName,
  { matrices, dtype }: Operands,
  options: Options,
): unknown {
  const method = (...given: unknown[]): unknown =>
    (factorization as Record<string, Callable>)[which.name](...given, options);
  if (which.dtype === dtype || refactors(which)) return method(...matrices);

  // Every other method is linear in its one operand, so real factors serve its two parts in turn.
  const onPart = (part: "re" | "im"): OwnedView => {
    using operand = new StoredDense(partOf((matrices[0] as StoredDense).view, part));
    operand.expendable = true;
    return method(operand) as OwnedView;
  };
  using re = onPart("re");
  using im = onPart("im");
  return fromParts(re, im);
}
