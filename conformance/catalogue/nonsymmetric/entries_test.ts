import { testRoutines } from "../../../testing/grids.ts";
import { nonsymmetricEntries } from "./entries.ts";

/** The instances on which other libraries are known to fail, by kind and order. */
const HARD_CASES = new Set([
  "one large corner 4",
  "cyclic permutation 5",
  "companion 10",
  "stalling shifts 8",
  "Jordan block 2",
  "times 1e200 3",
  "times 1e-200 3",
  "zero blocks 3",
  "huge cycle 3",
  "cycle with a huge chain 5",
]);

testRoutines(nonsymmetricEntries, {
  blockSizes: [2, 3, 127, 4, 1, 7],
  always({ routine, kind, size, dtype }, { shape, blockSize }) {
    if (routine !== "eig" && routine !== "schur" || dtype !== "float64") return false;
    if (kind === "random") return size <= 3 && shape.join() === "2,3";
    if (kind === "one past a block") return blockSize === 127;
    return HARD_CASES.has(`${kind} ${size}`) || kind === "zero" || kind === "a row of NaN";
  },
});
