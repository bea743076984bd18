/** Cyclade's plain functions, as a subject of `cyclade verify`. */

export * as default from "../../linalg.ts";

/** The name for reports. */
export const name = "Cyclade's linalg";
