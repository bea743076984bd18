/**
 * Records what a release promises, for promises_test.ts: its names, and small files as it writes
 * them. Run `deno run -A testing/releases/record.ts CHECKOUT COMMIT` on a checkout of the release.
 */

import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { surfaceOf } from "./surface.ts";

/** A file, and the rows that were written to it. */
export interface StoredFile {
  name: string;
  base64: string;
  rows: unknown[][];
}

const [checkout, commit] = Deno.args, root = pathToFileURL(`${checkout}/`);
const { BandMatrix, Matrix, PackedMatrix, SparseMatrix, writeMatrix }:
  typeof import("../../mod.ts") = await import(new URL("mod.ts", root).href);

const samples = {
  extreme: Matrix.from([[0.1, -1.7976931348623157e308, 3], [5e-324, 1 / 3, -2e21]]),
  complex: Matrix.from([[{ re: 1.5, im: -2 }, 0], [{ re: 0, im: 1e-7 }, 4]]),
  // These look like tables with numbered columns or rows.
  numbered: Matrix.from([[0, 1, 2], [1, 0.5, 7], [2, 1.5, 8]]),
  column: Matrix.from([0, 12, 14.5]),
  sparse: SparseMatrix.from([[0, 2, 0], [0, 0, 0], [-1, 0, 0.25]]),
  band: BandMatrix.tridiagonal([1, 2], [3, 4, 5], [6, 7]),
  packed: PackedMatrix.from([[2, 0], [{ re: 1, im: -1 }, 3]]),
};

const folder = await Deno.makeTempDir(), files: StoredFile[] = [];
for (const [sample, matrix] of Object.entries(samples)) {
  const gzipped = sample === "extreme" ? ["mtx.gz", "npy.gz", "csv.gz"] : [];
  for (const extension of ["mtx", "npy", "csv", "tsv", "txt", "json", ...gzipped]) {
    const name = `${sample}.${extension}`;
    await writeMatrix(`${folder}/${name}`, matrix);
    const base64 = Buffer.from(await Deno.readFile(`${folder}/${name}`)).toString("base64");
    files.push({ name, base64, rows: matrix.toArray() });
  }
}
await Deno.remove(folder, { recursive: true });

const write = (suffix: string, lines: string[]): Promise<void> =>
  Deno.writeTextFile(new URL(`${commit}.${suffix}`, import.meta.url), `${lines.join("\n")}\n`);
await write("names.txt", await surfaceOf(root));
await write("files.jsonl", files.map((file) => JSON.stringify(file)));
