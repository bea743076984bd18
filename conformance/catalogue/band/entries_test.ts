import { exhaustive } from "../../../testing/environment.ts";
import { type Coverage, testRoutines } from "../../../testing/grids.ts";
import { bandEntries } from "./entries.ts";

/** One piece, two ends, and an inner piece. distributed/band/solver_test.ts has six ranks. */
const USUAL: Coverage = {
  shapes: [[1, 1], [1, 2], [3, 1]],
  blockSizes: [4, 127, 3],
};
const ONE_TO_SEVEN: Coverage = {
  shapes: [[1, 1], [1, 2], [3, 1], [2, 2], [1, 5], [2, 3], [1, 7]],
};

testRoutines(bandEntries, exhaustive ? ONE_TO_SEVEN : USUAL);
