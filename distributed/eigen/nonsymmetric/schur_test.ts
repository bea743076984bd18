/** The paths that the catalogue's small matrices miss, through the functions of spmd.ts. */

import assert from "node:assert/strict";
import type { DType, Entry } from "../../../matrix/types.ts";
import { assertClose, product, sample, testOnRanks } from "../../dense/fixtures_test.ts";
import {
  computeSign,
  divideSpectrum,
  factorSchur,
  findEigensystem,
  findEigenvalues,
  formHessenbergQ,
  generate,
  multiply,
  norm,
  type Rank,
  reduceToHessenberg,
  reorderSchur,
  setIdentity,
  type View,
} from "../../spmd.ts";
import { clearReflectors } from "./hessenberg.ts";
import { iterateToSchur } from "./iteration.ts";
import { diagonalBlocks, eigenvaluesOf } from "./spectrum.ts";

const N = 24;

/** Hessenberg matrices on which the usual shifts stall, or converge slowly. */
const STUBBORN: Record<string, Entry> = {
  "cyclic permutation": (i, j) => Number(i === (j + 1) % N),
  "weak ring": (i, j) => (i ^ 1) === j ? 1 : i === (j + 1) % N ? 0.001 : 0,
  "Jordan block": (i, j) => Number(i === j || i === j + 1),
  "Grcar": (i, j) => i === j + 1 ? -1 : Number(j >= i && j <= i + 3),
  "graded": (i, j) => i > j + 1 ? 0 : Math.cos(i * j + i) * 4 ** -(i + j),
};

function assertSimilar(a: View, z: View, t: View, what = "") {
  using left = product(a, z);
  using right = product(z, t);
  assertClose(left, right, what);
  using gram = a.like();
  setIdentity(gram);
  multiply(-1, z.adjoint, z, 1, gram);
  assert.ok(norm(gram, "max") < 1e-13, `${what} has a basis that is not unitary`);
}

function assertQuasiTriangular(t: View, what = "") {
  for (const { start, size } of diagonalBlocks(t)) {
    assert.ok(size === 1 || t.dtype === "float64", `${what} has a complex 2×2 block`);
    assert.equal(norm(t.sub(start + size, start, undefined, size), "max"), 0, what);
  }
}

export default testOnRanks(import.meta.url, {
  "multishift sweeps and early deflation overcome stalls"(rank: Rank, dtype: DType) {
    for (const [name, entry] of Object.entries(STUBBORN)) {
      using a = sample(rank, dtype, N, N);
      generate(a, entry);
      using t = a.clone();
      using z = sample(rank, dtype, N, N, 2);
      setIdentity(z);
      iterateToSchur(t, { z, smallBlock: 6 });
      assertSimilar(a, z, t, name);
      assertQuasiTriangular(t, name);
    }
  },

  "several chains of bulges are chased at once"(rank, dtype) {
    using a = sample(rank, dtype, 150, 150);
    clearReflectors(a);
    using t = a.clone();
    using z = a.like();
    setIdentity(z);
    iterateToSchur(t, { z, chains: 3 });
    assertSimilar(a, z, t);
    assertQuasiTriangular(t);
  },

  "eigenvalues are found and reordered through several windows"(rank, dtype) {
    using a = sample(rank, dtype, 110, 110);
    using t = a.clone();
    using z = sample(rank, dtype, 110, 110, 3);
    const values = factorSchur(t, z), wanted = values.filter(({ re }) => re > 0).length;
    using work = a.clone();
    for (const { re, im } of findEigenvalues(work)) {
      assert.ok(values.some((value) => Math.hypot(value.re - re, value.im - im) < 1e-10));
    }
    assert.deepEqual(reorderSchur(t, z, ({ re }) => re > 0), { count: wanted, complete: true });
    assertSimilar(a, z, t);
    eigenvaluesOf(diagonalBlocks(t)).forEach(({ re }, k) => assert.equal(re > 0, k < wanted));
  },

  "blocks that start anywhere are reduced and split"(rank, dtype) {
    using a = sample(rank, dtype, 53, 53);
    using q = sample(rank, dtype, 53, 53, 2);
    using h = a.clone();
    using tau = reduceToHessenberg(h);
    formHessenbergQ(h, tau, q);
    clearReflectors(h);
    assertSimilar(a, q, h, "the Hessenberg form");

    using t = a.clone();
    const { count } = divideSpectrum(t, q, { kind: "half-plane", side: "left", at: 0 });
    assertSimilar(a, q, t, "the split");
    assert.equal(count, findEigenvalues(h).filter(({ re }) => re < 0).length);
  },

  "wrong operands are refused"(rank, dtype) {
    using wide = sample(rank, dtype, 3, 4);
    const square = wide.columnRange(0, 3), disk = { kind: "disk", center: 0, radius: 1 } as const;
    for (const routine of [reduceToHessenberg, findEigenvalues, findEigensystem, computeSign]) {
      assert.throws(() => routine(wide), /must be square/);
    }
    assert.throws(() => factorSchur(square, wide), /basis must be 3×3/);
    assert.throws(() => divideSpectrum(square, square, { ...disk, radius: 0 }), /region\.radius/);
    if (dtype === "complex128") return;
    const raised = { ...disk, center: { re: 0, im: 1 } };
    assert.throws(() => divideSpectrum(square, square, raised), /needs a complex matrix/);
  },
});
