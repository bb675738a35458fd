// Diagnosis of multiple stuck-at faults beside Table 2 of Karkouri and Aboulhamid, with as many faults and patterns.
// Their faults and patterns are not published. Ours are random faults, and compact tests filled up with random ones.
// Usage: node bench/stuck-lines.mjs [--chips N] [--bounded] [--locating] [CIRCUIT...]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, readReference } from "./corpus.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

/** Faults injected, patterns, coverage, and seconds on a SPARCstation 2. */
const PAPER = {
  c432: [1, 166, 98.1, 1.21],
  c880: [5, 160, 100, 2.51],
  c1908: [2, 1569, 96.3, 37],
  "s838.1": [4, 118, 99.5, 1.34],
  s953: [6, 183, 99, 2.89],
  s1196: [10, 705, 98.8, 11.42],
  s1488: [8, 282, 94.1, 10.21],
  s38584: [9, 495, 95, 368],
};
/** What deduction gets beyond the time of the frontier passes, which it starts with. */
const EXTRA_SECONDS = 6;

const { values, positionals } = parseArgs({
  options: {
    chips: { type: "string", default: "1" },
    bounded: { type: "boolean" },
    locating: { type: "boolean" },
  },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(PAPER);
const reference = readReference();
const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: 1 };
const run = (...args) => measureFaultLens([...args, "--threads", "1"], options);
const keyOf = ({ net, sink, pin }) => `${net} ${sink} ${pin}`;

function writePatterns(netlist, wanted) {
  run("atpg", netlist, "-o", "a.test", ...(values.locating ? ["--locating"] : []));
  const path = join(options.cwd, "a.test");
  const rows = readFileSync(path, "utf8").match(/(?<=^ *\d+: )[01]+/gm);
  let state = 1;
  const bit = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 31;
  while (rows.length < wanted) rows.push(Array.from(rows[0], bit).join(""));
  writeFileSync(path, rows.map((row, at) => `${at + 1}: ${row}\n`).join(""));
  return rows.length;
}

function compare(name) {
  console.error(`Diagnosing ${name}…`);
  const [faults, wanted, coverage, seconds] = PAPER[name];
  const netlist = join(CORPUS, reference.get(name).file);
  const patterns = writePatterns(netlist, wanted);
  const tested = [netlist, "--patterns", "a.test"];
  const chips = Array.from({ length: Number(values.chips) }, (_, chip) => {
    const defects = Array.from({ length: faults }, () => ["--defect", "stuck-at"]).flat();
    const injected = run("inject", ...tested, ...defects, "--seed", String(chip + 1), "-o", "a.fail").report;
    const by = (method, ...more) => {
      const done = run("diagnose", ...tested, "--fail-log", "a.fail", "--method", method, ...more);
      const left = new Set(done.report.stuckLines.lines.map(keyOf));
      if (!injected.defects.every(({ sites }) => left.has(keyOf(sites[0]))))
        throw new Error(`${method} clears a stuck line of ${name}, chip ${chip + 1}.`);
      const { located, possible, cleared } = done.report.stuckLines;
      return {
        ...done.report.stuckLines,
        seconds: done.seconds,
        share: (100 * cleared) / (located + possible + cleared),
      };
    };
    const frontier = by("frontier");
    const limits = [
      "--multiplicity",
      values.bounded ? faults : "all",
      "--time-limit",
      Math.ceil(frontier.seconds) + EXTRA_SECONDS,
    ];
    return { frontier, deduction: by("deduction", ...limits.map(String)) };
  });
  const mean = (method, key) => chips.reduce((sum, chip) => sum + chip[method][key], 0) / chips.length;
  const cell = (method) =>
    `${mean(method, "coverage").toFixed(1)}% / ${mean(method, "share").toFixed(1)}% / ${mean(method, "seconds").toFixed(2)} s`;
  return {
    Circuit: name,
    Faults: faults,
    Patterns: patterns,
    Paper: `${coverage}% / ${seconds} s`,
    Frontier: cell("frontier"),
    Deduction: cell("deduction"),
    Exact: `${chips.filter(({ deduction }) => deduction.isExact).length} of ${chips.length}`,
  };
}

printMachine(`one thread, mean of ${values.chips} chips, ${EXTRA_SECONDS} s more for deduction`);
try {
  printTable("Coverage / lines cleared / time", names.map(compare));
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
