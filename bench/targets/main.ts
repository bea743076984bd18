/** `deno task bench:targets`. */

import { runProgram } from "../command_line.ts";
import { compare } from "../compare.ts";
import { targetComparisons } from "./comparisons.ts";

await runProgram((args) => compare(targetComparisons, args));
