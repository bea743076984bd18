// The script of a page. It shows its answer, and posts it to the URL in the query, if there is one.
import { solve } from "./solve.js";

const options = location.hash === "#2x2" ? { shape: [2, 2], blockSize: 1 } : {};
solve(options).catch(String).then((answer) => {
  const output = document.createElement("output");
  output.textContent = answer;
  document.body.append(output);
  const report = new URLSearchParams(location.search).get("report");
  if (report) navigator.sendBeacon(report, answer);
});
