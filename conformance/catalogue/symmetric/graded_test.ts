import assert from "node:assert/strict";
import { exactEigenvalues } from "../../arithmetic/oracle.ts";
import { relativeAgreement } from "../../arithmetic/relative.ts";
import { literal } from "../../generators/matrices.ts";
import { definiteSpectrum } from "./graded.ts";

Deno.test("the spectrum that graded matrices are held to is the oracle's", () => {
  const a = literal("1e-20 3e-11 0 0; 3e-11 1 -3e-16 0; 0 -3e-16 1e-30 3e-21; 0 0 3e-21 1e-10");
  assert.ok(relativeAgreement(definiteSpectrum(a), exactEigenvalues(a), 4) < 2);
});
