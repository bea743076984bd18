/** The errors that Cyclade throws, and how they cross a thread or process boundary. */

/** What an error carries beside its message. */
export interface ErrorDetails {
  /** ScaLAPACK's INFO, where the routine defines one. It counts from 1. */
  info?: number;
  /** The line of the file at fault, counted from 1. */
  line?: number;
  /** The error behind this one. */
  cause?: unknown;
}

/** The base of every error that Cyclade throws on purpose. */
export class CycladeError extends Error {
  /** ScaLAPACK's INFO, where the routine defines one. It counts from 1. */
  declare readonly info?: number;

  /** `message` names the cause and the remedy. */
  constructor(message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.name = Object.entries(CLASSES).find(([, type]) => this instanceof type)?.[0] ??
      "CycladeError";
    for (const [key, value] of Object.entries(details)) {
      if (value !== undefined) Object.assign(this, { [key]: value });
    }
  }
}

/** An argument has the wrong shape, type or value, or holds a NaN or an infinity. */
export class ArgumentError extends CycladeError {}

/** A pivot is exactly zero. `info` is its position. */
export class SingularMatrixError extends CycladeError {}

/** A matrix is not positive definite. `info` is the order of the first minor that is not. */
export class NotPositiveDefiniteError extends CycladeError {}

/** An iteration reached its cap. */
export class ConvergenceError extends CycladeError {}

/** A file is malformed or ambiguous. */
export class FormatError extends CycladeError {
  /** The line at fault, counted from 1, in formats that have lines. */
  declare readonly line?: number;
}

/** A matrix or its workspace does not fit. */
export class OutOfMemoryError extends CycladeError {}

/** The grid could not start, is closed, or has lost a rank. */
export class GridError extends CycladeError {}

const CLASSES: Record<string, typeof CycladeError> = {
  ArgumentError,
  SingularMatrixError,
  NotPositiveDefiniteError,
  ConvergenceError,
  FormatError,
  OutOfMemoryError,
  GridError,
};

/** An error as plain data. Structured cloning alone would lose its class. */
export interface PackedError extends Pick<ErrorDetails, "info" | "line"> {
  name: string;
  message: string;
  stack?: string;
}

/** Turns anything that was thrown into plain data. */
export function packError(error: unknown): PackedError {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  const { name, message, stack, info, line } = error as FormatError;
  return { name, message, stack, info, line };
}

/** Rebuilds an error with its class: one of Cyclade's, or a built-in one. */
export function unpackError({ name, message, stack, info, line }: PackedError): Error {
  const builtIn = [TypeError, RangeError, ReferenceError, SyntaxError]
    .find((type) => type.name === name) ?? Error;
  const error = Object.hasOwn(CLASSES, name)
    ? new CLASSES[name](message, { info, line })
    : new builtIn(message);
  return Object.assign(error, { name }, stack === undefined ? {} : { stack });
}

/** The error for a zero pivot in row `index`, counted from 0. */
export function singular(index: number): SingularMatrixError {
  return new SingularMatrixError(
    `The matrix is singular: pivot ${index} (counted from 0) is exactly zero. ` +
      "Use leastSquares for the minimum-norm solution.",
    { info: index + 1 },
  );
}

/** The error for a solution that overflowed although no pivot was exactly zero. */
export function solutionOverflows(): SingularMatrixError {
  return new SingularMatrixError(
    "The solution overflows: the matrix is singular to working precision, or tiny beside the " +
      "right-hand side. Rescale the system, or use leastSquares.",
  );
}

/** The error for a pivot that grew beyond the largest double. */
export function eliminationOverflows(): ArgumentError {
  return new ArgumentError(
    "The elimination overflows: an entry of U is beyond the largest double. Rescale the matrix, " +
      "or use solveWithBounds, which does.",
  );
}

/** The error for a leading minor of the given order that is not positive. */
export function notPositiveDefinite(order: number, name = "The matrix"): NotPositiveDefiniteError {
  return new NotPositiveDefiniteError(
    `${name} is not positive definite: its leading minor of order ${order} is not positive. ` +
      "Check which triangle holds the data, or use a routine for general matrices.",
    { info: order },
  );
}

/** The error for a NaN or an infinity at (`i`, `j`) of the argument `name`. */
export function notFinite(name: string, i: number, j: number, value: number): ArgumentError {
  return new ArgumentError(
    `Entry (${i}, ${j}) of ${name} is ${value}. Replace it with a finite number.`,
  );
}
