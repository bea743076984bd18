// A user's script, for Node or a page. Its files need each package that the readers load.
import { Grid, readMatrix, SingularMatrixError } from "cyclade";
import * as linalg from "cyclade/linalg";

// NumPy's savez_compressed of [4, 4, 7].
const NPZ =
  "UEsDBBQAAAAIAAAAIQDgRIumTAAAAJgAAAAFABQAYi5ucHkBABAAmAAAAAAAAABMAAAAAAAAAJvsF+obEMnIUMZQrZ" +
  "6SWpxcpG6loG6TZqGuo6Cell9UUpSYF59flJIKEndLzClOBYoXZyQWpAL5GsY6mjoKtQoUAC4GMBBwQKVlHABQSwEC" +
  "FAMUAAAACAAAACEA4ESLpkwAAACYAAAABQAAAAAAAAAAAAAAgAEAAAAAYi5ucHlQSwUGAAAAAAEAAQAzAAAAgwAAAA" +
  "AA";

export async function solve(options) {
  const grid = await Grid.start(options);
  try {
    const table = '"a","b","c"\n0,2,0\n4,0,0\n0,2,1\n';
    const a = await readMatrix(
      new Blob([table]).stream().pipeThrough(new CompressionStream("gzip")),
    );
    const b = await readMatrix(Uint8Array.from(atob(NPZ), (byte) => byte.charCodeAt(0)));
    const x = await grid.solve(a, b);
    const error = await grid.solve([[1, 2], [2, 4]], [1, 1]).catch((error) => error);
    const here = linalg.solve([[0, 2], [4, 0]], [10, 16]).data.join();
    return `${grid.shape.join("x")} ${x.data.join()} ${here} ${
      error instanceof SingularMatrixError
    }`;
  } finally {
    await grid.close();
  }
}
