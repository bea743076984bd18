/** RANGE, which chooses eigenvalues by their values or by their positions. */

import type { Call } from "./call.ts";

/** The eigenvalues that RANGE asks for, with VL and VU or IL and IU. */
export function subsetOf(
  call: Call,
  n: number,
): { interval?: [number, number]; indices?: [number, number] } {
  const range = call.has("range")
    ? call.letter("range", { A: "all", V: "values", I: "indices" })
    : "all";
  if (range === "all") return {};
  if (range === "values") {
    const interval: [number, number] = [call.real("vl"), call.real("vu")];
    call.require(n === 0 || interval[1] > interval[0], "vu", "above VL");
    return { interval };
  }
  const il = call.integer("il", 1, Math.max(1, n));
  return { indices: [il - 1, call.integer("iu", Math.min(il, n), n)] };
}
