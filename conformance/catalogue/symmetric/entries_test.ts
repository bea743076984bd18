import { testRoutines } from "../../../testing/grids.ts";
import { symmetricEntries } from "./entries.ts";

testRoutines(symmetricEntries);
