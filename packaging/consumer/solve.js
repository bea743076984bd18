// A user's script, for Node or a page. Its quoted table needs the CSV parser.
import { Grid, readMatrix, SingularMatrixError } from "cyclade";
import * as linalg from "cyclade/linalg";

export async function solve(options) {
  const grid = await Grid.start(options);
  try {
    const table = '"a","b","c"\n0,2,0\n4,0,0\n0,2,1\n';
    const x = await grid.solve(await readMatrix(new TextEncoder().encode(table)), [4, 4, 7]);
    const error = await grid.solve([[1, 2], [2, 4]], [1, 1]).catch((error) => error);
    const here = linalg.solve([[0, 2], [4, 0]], [10, 16]).data.join();
    return `${grid.shape.join("x")} ${x.data.join()} ${here} ${
      error instanceof SingularMatrixError
    }`;
  } finally {
    await grid.close();
  }
}
