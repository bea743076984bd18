/** The text of `--help`. */

import type { Listing } from "../commands.ts";
import { optionsOf, valueName } from "./arguments.ts";
import type { Command } from "./command.ts";

const WIDTH = 100;

/** A longer label gets a line of its own, so that it does not push every value to the right. */
const WIDEST_LABEL = 28;

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S(?:.{0,${width - 2}}\\S)?(?=\\s|$)|\\S+`, "g")) ?? [];
}

/** Labels and values in two aligned columns. */
export function columns(rows: readonly (readonly [string, string])[], indent = ""): string {
  const lengths = rows.map(([label]) => label.length).filter((length) => length <= WIDEST_LABEL);
  const margin = indent.length + Math.max(0, ...lengths) + 2;
  const newline = "\n" + " ".repeat(margin);
  return rows.map(([label, value]) =>
    (label.length > WIDEST_LABEL ? indent + label + newline : (indent + label).padEnd(margin)) +
    wrap(value, WIDTH - margin).join(newline)
  ).join("\n");
}

/** The help of `cyclade` itself. */
export function overview(commands: Readonly<Record<string, Listing>>): string {
  return `Cyclade: linear algebra on a grid of workers or MPI processes.

Usage: cyclade COMMAND [operands] [options]

Commands:
${columns(Object.entries(commands).map(([name, [summary]]) => [name, summary]), "  ")}

Examples:
  cyclade solve a.mtx b.csv -o x.csv
  cyclade eig a.npy --json
  mpirun -n 4 cyclade solve a.mtx --grid 2x2

A matrix is a Matrix Market, Harwell-Boeing, .npy, .npz, .mat, Octave, CSV, TSV or JSON file, plain
or gzipped, or - for standard input. "cyclade COMMAND --help" describes a command, and --version
prints the version.`;
}

/** The help of one command. */
export function helpOf(name: string, command: Command): string {
  const options = Object.entries(optionsOf(command)).map(([long, option]): [string, string] => [
    [option.short && `-${option.short},`, `--${long}`, valueName(option)].filter(Boolean).join(" "),
    option.help,
  ]);
  return `Usage: ${["cyclade", name, ...command.operands].join(" ")} [options]

${wrap(command.description, WIDTH).join("\n")}

Options:
${columns(options, "  ")}

Examples:
${command.examples.map((example) => `  ${example}`).join("\n")}`;
}
