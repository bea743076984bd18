/** What a matrix's entries show of its structure. */

import { bandIsCheaper } from "../../matrix/host.ts";
import { type Bandwidths, bandwidthsOf, type HostMatrix, type Shape } from "../../matrix/mod.ts";
import type { DistributedMatrix, Grid } from "../../mod.ts";
import type { Operand } from "../frame/operand.ts";
import type { Survey } from "./survey.ts";

/** The properties that choose a method. Each holds exactly: no entry is rounded to fit. */
export interface Structure extends Bandwidths {
  /** Square, with a band so narrow that band storage is cheaper. */
  readonly banded: boolean;
  /** Square, with so few nonzero entries, even within its band, that sparse factors may be cheaper. */
  readonly sparse: boolean;
  /** Equal to its conjugate transpose. */
  readonly hermitian: boolean;
  /** Hermitian with a positive diagonal. Only a Cholesky factorization can tell more. */
  readonly looksDefinite: boolean;
  /** Each diagonal entry exceeds the rest of its row, so elimination needs no pivoting. */
  readonly dominant: boolean;
}

/** Below this order, or above this fraction of a band's entries, sparse factors cannot gain. */
const SPARSE_ORDER = 100, SPARSE_FRACTION = 0.1;

/** Finds the structure of `a`, in time linear in its stored entries. */
export function structureOf(a: HostMatrix): Structure {
  const square = a.rows === a.cols;
  const widths = bandwidthsOf(a);
  const margins = new Float64Array(a.rows);
  let hermitian = square && widths.lower === widths.upper;
  let positive = 0, nonzeros = 0;
  a.forEachStored((i, j, re, im) => {
    const size = im === 0 ? Math.abs(re) : Math.hypot(re, im);
    margins[i] += i === j ? size : -size;
    if (i === j && re > 0) positive++;
    if (size > 0) nonzeros++;
    if (!hermitian) return;
    const mirror = a.get(j, i);
    hermitian = typeof mirror === "number" ? mirror === re : mirror.re === re && mirror.im === -im;
  });
  const dominant = margins.every((margin) => margin > 0);
  return conclude(a, { ...widths, nonzeros, positive, hermitian, dominant });
}

/** The same for a matrix on the ranks. An error about a NaN or an infinity gives its `name`. */
export async function structureOnRanks(
  grid: Grid,
  a: DistributedMatrix,
  name: string,
): Promise<Structure> {
  const { PROGRAM } = await import("./survey.ts");
  const [survey] = await grid.run(PROGRAM, { a, name });
  return conclude(a, survey as Survey);
}

function conclude({ rows, cols }: Shape, survey: Survey): Structure {
  const { lower, upper, nonzeros, positive, hermitian, dominant } = survey, square = rows === cols;
  return {
    lower,
    upper,
    banded: square && bandIsCheaper(rows, survey),
    sparse: square && rows >= SPARSE_ORDER &&
      nonzeros <= SPARSE_FRACTION * rows * Math.min(rows, lower + upper + 1),
    hermitian,
    looksDefinite: hermitian && positive === rows,
    dominant: square && dominant,
  };
}

/** The structure in words, such as "symmetric, banded (2 below the diagonal, 2 above)". */
export function structureInWords(a: Operand, structure: Structure): string {
  const { lower, upper, banded, hermitian } = structure;
  if (a.rows !== a.cols) return a.rows > a.cols ? "tall" : "wide";
  if (lower === 0 && upper === 0) return "diagonal";
  const words = [];
  if (hermitian) words.push(a.dtype === "float64" ? "symmetric" : "Hermitian");
  if (lower === 0 || upper === 0) words.push(`${upper === 0 ? "lower" : "upper"} triangular`);
  if (structure.sparse) words.push("sparse");
  if (banded) words.push(`banded (${lower} below the diagonal, ${upper} above)`);
  return words.join(", ") || "general";
}
