// Times the requests behind the fault explorer, the heat map and the inlay hints: node bench/views.mjs <netlist>
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { startServer } from "./editor-client.mjs";

const path = resolve(process.argv[2]);
const text = readFileSync(path, "utf8");
const settings = {};
const server = await startServer(settings);
const document = server.document(path);
await document.open(text, path.endsWith(".bench") ? "bench" : "verilog");

const { connection, uri } = document;
const execute = (name, ...args) =>
  connection.sendRequest("workspace/executeCommand", {
    command: `faultlens.${name}`,
    arguments: [uri, ...args],
  });
const middle = text.split("\n").length >> 1;
const around = (line) => ({ start: { line, character: 0 }, end: { line: line + 200, character: 0 } });

async function time(what, request) {
  const start = performance.now();
  const answer = await request();
  console.log(`${what.padEnd(36)} ${(performance.now() - start).toFixed(0).padStart(5)} ms`);
  return answer;
}

let rows = await time("explorer: top rows", () => execute("faultRows"));
console.log(rows.map(({ label, description }) => `  ${label}: ${description}`).join("\n"));
for (let row; (row = rows.findLast(({ children }) => children));)
  rows = await time(`explorer: open a ${row.kind}`, () => execute("faultRows", row.children));
await time("explorer: filter", () => execute("faultRows", "1"));
await time("heat map: first", () => execute("heatMap", [around(middle)]));
await time("heat map: scrolled", () => execute("heatMap", [around(middle + 200)]));
for (const kind of ["scoap", "values"]) {
  settings.inlayHints = kind;
  for (const [what, line] of Object.entries({ first: middle, scrolled: middle + 200 }))
    await time(`${kind} hints: ${what}`, () =>
      connection.sendRequest("textDocument/inlayHint", { textDocument: { uri }, range: around(line) }),
    );
}
await server.stop();
