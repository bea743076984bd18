/** `deno task bench:peers`. */

import { runProgram } from "../command_line.ts";
import { compare } from "../compare.ts";
import { peerComparisons } from "../comparisons.ts";

await runProgram((args) => compare(peerComparisons, args));
