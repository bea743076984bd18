import { FEW_BLOCK_SIZES, testRoutines } from "../../../testing/grids.ts";
import { systemEntries } from "./entries.ts";

testRoutines(systemEntries, { blockSizes: FEW_BLOCK_SIZES, alternate: true });
