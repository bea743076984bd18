import { testRoutines } from "../../../testing/grids.ts";
import { coreEntries } from "./entries.ts";

testRoutines(coreEntries);
