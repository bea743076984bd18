/** What the commands that compute with a matrix share: the grid, A, the clock and the results. */

import { type HostMatrix, Matrix, type MatrixLike } from "../../matrix/mod.ts";
import { size } from "../../matrix/operations/signature.ts";
import type { DistributedMatrix, Grid } from "../../mod.ts";
import {
  type Structure,
  structureInWords,
  structureOf,
  structureOnRanks,
} from "../analysis/structure.ts";
import type { Arguments } from "./arguments.ts";
import type { Command, Context } from "./command.ts";
import { FILE_OPTIONS, loadFinite, loadOnRanks } from "./files.ts";
import { isOnRanks, type Operand } from "./operand.ts";
import { checkOutputs, save } from "./outputs.ts";
import { brief, Report } from "./report.ts";

/** A command's context once its grid has started and its first operand has been read. */
export interface Job extends Context {
  readonly grid: Grid;
  /** It is on the ranks only if the command's `onRanks` allows it. */
  readonly a: Operand;
  readonly structure: Structure;
  readonly report: Report;
  /** Runs `work` on the clock. The report gives the time of all such work, and `flops` over it. */
  timed<T>(work: () => Promise<T>, flops?: number): Promise<T>;
  /** Writes a result to `path`, or without one puts it in the report. A flat array is a vector. */
  result(
    name: string,
    value: MatrixLike | DistributedMatrix,
    path: string | undefined,
  ): Promise<void>;
}

/** A command whose first operand is the matrix A. */
export interface MatrixCommand<Settings> extends Omit<Command, "run" | "grid"> {
  /** The files that it will write. Default: `-o`. */
  outputs?(args: Arguments): (string | undefined)[];
  /** Reads its options, so that a mistake in them costs no time. */
  settings?(args: Arguments): Settings;
  /** Under MPI, the kinds of A that go from their file straight to the ranks. */
  onRanks?: readonly ("dense" | "sparse")[];
  /** Whether a square A with an empty row is an error, which is then found as it is read. */
  nonsingular?(settings: Settings): boolean;
  /** Reads A in a way of its own, or returns undefined for the usual one. */
  load?(context: Context, settings: Settings): Promise<HostMatrix | undefined>;
  /** Does the work, and returns an exit status unless it succeeded. */
  run(job: Job, settings: Settings): Promise<number | void>;
}

function describeSetting({ a, structure, grid, report }: Job): void {
  const { rows, cols, dtype } = a;
  const words = structureInWords(a, structure);
  const fields = { rows, cols, dtype, structure };
  report.add("matrix", `${size(a)} ${dtype === "float64" ? "real" : "complex"}, ${words}`, fields);
  const { shape, kernels, transport } = grid;
  report.add(
    "grid",
    `${shape.join("×")} on ${transport === "mpi" ? "MPI" : transport}, ${kernels} kernels`,
    { grid: shape, kernels, transport },
  );
}

async function loadA<Settings>(
  command: MatrixCommand<Settings>,
  context: Context,
  grid: Grid,
  settings: Settings,
): Promise<Operand> {
  const { args } = context, { onRanks } = command;
  const own = await command.load?.(context, settings);
  const spread = !own && onRanks && grid.transport === "mpi"
    ? await loadOnRanks(context, grid, onRanks)
    : undefined;
  const nonsingular = command.nonsingular?.(settings);
  return own ?? spread ?? await loadFinite(context, args.operands[0], { nonsingular });
}

/** Completes a `MatrixCommand`. */
export function matrixCommand<Settings = undefined>(command: MatrixCommand<Settings>): Command {
  return {
    ...command,
    options: { ...command.options, ...FILE_OPTIONS },
    grid: true,
    async run(context) {
      const { args } = context;
      const settings = command.settings?.(args) as Settings;
      const outputs = command.outputs?.(args) ?? [args.text("output")];
      const grid = await context.startGrid();
      await checkOutputs(...outputs);
      const a = await loadA(command, context, grid, settings);
      const report = new Report();
      const written: Record<string, string> = {};
      let seconds = 0;
      let done = 0;
      const job: Job = {
        ...context,
        grid,
        a,
        structure: isOnRanks(a)
          ? await structureOnRanks(grid, a, args.operands[0])
          : structureOf(a),
        report,
        async timed(work, flops = 0) {
          const start = performance.now();
          const result = await work().finally(() => seconds += (performance.now() - start) / 1e3);
          done += flops;
          return result;
        },
        async result(name, given, path) {
          if (isOnRanks(given) && path !== undefined && path !== "-") {
            await grid.write(path, given, context.watch("writing"));
          } else {
            const value = isOnRanks(given) ? await given.gather() : given;
            if (path === undefined) {
              const vector = !(value instanceof Matrix);
              return report.show(name, vector ? Matrix.from(value) : value, vector);
            }
            await save(context, path, value);
          }
          written[name] = path;
        },
      };
      describeSetting(job);
      const status = await command.run(job, settings) ?? undefined;
      const rate = done > 0 ? { gflops: done / seconds / 1e9 } : {};
      const speed = rate.gflops ? `, ${brief(rate.gflops)} GFLOP/s` : "";
      report.add("time", `${brief(seconds)} s${speed}`, { seconds, ...rate, written });
      for (const [name, path] of Object.entries(written)) {
        if (path !== "-") report.add("wrote", `${name} to ${path}`);
      }
      return { ...report.outcome(), status, piped: outputs.includes("-") };
    },
  };
}
