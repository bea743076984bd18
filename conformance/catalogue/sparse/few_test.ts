import { FEW_BLOCK_SIZES, testRoutines } from "../../../testing/grids.ts";
import { fewEntries } from "./entries.ts";

testRoutines(fewEntries, {
  shapes: [[1, 1], [1, 3], [2, 2]],
  blockSizes: FEW_BLOCK_SIZES,
  alternate: true,
});
