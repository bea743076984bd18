import { exhaustive, slowOn, testWith } from "../../testing/environment.ts";
import * as messages from "../../testing/scenarios/messages.ts";
import { testOnTransports } from "../../testing/transports.ts";

testOnTransports("messages and collectives", messages, 6);

// Nine ranks are more than one level of the threads' broadcast tree serves.
const shapes = [[1, 1], [1, 2], [5, 1], [3, 3], ...exhaustive ? [[1, 7], [4, 4], [3, 6]] : []];
for (const [rows, cols] of shapes) {
  testWith(
    slowOn([rows, cols]),
    `every collective works on ${rows}×${cols}`,
    () => messages.checkCollectives(rows, cols),
  );
}
