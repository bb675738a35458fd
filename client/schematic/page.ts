/** The schematic's page. It holds no text of the user's: that arrives in messages. */
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

const button = (id: string, label: string, title: string, key: string) =>
  `<button id="${id}" title="${title} (${key})" aria-label="${title}">${label}</button>`;

export function pageHtml(webview: vscode.Webview, dist: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${asset("schematic-style.css")}">
<title>Schematic</title>
</head>
<body>
<header>
  <h1 id="title"></h1>
  <p id="summary"></p>
  <div id="tools" role="group" aria-label="Schematic tools">
    <select id="faults" aria-label="Fault" hidden></select>
    <select id="cases" aria-label="Case" hidden></select>
    ${button("fanIn", "Fan-in", "Draw the drivers of the chosen gate", "I")}
    ${button("fanOut", "Fan-out", "Draw the loads of the chosen gate", "O")}
    ${button("back", "Back", "Go back", "Backspace")}
    ${button("zoomOut", "−", "Zoom out", "-")}
    ${button("zoomIn", "+", "Zoom in", "+")}
    ${button("fit", "Fit", "Fit to the window", "0")}
    ${button("export", "Export", "Export as SVG", "E")}
  </div>
</header>
<p id="outdated" role="alert" hidden><span id="reason"></span> <button id="redraw">Draw again</button></p>
<main id="canvas" role="application" aria-label="Schematic" aria-describedby="keys"></main>
<footer>
  <div id="legend"></div>
  <details id="argument" hidden><summary>Step by step</summary><ol id="notes"></ol></details>
  <details>
    <summary>Keys <span id="count" role="status"></span></summary>
    <p id="keys">Arrows move between gates, and with Shift pan. Enter goes to the source, and Space shows it. I and O draw a gate's
    fan-in and fan-out, F shows its faults, and Backspace goes back. + and − zoom, and 0 fits. E exports.</p>
  </details>
</footer>
<script nonce="${nonce}" src="${asset("schematic-view.js")}"></script>
</body>
</html>`;
}
