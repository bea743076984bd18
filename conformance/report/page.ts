/**
 * The shell of a self-contained HTML report. Charts are drawn here by Observable Plot and embedded
 * as SVG, so the page runs no script and loads nothing.
 *
 * ```ts ignore
 * const figure = chart({ marks: [Plot.barX(rows, { x: "rate", y: "library" })] });
 * await Deno.writeTextFile(path, page("Peers", [figure, table(["library"], [["mathjs"]])]));
 * ```
 */

import type * as Charts from "npm:@observablehq/plot@0.6.19";
import type * as Dom from "npm:linkedom@0.18.15";
import { type Content, Markup, markup } from "./markup.ts";

// `as string` keeps Deno from fetching these for every command, when few of them draw.
/** Observable Plot. */
export const Plot: typeof Charts = await import("npm:@observablehq/plot@0.6.19" as string);
const { parseHTML }: typeof Dom = await import("npm:linkedom@0.18.15" as string);

/** What describes a chart. */
export type PlotOptions = Charts.PlotOptions;

const STYLE = `
  body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff;
    max-width: 1180px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere }
  h1 { font-size: 26px; margin: 0 0 4px }
  h2 { font-size: 19px; margin: 36px 0 8px; border-bottom: 1px solid #d8dde6 }
  h3 { font-size: 15px; margin: 12px 0 2px }
  table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
  th, td { padding: 3px 14px 3px 0; text-align: right; border-bottom: 1px solid #eceff4 }
  th:first-child, td:first-child { text-align: left }
  pre { background: #f4f6f9; padding: 8px 12px; white-space: pre-wrap; font-size: 13px }
  figure { margin: 0 }
  summary { cursor: pointer }
  details details { margin-left: 20px }
  .scroll + details { margin-top: 12px }
  .scroll { overflow-x: auto }
  .panels { column-gap: 32px }
  svg { max-width: 100% }
  .panels > * { break-inside: avoid; overflow: hidden }
  .note { color: #5a6475 }
  .good { color: #17683a }
  .bad { color: #b3261e }
`;

/** A chart, with its legends, as markup. */
export function chart(options: PlotOptions): Markup {
  const { document } = parseHTML("<!doctype html><html></html>") as unknown as Pick<
    PlotOptions,
    "document"
  >;
  const figure = Plot.plot({ style: { fontSize: "12px" }, ...options, document });
  return new Markup((figure as unknown as { outerHTML: string }).outerHTML);
}

/** A table whose first column is aligned left, and the others right. */
export function table(headings: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const head = headings.map((heading) => markup`<th>${heading}</th>`);
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Titled figures of about `width` pixels, side by side where the window allows. */
export function panels(
  figures: readonly (readonly [title: Content, figure: Content])[],
  width = 520,
): Markup {
  const sections = figures.map(([title, figure]) =>
    markup`<section><h3>${title}</h3>${figure}</section>\n`
  );
  return markup`<div class="panels" style="columns: ${width}px">${sections}</div>`;
}

/** A whole document. Its policy forbids scripts and requests, should anything escape being text. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.source;
}
