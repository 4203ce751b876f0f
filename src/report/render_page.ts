import type { Plot } from "./plot.ts";
import { renderSvg } from "./render_svg.ts";
import { escapeHtml } from "./text.ts";

/** What a page shows, in this order. All of it is text, never markup. */
export interface Page {
  /** Its heading. */
  readonly title: string;
  /** The main figures. */
  readonly facts?: readonly (readonly [label: string, text: string])[];
  /** What the reader must not miss. */
  readonly warnings?: readonly string[];
  /** What was done and why. */
  readonly notes?: readonly string[];
  /** The plots. */
  readonly plots: readonly Plot[];
}

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2128; max-width: 1320px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem } h2 { font-size: 1.15rem; margin: 1.5rem 0 .5rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1.5rem }
dt, figcaption { color: #57606a } dd, figure { margin: 0 }
ul { margin: 0; max-width: 60rem }
.warnings { border-left: 4px solid #d55e00; background: #fff4ec; padding: .6rem 2rem }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)); gap: 1.5rem; margin-top: 1.5rem }
figure { break-inside: avoid } figure > svg { width: 100%; height: auto }
figcaption { font-size: .85rem; padding: 0 1rem }
@media print { a { display: none } }`;

function figure(plot: Plot): string {
  const svg = renderSvg(plot), title = escapeHtml(plot.title);
  const file = plot.title.toLowerCase().match(/[a-z\d]+/g)?.slice(0, 8).join("-") ?? "plot";
  const link = `<a download="${file}.svg" href="data:image/svg+xml,${encodeURIComponent(svg)}">`;
  return `<figure aria-label="${title}">${svg}
<figcaption>${escapeHtml(plot.caption ?? "")} ${link}Save as SVG</a></figcaption></figure>`;
}

function list(heading: string, kind: string, items: readonly string[]): string {
  if (items.length === 0) return "";
  const lines = items.map((item) => `<li>${escapeHtml(item)}</li>`).join("\n");
  return `<h2>${heading}</h2>\n<ul class="${kind}">\n${lines}\n</ul>`;
}

/** The text of one HTML file that works offline. It holds no script, and loads nothing. */
export function renderPage({ title, facts = [], warnings = [], notes = [], plots }: Page): string {
  const rows = facts.map(([label, text]) =>
    `<dt>${escapeHtml(label)}</dt><dd>${escapeHtml(text)}</dd>`
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>${STYLE}
</style>
</head>
<body>
<h1>${escapeHtml(title)}</h1>
<dl>
${rows.join("\n")}
</dl>
${list("Warnings", "warnings", warnings)}
${list("What was done, and why", "notes", notes)}
<div class="plots">
${plots.map(figure).join("\n")}
</div>
</body>
</html>
`;
}
