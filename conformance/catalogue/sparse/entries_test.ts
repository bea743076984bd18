import { testRoutines } from "../../../testing/grids.ts";
import { systemEntries } from "./entries.ts";

testRoutines(systemEntries);
