/** A matrix that fits no rank goes from a file, through a factorization, into a file. */

import assert from "node:assert/strict";
import { Grid, Matrix, readMatrix, writeMatrix } from "../../mod.ts";

/** The matrix takes 69 MiB. Its entries are min(i, j) + 1, so its factor is a triangle of ones. */
export async function factorLargeFile(grid: Grid, folder: string): Promise<void> {
  const n = 3000, path = `${folder}/large.npy`;
  const host = new Matrix(n, n);
  for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) host.data[i + j * n] = Math.min(i, j) + 1;
  await writeMatrix(path, host);

  const sent = async (): Promise<number[]> => (await grid.statistics()).map(({ bytes }) => bytes);
  const before = await sent();
  await using a = await grid.read(path);
  (await sent()).forEach((bytes, k) => assert.ok(bytes - before[k] < 1e5, "entries were sent"));
  await using cholesky = await grid.cholesky(a, { overwrite: true });
  await using l = await cholesky.factor();
  await grid.write(path, l);

  const { data } = (await readMatrix(path)).toDense();
  assert.equal(data.length, n * n);
  assert.equal(data.findIndex((x, k) => x !== (k % n < Math.floor(k / n) ? 0 : 1)), -1);
}

if (import.meta.main) {
  await using grid = await Grid.start({ heapBytes: 32 * 2 ** 20 });
  await factorLargeFile(grid, Deno.args[0]);
  console.log(grid.transport);
}
