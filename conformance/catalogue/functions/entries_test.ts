import { testRoutines } from "../../../testing/grids.ts";
import { functionEntries } from "./entries.ts";

testRoutines(functionEntries);
