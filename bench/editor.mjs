// What a user of the editor waits for: findings after a one-gate edit, and a hover during a long analysis.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { DiagnosticSeverity } from "vscode-languageserver/node";
import { CORPUS, readReference } from "./corpus.mjs";
import { startServer } from "./editor-client.mjs";
import { generator } from "./generator.mjs";
import { printMachine, printTable } from "./tables.mjs";

const { values: options } = parseArgs({
  options: {
    edited: { type: "string", default: "b17" },
    busy: { type: "string", default: "b18_opt" },
    hovered: { type: "string", default: "c432" },
    edits: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
    threads: { type: "string" },
    only: { type: "string" },
  },
});
const threads = options.threads && Number(options.threads);
const HOVER_INTERVAL_MS = 10;
const IDLE_HOVERS = 300;

const reference = readReference();
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

let { pick } = generator(Number(options.seed));

function readNetlist(name) {
  const path = join(CORPUS, reference.get(name).file);
  const text = readFileSync(path, "utf8");
  const gates = text.split("\n").flatMap((written, line) => {
    const [, net, type, inputs] = /^(\S+) = (\w+)\((.*)\)/.exec(written) ?? [];
    return net && type !== "DFF" ? [{ line, net, type, inputs: inputs.split(/,\s*/) }] : [];
  });
  return { path, text, gates };
}

const neighborsOf = (gate, gates) =>
  gates.filter((each) => each === gate || each.inputs.includes(gate.net) || gate.inputs.includes(each.net));

function changeType(gate) {
  const types = gate.inputs.length === 1 ? ["NOT", "BUFF"] : ["AND", "NAND", "OR", "NOR"];
  gate.type = pick(types.filter((type) => type !== gate.type));
}

/** Moves a pin to a net that its driver reads, which cannot close a loop. */
function changeInput(gate, gates) {
  const driver = pick(gates.filter(({ net }) => gate.inputs.includes(net)));
  if (driver) gate.inputs[gate.inputs.indexOf(driver.net)] = pick(driver.inputs);
  else changeType(gate);
}

/** When some lines got the findings that they ended with. The empty set that follows each edit does not count. */
function settlingTime(published, lines, leastSevere) {
  const shown = ({ diagnostics }) =>
    JSON.stringify(
      diagnostics
        .filter(({ range, severity }) => lines.has(range.start.line) && severity <= leastSevere)
        .map(({ range, code, message }) => [range, code, message]),
    );
  const final = shown(published.at(-1));
  const lastWrong = published.findLastIndex((each) => each.diagnostics.length === 0 || shown(each) !== final);
  return (published[lastWrong + 1] ?? published.at(-1)).delay;
}

async function measureEdits(title, settings) {
  ({ pick } = generator(Number(options.seed)));
  const { path, text, gates } = readNetlist(options.edited);
  const server = await startServer({ threads, ...settings });
  const document = server.document(path);
  const cold = (await document.open(text)).at(-1).delay;
  const edits = [];
  for (let count = 0; count < Number(options.edits); count++) {
    await delay(300);
    const gate = pick(gates);
    [changeType, changeInput][count % 2](gate, gates);
    const written = `${gate.net} = ${gate.type}(${gate.inputs.join(", ")})`;
    const published = await document.replaceLine(gate.line, written);
    const lines = new Set(neighborsOf(gate, gates).map(({ line }) => line));
    edits.push({
      near: settlingTime(published, lines, DiagnosticSeverity.Information),
      nearHints: settlingTime(published, lines, DiagnosticSeverity.Hint),
      all: published.at(-1).delay,
    });
    console.error(`${written}: ${Object.values(edits.at(-1)).map(Math.round).join(", ")} ms`);
  }
  await server.stop();

  const row = (until, key, target) => {
    const delays = edits.map((edit) => edit[key]);
    const [median, worst] = [0.5, 1].map((share) => quantile(delays, share));
    return {
      Until: until,
      "Median ms": median.toFixed(0),
      "Worst ms": worst.toFixed(0),
      "Median / cold": (median / cold).toFixed(3),
      "Worst / cold": (worst / cold).toFixed(3),
      Target: target,
    };
  };
  printTable(`${edits.length} one-gate edits on ${options.edited}, ${title}; cold, ${cold.toFixed(0)} ms`, [
    row("The gate, its drivers and its loads have their final warnings", "near", "0.100"),
    row("They have their final hints too", "nearHints", "0.100"),
    row("Everything settled", "all", "0.333"),
  ]);
}

async function measureHovers() {
  const [small, large] = [readNetlist(options.hovered), readNetlist(options.busy)];
  const server = await startServer({ threads });
  const [hovered, busy] = [server.document(small.path), server.document(large.path)];
  const sample = async (document, { gates }, goesOn) => {
    const delays = [];
    while (goesOn(delays.length)) {
      const start = performance.now();
      const hover = await document.hover({ line: pick(gates).line, character: 0 });
      delays.push(performance.now() - start);
      if (!hover) throw new Error("A hover was empty.");
      await delay(HOVER_INTERVAL_MS);
    }
    return delays;
  };
  const enough = (count) => count < IDLE_HOVERS;
  await hovered.open(small.text);
  // The first hovers run code that is not yet compiled, and would flatter the ratio.
  await sample(hovered, small, enough);
  const idle = await sample(hovered, small, enough);
  let isBusy = true;
  const analysis = busy.open(large.text).finally(() => (isBusy = false));
  const during = await sample(hovered, small, () => isBusy);
  await analysis;
  const after = await sample(busy, large, (count) => count < IDLE_HOVERS / 3);
  await server.stop();

  const row = (name, delays) => ({
    Hover: name,
    Count: delays.length,
    "Median ms": quantile(delays, 0.5).toFixed(2),
    "95% ms": quantile(delays, 0.95).toFixed(2),
    "Worst ms": quantile(delays, 1).toFixed(1),
    "95% / idle": (quantile(delays, 0.95) / quantile(idle, 0.95)).toFixed(2),
  });
  printTable("Hovers with content; the target is 3 times idle during an analysis", [
    row(`${options.hovered}, idle`, idle),
    row(`${options.hovered}, while ${options.busy} is analysed`, during),
    row(`${options.busy}, once analysed`, after),
  ]);
}

printMachine("wall times, as the client sees them");
if (options.only !== "hovers") {
  await measureEdits("default settings", {});
  // Under the usual cap, the findings near most edits are not sent at all.
  await measureEdits("every finding shown", { maxFindings: 1e6 });
}
if (options.only !== "edits") await measureHovers();
