/** Replicates matrices that are long enough for pipelines, and counts what each rank sends. */

import assert from "node:assert/strict";
import type { Rank } from "../../distributed/comm/rank.ts";
import { Axis } from "../../distributed/layout/axis.ts";
import { generate } from "../../distributed/layout/host_io.ts";
import { aligned } from "../../distributed/layout/redistribute.ts";
import { View } from "../../distributed/layout/view.ts";

const entry = (i: number, j: number): number => i + 1000 * j;

function expectEntries({ rowAxis, colAxis, local }: View): void {
  for (let j = 0; j < local.cols; j++) {
    for (let i = 0; i < local.rows; i++) {
      assert.equal(local.get(i, j), entry(rowAxis.globalIndex(i), colAxis.globalIndex(j)));
    }
  }
}

/** For each move of a panel, the bytes that this rank sent over those that it ends up with. */
export default function main(rank: Rank): number[] {
  using a = View.create(rank, "float64", 900, 96, { blockSize: 20 });
  generate(a, entry);
  const dealt = (spread: "rows" | "columns"): Axis => new Axis(rank, spread, a.rows, 20);
  const move = (source: View, rowAxis: Axis, then?: (moved: View) => number[]): number[] => {
    const before = rank.traffic.bytes;
    using moved = aligned(source, rowAxis, Axis.replicated(rank, source.cols));
    const sent = rank.traffic.bytes - before;
    expectEntries(moved);
    return [sent / (8 * moved.local.length), ...then?.(moved) ?? []];
  };
  const panel = a.columnRange(0, 20);
  return [
    ...move(panel, dealt("rows"), (alongRows) => move(alongRows, dealt("columns"))),
    ...move(a, dealt("rows")),
    ...move(a, Axis.replicated(rank, a.rows)),
  ];
}
