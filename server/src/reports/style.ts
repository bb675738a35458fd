/** The page's style sheet. In a webview the editor sets the `--vscode-` variables and the body's class. */

const LIGHT = `--paper: #fff; --ink: #1c2128; --faint: #57606a; --link: #0a5fc2;
  --detected: #2f7dc4; --possiblyDetected: #5fb8b0; --undetected: #e69a1f; --untestable: #d1495b;
  --constrained: #8d6cc4; --aborted: #737b85; --alarm: #b3261e; --caution: #8a5a00;`;
const DARK = `--paper: #15181d; --ink: #e3e7ec; --faint: #a0a9b4; --link: #6cb2ff;
  --detected: #4a9be0; --possiblyDetected: #6fcfc6; --undetected: #f0b040; --untestable: #f0788a;
  --constrained: #b195e6; --aborted: #a0a9b4; --alarm: #ff8a80; --caution: #f0c060;`;

export const STYLE = `
:root { color-scheme: light dark; }
body { ${LIGHT} }
@media screen and (prefers-color-scheme: dark) { body { ${DARK} } }
body.vscode-dark, body.vscode-high-contrast { ${DARK} }
body.vscode-light, body.vscode-high-contrast-light { ${LIGHT} }
:root:has(.vscode-dark, .vscode-high-contrast) { color-scheme: dark; }
:root:has(.vscode-light, .vscode-high-contrast-light) { color-scheme: light; }
body {
  --back: var(--vscode-editor-background, var(--paper));
  --text: var(--vscode-editor-foreground, var(--ink));
  --rule: var(--vscode-contrastBorder, color-mix(in srgb, var(--text) 18%, transparent));
  --panel: color-mix(in srgb, var(--text) 4%, transparent);
  --mono: var(--vscode-editor-font-family, ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace);
  margin: 0; padding: 0; background: var(--back); color: var(--text);
  font: 14px/1.5 var(--vscode-font-family, system-ui, sans-serif); overflow-wrap: break-word;
}
body.vscode-high-contrast { --faint: var(--text); --panel: transparent; }
@media (prefers-contrast: more) { body { --faint: var(--text); --rule: var(--text); } }
main { max-width: 1040px; margin: auto; padding: 24px clamp(14px, 3vw, 32px) 40px; }
h1 { margin: 0; font-size: 28px; line-height: 1.25; font-weight: 600; }
h2 { margin: 36px 0 12px; padding-bottom: 6px; border-bottom: 1px solid var(--rule); font-size: 18px; }
h3 { margin: 0; font-size: 14px; }
p { margin: 6px 0; }
a, a code { color: var(--vscode-textLink-foreground, var(--link)); text-decoration: underline; }
:focus-visible { outline: 2px solid var(--vscode-focusBorder, var(--link)); outline-offset: 2px; }
code { padding: 0; background: none; color: inherit; font: 12.5px var(--mono); }
summary { cursor: pointer; }
nav { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 10px; }
footer { margin-top: 36px; }
.note, footer, dt, figcaption p, figure summary, thead, .related { color: var(--faint); }
.outdated { position: sticky; top: 0; margin: 0; padding: 8px 16px; background: var(--back);
  border-bottom: 2px solid var(--caution); text-align: center; }

dl { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 12px; margin: 20px 0 0; }
dl div { padding: 10px 14px; border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); }
dd { margin: 0; font-size: 26px; font-weight: 600; line-height: 1.25; }
dd.note { font-size: 12px; font-weight: 400; line-height: 1.5; }

.scrolls { overflow-x: auto; margin: 8px 0; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 0 5px 14px; border-bottom: 1px solid var(--rule); font-weight: 400; text-align: right; }
th:first-child { padding-left: 0; text-align: left; }
tbody th code { display: inline-block; max-width: 32ch; }
thead { font-size: 12px; vertical-align: bottom; }
tfoot th, tfoot td { border: 0; font-weight: 600; }
th .note { margin-left: 10px; font-size: 12px; }
@media screen and (max-width: 760px) { dl { grid-template-columns: repeat(2, minmax(0, 1fr)); } }
@media (max-width: 640px) { th .note { display: none; } th, td { padding-left: 8px; } }

.textures { position: absolute; width: 0; height: 0; }
.textures path { fill: none; stroke: var(--back); stroke-width: 1.1; }
.swatch { width: 12px; height: 12px; margin-right: 6px; vertical-align: -1px; border-radius: 2px; }
.bar { display: block; width: 100%; height: 26px; border-radius: 4px; }
.bar rect + rect { stroke: var(--back); }
td .bar { width: clamp(60px, 16vw, 200px); height: 12px; margin-left: auto; border-radius: 2px; }
.detected { fill: var(--detected); }
.possiblyDetected { fill: var(--possiblyDetected); }
.undetected, .hard { fill: var(--undetected); }
.untestable { fill: var(--untestable); }
.constrained { fill: var(--constrained); }
.aborted { fill: var(--aborted); }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 330px), 1fr)); gap: 0 32px; }
figure { display: grid; grid-row: span 3; grid-template-rows: subgrid; margin: 0 0 16px; }
figure summary, figcaption p { font-size: 13px; }
.chart { display: block; width: 100%; max-width: 560px; }
.chart text { fill: var(--faint); font-size: 12px; text-anchor: middle; }
.chart .end { text-anchor: end; }
.chart .value { fill: var(--text); font-size: 10.5px; paint-order: stroke; stroke: var(--back); stroke-width: 3; }
.chart.wide { max-width: 760px; }
.chart .label { fill: var(--text); }
.share { fill: var(--detected); opacity: 0.75; }
.whisker { fill: none; stroke: var(--text); stroke-width: 1.3; }
.ring { fill: var(--back); stroke: var(--undetected); stroke-width: 2.5; }
.grid { stroke: var(--text); opacity: 0.15; }
.axis { stroke: var(--faint); }
.area { fill: var(--detected); opacity: 0.16; }
.line { fill: none; stroke: var(--detected); stroke-width: 2.5; stroke-linejoin: round; }

.rule { margin: 10px 0; padding: 8px 14px; border: 1px solid var(--rule); border-radius: 6px; }
.rule h3 { display: inline; margin: 0 8px; }
.severity { padding: 0 7px; border: 1px solid; border-radius: 9px; color: var(--faint); font-size: 12px; }
.error { color: var(--alarm); }
.warning { color: var(--caution); }
ol, ul { margin: 0; padding: 0; list-style: none; }
ol > li { margin-top: 10px; padding-top: 6px; border-top: 1px solid var(--rule); }
li code { margin-right: 4px; }
.related { font-size: 13px; }
pre { margin: 6px 0; padding: 6px 10px 6px 0; border-radius: 4px; background: var(--panel);
  font: 12.5px/1.5 var(--mono); white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
pre > span { display: block; padding-left: 9ch; }
pre i { float: left; width: 7ch; margin-left: -9ch; color: var(--faint); font-style: normal; text-align: right; user-select: none; }
mark { background: color-mix(in srgb, var(--undetected) 25%, transparent); color: inherit; font-weight: 700;
  text-decoration: underline; text-underline-offset: 3px; }

@media (forced-colors: active) {
  body { --back: Canvas; --text: CanvasText; --faint: CanvasText; }
}
@page { margin: 15mm; }
@media print {
  :root { color-scheme: light; }
  body { font-size: 12px; }
  main { padding: 0; }
  nav, figure details:not([open]) { display: none; }
  h2, summary, summary + p { break-after: avoid; }
  figure, tr, dl, ol > li { break-inside: avoid; }
  .figures { grid-template-columns: 1fr 1fr; break-inside: avoid; }
  .scrolls { overflow: visible; }
}
`;
