// Fault emulation: wire length against the thesis's, cycle counts, LUT growth by Yosys, and the time of an export.
// Arguments choose among `export`, `wires`, `cycles` and `luts`. `--synthesize c1908,c7552` names other circuits for
// `luts`, which then takes minutes. Exits with 1 if a target is missed.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { runYosys } from "@yowasp/yosys";
import { CORPUS, readReference } from "./corpus.mjs";
import { isOnPath, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

/** Percent saved by the best of the three methods in Sedaghat's table 6.1. */
const PUBLISHED = { c1908: 80.6, c2670: 91.8, c3540: 87.1, c5315: 86.2, c6288: 94.8, c7552: 89.3 };
const METHODS = ["delta-path", "min-cut", "annealing"];
/** As in the thesis's table 6.6. */
const PATTERNS = 20_000;
const IN_ICARUS = [
  ["c432", 200, "fes1"],
  ["c432", 20, "fes2"],
];
const MODULES = ["emulator.v", "circuit.v", "activator.v", "patterns.v", "injection_off.v"];

const { values: flags, positionals: parts } = parseArgs({
  options: { synthesize: { type: "string", default: "c432,c880" } },
  allowPositionals: true,
});
const reference = readReference();
const cwd = mkdtempSync(join(tmpdir(), "faultlens-"));
const run = (command, name, args, runs = 1) =>
  measureFaultLens([command, join(CORPUS, reference.get(name).file), ...args.map(String)], { cwd, runs });
const emulate = (name, patterns, ...args) => run("emulate", name, ["--lfsr", patterns, "-o", "out", ...args]);
const numeral = (value) => value.toLocaleString("en");

function expectThat(holds, target) {
  if (holds) return;
  console.error(`Missed: ${target}`);
  process.exitCode = 1;
}

function wireLengths(name) {
  const row = { Circuit: name, Published: PUBLISHED[name] };
  let best = 0;
  for (const method of METHODS) {
    const { report, seconds } = emulate(name, PATTERNS, "--assignment", method);
    const { squared, linear } = report.wireLength.saved;
    best = Math.max(best, squared);
    row[method] = `${squared.toFixed(1)} (${linear.toFixed(1)}), ${seconds.toFixed(1)} s`;
  }
  expectThat(best > PUBLISHED[name], `wire length of ${name}`);
  return row;
}

/** FES/1 gives each fault the patterns up to its first detection, which the simulator knows. */
function predict(name, patterns) {
  const { faultList, faults, coverage } = run("simulate", name, [
    "--lfsr",
    patterns,
    "--collapse",
    "equivalence",
  ]).report;
  const fes1 = faultList.reduce((sum, { pattern = patterns - 1 }) => sum + pattern + 1, patterns);
  return { faults, coverage, fes1, fes2: (faults.collapsed + 1) * patterns };
}

function cycles(name) {
  const { faults, coverage, fes1, fes2 } = predict(name, PATTERNS);
  const withTime = (count) => `${numeral(count)} (${(count / 10e6).toPrecision(2)} s)`;
  return {
    Circuit: name,
    Faults: numeral(faults.collapsed),
    Coverage: `${coverage.fault.toFixed(1)}%`,
    "FES/1": withTime(fes1),
    "FES/2": withTime(fes2),
  };
}

function inIcarus([name, patterns, mode]) {
  emulate(name, patterns, "--mode", mode);
  execFileSync("sh", ["-c", "iverilog -o run *.v && vvp run"], { cwd: join(cwd, "out") });
  const { faults, time } = run("emulation-results", name, ["--results", "out"]).report;
  const expected = predict(name, patterns);
  expectThat(
    time.cycles === expected[mode] && faults.detected === expected.faults.detected,
    `${name} in Icarus`,
  );
  return {
    Circuit: name,
    Patterns: patterns,
    Mode: mode,
    "Cycles counted": numeral(time.cycles),
    Calculated: numeral(expected[mode]),
    Detected: faults.detected,
    Simulated: expected.faults.detected,
  };
}

/** Memories are left as they are, since a board has block RAM for them. */
async function synthesize(top) {
  const files = Object.fromEntries(
    MODULES.map((name) => [name, readFileSync(join(cwd, "out", name), "utf8")]),
  );
  const script = [
    `read_verilog ${MODULES.join(" ")}; hierarchy -top ${top}; proc; flatten; opt_expr; opt_clean; wreduce`,
    "memory_collect; techmap; opt -fast",
    // ABC's usual script looks for equal nodes by SAT, which takes minutes among the injectors.
    "abc -lut 4 -script +strash;dc2;if,-a,-K,4",
    "opt_clean; tee -q -o stat.json stat -json",
  ].join(" ; ");
  const written = await runYosys(["-q", "-p", script], files, { fetchProgress() {} });
  const cells = Object.entries(JSON.parse(written["stat.json"]).design.num_cells_by_type);
  const count = (kind) => cells.reduce((sum, [type, number]) => sum + (kind.test(type) ? number : 0), 0);
  return { luts: count(/lut/), flops: count(/DFF/) };
}

async function lutGrowth(name) {
  const { faults } = emulate(name, PATTERNS).report;
  const plain = (await synthesize("faultlens_injection_off")).luts;
  const row = { Circuit: name, Faults: numeral(faults.collapsed), Design: plain };
  const variants = {
    Grid: [],
    "Grid, random": ["--assignment", "random"],
    "Shift register": ["--activator", "shift"],
  };
  for (const [title, args] of Object.entries(variants)) {
    emulate(name, PATTERNS, ...args);
    const { luts, flops } = await synthesize("faultlens_emulator");
    row[title] = `${numeral(luts)} (${(luts / plain).toFixed(1)}×), ${numeral(flops)} flops`;
  }
  return row;
}

function exportTime(name) {
  const atpg = run("atpg", name, ["-o", "tests.test"], 3);
  const exported = run("emulate", name, ["--patterns", "tests.test", "-o", "out"], 3);
  expectThat(exported.seconds < atpg.seconds, `the time of ${name}'s export`);
  return {
    Circuit: name,
    Faults: numeral(exported.report.faults.collapsed),
    Patterns: atpg.report.patterns,
    atpg: atpg.seconds.toFixed(2),
    emulate: exported.seconds.toFixed(2),
  };
}

const circuits = Object.keys(PUBLISHED);
const PARTS = {
  export: () =>
    printTable("Seconds to write tests, and to export them; median of three", [exportTime("s38417")]),
  wires: () =>
    printTable(
      "Percent of squared (and of plain) wire length saved over a random assignment",
      circuits.map(wireLengths),
    ),
  cycles() {
    printTable(
      `Cycles for ${numeral(PATTERNS)} LFSR patterns, and their modelled time at 10 MHz`,
      circuits.map(cycles),
    );
    if (isOnPath("iverilog"))
      printTable("The same calculation against a run in Icarus Verilog", IN_ICARUS.map(inIcarus));
  },
  async luts() {
    const rows = [];
    for (const name of flags.synthesize.split(",")) rows.push(await lutGrowth(name));
    printTable("4-input LUTs of the design, and of the whole emulator less its memories", rows);
  },
};

try {
  printMachine("whole processes, seed 1");
  for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) {
    if (!Object.hasOwn(PARTS, part)) throw new Error(`The benchmark has no part ${part}.`);
    await PARTS[part]();
  }
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
