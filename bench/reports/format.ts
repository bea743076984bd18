/** Figures and tables as text. */

/** Three significant digits. */
export function figure(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** A time in a unit that suits it. */
export function formatSeconds(seconds: number): string {
  if (seconds < 1e-3) return `${figure(seconds * 1e6)} µs`;
  return seconds < 1 ? `${figure(seconds * 1e3)} ms` : `${figure(seconds)} s`;
}

/** Lines of cells in aligned columns. The first line is the heading. */
export function formatTable(lines: readonly (readonly string[])[], markdown = false): string {
  const widths = lines[0].map((_, k) => Math.max(...lines.map((cells) => cells[k].length)));
  const padded = lines.map((cells) => cells.map((cell, k) => cell.padEnd(widths[k])));
  padded.splice(1, 0, widths.map((width) => "-".repeat(width)));
  return padded.map((cells) => markdown ? `| ${cells.join(" | ")} |` : cells.join("  ").trimEnd())
    .join("\n");
}

/** The least and the greatest of some ratios, or one figure where they agree. */
export function formatRange(ratios: readonly number[]): string {
  const ends = [Math.min(...ratios), Math.max(...ratios)];
  const digits = ends[0] < 2 ? 2 : ends[0] < 20 ? 1 : 0;
  return [...new Set(ends.map((end) => end.toFixed(digits)))].join(" to ");
}
