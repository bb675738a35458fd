// A warm re-analysis of an RTL module in the language server, beside what Yosys alone takes to lower it.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { runYosys } from "@yowasp/yosys";
import { startServer } from "./editor-client.mjs";
import { generator } from "./generator.mjs";
import { printMachine, printTable } from "./tables.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { edits: { type: "string", default: "11" }, seed: { type: "string", default: "1" } },
});
const path = resolve(
  positionals[0] ?? fileURLToPath(new URL("../test/rtl/corpus/risc_cpu.v", import.meta.url)),
);
const text = readFileSync(path, "utf8");
const runs = Number(options.edits);
const WARM_UPS = 3;
const median = (values) => values.slice(WARM_UPS).sort((a, b) => a - b)[Math.floor(runs / 2)];

async function timeYosys(passes) {
  const script = `read_verilog -sv design; hierarchy -auto-top; ${passes}; write_json out`;
  const times = [];
  for (let run = 0; run < WARM_UPS + runs; run++) {
    const start = performance.now();
    await runYosys(["-q", "-p", script], { design: text }, { stdout: null, stderr: null });
    times.push(performance.now() - start);
  }
  return median(times);
}

/** Each edit turns one operator into another, and stays. */
async function timeEdits() {
  const { pick } = generator(Number(options.seed));
  const OTHER = { "&&": "||", "||": "&&", "==": "!=", "!=": "==", "+": "-", "-": "+" };
  const OPERATOR = /^([^/]*? )(&&|\|\||==|!=|\+|-) /;
  const lines = text.split("\n");
  const server = await startServer({});
  const document = server.document(path);
  const cold = (await document.open(text, "verilog")).at(-1).delay;
  const [warnings, all] = [[], []];
  for (let run = 0; run < WARM_UPS + runs; run++) {
    await delay(300);
    const line = pick(
      [...lines.keys()].filter((at) => OPERATOR.test(lines[at]) && !/\bfor\b|param/.test(lines[at])),
    );
    lines[line] = lines[line].replace(OPERATOR, (_, before, operator) => `${before}${OTHER[operator]} `);
    const published = await document.replaceLine(line, lines[line]);
    const shown = ({ diagnostics }) => JSON.stringify(diagnostics);
    // A run without warnings publishes nothing until its end.
    if (published.at(-1).diagnostics.length > 0)
      warnings.push(published.find((each) => shown(each) === shown(published.at(-1))).delay);
    all.push(published.at(-1).delay);
  }
  await server.stop();
  return { cold, warnings: warnings.sort((a, b) => a - b)[warnings.length >> 1], all: median(all) };
}

printMachine("medians of warm runs");
const toGates = await timeYosys("proc; flatten; memory_collect; memory_map; techmap; opt_clean");
const toWords = await timeYosys("proc");
const { cold, warnings, all } = await timeEdits();
const row = (what, ms) => ({
  What: what,
  "Median ms": ms?.toFixed(0) ?? "",
  "Over Yosys to gates": ms ? (ms / toGates).toFixed(2) : "",
});
printTable(
  `${text.split("\n").length - 1} lines, ${runs} edits; the first analysis took ${cold.toFixed(0)} ms`,
  [
    row("Yosys, to gates", toGates),
    row("Yosys, to word-level cells only", toWords),
    row("From an edit to its warnings", warnings),
    row("From an edit to a verdict on every fault", all),
  ],
);
process.exitCode = all <= 2 * toGates ? 0 : 1;
