import { testRoutines } from "../../../testing/grids.ts";
import { denseEntries } from "./entries.ts";

testRoutines(denseEntries);
