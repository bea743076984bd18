import assert from "node:assert/strict";
import { Ring, RING_BYTES } from "./ring.ts";
import { Switchboard } from "./switchboard.ts";

Deno.test("a ring keeps the packets of several writers whole and in order, as it wraps", () => {
  const buffer = new SharedArrayBuffer(RING_BYTES);
  const [reader, ...writers] = [0, 1, 2, 3].map(() => new Ring(buffer, 0));
  const lengthOf = (k: number) => 1 + (k * k * 37) % 2056;
  let written = 0, read = 0;
  while (written < 3000) {
    const writer = writers[written % 7 % 3], at = writer.reserve(lengthOf(written));
    if (at >= 0) {
      writer.i32.fill(written, at, at + lengthOf(written));
      if (read === written) assert.equal(reader.peek(), -1);
      writer.publish(at, lengthOf(written++));
      continue;
    }
    assert.equal(writer.awaitRoom(), false);
    for (let k = 0; k <= written % 40 && read < written; k++, read++) {
      const from = reader.peek();
      assert.ok(reader.i32.subarray(from, from + lengthOf(read)).every((word) => word === read));
      assert.equal(reader.release(), k === 0);
    }
    assert.equal(writer.awaitRoom(), true);
    if (read < written) {
      reader.release();
      read++;
    }
  }
  reader.clear();
  reader.rejoin();
  assert.equal(reader.peek(), -1);
  assert.ok(writers[0].reserve(2056) >= 0);
});

Deno.test("the shared memory grows in proportion to the ranks", () => {
  const bytes = (ranks: number) => new Switchboard(ranks).buffer.byteLength;
  assert.ok(bytes(64) <= 16 * bytes(4));
});
