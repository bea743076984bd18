/** The entries for Hermitian eigenproblems and the SVD. To add one, see ../routine.ts. */

import type { Routine } from "../routine.ts";
import { eigh, eighBand, eighPacked, eighSubset, eighTriangle, eighValues } from "./eigh.ts";
import { eighGeneralized, eighGeneralizedPacked } from "./generalized.ts";
import { eighGraded } from "./graded.ts";
import { svd, svdValues } from "./svd.ts";
import { tridiagonalize, tridiagonalizeAlone } from "./tridiagonalize.ts";

/** The family's entries. */
export const symmetricEntries: readonly Routine[] = [
  tridiagonalize,
  tridiagonalizeAlone,
  eigh,
  eighTriangle,
  eighValues,
  eighSubset,
  eighPacked,
  eighBand,
  eighGraded,
  eighGeneralized,
  eighGeneralizedPacked,
  svd,
  svdValues,
];
