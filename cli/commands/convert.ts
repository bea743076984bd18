/** `cyclade convert`. */

import { SparseMatrix } from "../../matrix/mod.ts";
import { size } from "../../matrix/operations/signature.ts";
import type { Command } from "../frame/command.ts";
import { FILE_OPTIONS, load } from "../frame/files.ts";
import { checkOutputs, save } from "../frame/outputs.ts";

/** Reads a matrix and writes it again. */
export const command: Command = {
  operands: ["INPUT", "OUTPUT"],
  description: "Reads a matrix in any format and writes it in the one that OUTPUT's extension " +
    "names: .mtx, .npy, .csv, .tsv, .txt or .json, gzipped if .gz follows. No bit is lost.",
  options: {
    storage: {
      choices: ["dense", "sparse"],
      help: "Whether Matrix Market output lists every entry or the nonzeros. Default: as read",
    },
    ...FILE_OPTIONS,
  },
  examples: ["cyclade convert a.csv a.npy", "cyclade convert a.rua.gz - --format csv"],
  async run(context) {
    const [input, output] = context.args.operands;
    await checkOutputs(output);
    let matrix = await load(context, input, { files: 1 });
    const storage = context.args.text("storage") ?? matrix.kind;
    if (storage !== matrix.kind) {
      matrix = storage === "dense" ? matrix.toDense() : SparseMatrix.from(matrix);
    }
    await save(context, output, matrix);
    const { rows, cols, dtype } = matrix;
    return {
      text: output === "-" ? "" : `Wrote a ${size(matrix)} ${dtype} matrix to ${output}.`,
      json: { rows, cols, dtype, output },
      piped: output === "-",
    };
  },
};
