// State machines: reachable states beside ABC's, the time that clustering saves, and predicted against actual coverage.
// Usage: node bench/machines.mjs [--large] [--only CIRCUIT]... [states|clusters|prediction...]
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { runYosys } from "@yowasp/yosys";
import { CORPUS } from "./corpus.mjs";
import { isOnPath } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const faultlens = createRequire(import.meta.url)("../dist/index.js");
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { large: { type: "boolean" }, only: { type: "string", multiple: true } },
});

const SMALL = "s27 s298 s344 s382 s386 s510 s526 s641 s820 s953 s1196 s1488".split(" ");
const LARGE = "s1423 s5378".split(" ");
/** Those of the paper's circuits that are in ISCAS'89. */
const CLUSTERED = "s27 s298 s510 s1488 s1494".split(" ");
const CLUSTER_BITS = [3, 4, 5, 6, 7];
const CONTROLLERS = [
  "examples/door.v",
  "examples/timer.v",
  "test/rtl/corpus/traffic_light.v",
  ...(values.large ? ["test/rtl/corpus/rr_arbiter.v"] : []),
].map((path) => fileURLToPath(new URL(`../${path}`, import.meta.url)));
/** Controllers that are netlists already. */
const SYNTHESISED = "s298 s386 s820 s1488".split(" ");
const PUBLISHED_SAVING = 44;

const iscas = (name) => join(CORPUS, "iscas89", `${name}.bench`);
const chosen = (names) => names.filter((name) => values.only?.includes(parse(name).name) ?? true);
const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;

async function timed(job, options) {
  const before = process.cpuUsage();
  const report = await faultlens[job]({ threads: 1, ...options });
  return { ...report, seconds: process.cpuUsage(before).user / 1e6 };
}

function countByAbc(name) {
  const abc = ["berkeley-abc", "abc"].find(isOnPath);
  const script = `read ${iscas(name)}; strash; zero; reach -y -v`;
  const text = abc ? spawnSync(abc, ["-c", script], { encoding: "utf8", timeout: 10_000 }).stdout : "";
  return /completed/.test(text) ? [...text.matchAll(/Reachable states = (\d+)/g)].at(-1)?.[1] : undefined;
}

async function states() {
  const rows = [];
  for (const name of chosen(values.large ? [...SMALL, ...LARGE] : SMALL)) {
    const { machine, faults, seconds } = await timed("states", { netlist: iscas(name), timeLimit: 90 });
    const { count, bound, depth } = machine.reachable;
    rows.push({
      Circuit: name,
      Flops: machine.assumptions.flops.length,
      States: `${bound === "partial" ? "≥ " : ""}${count}`,
      "By ABC": (bound === "exact" && countByAbc(name)) || "",
      Depth: depth,
      Faults: faults.collapsed,
      Detected: faults.detected,
      Untestable: faults.untestable,
      "Scan only": machine.faults.scanOnly,
      Open: machine.faults.open,
      "CPU s": seconds.toFixed(1),
    });
  }
  printTable("From all flops at 0", rows);
}

async function clusters() {
  const run = (name, clusterBits) =>
    timed("predict", { netlist: iscas(name), clusterBits, everyFault: true });
  await run(CLUSTERED[1], 2);
  const bits = values.large ? CLUSTER_BITS : [4];
  const results = [];
  for (const name of chosen(values.large ? CLUSTERED : CLUSTERED.slice(0, 3))) {
    const alone = await run(name, 0);
    const ratios = [];
    for (const each of bits) {
      const { seconds, nodes, coverage } = await run(name, each);
      if (coverage !== alone.coverage) throw new Error(`Clustering changed the coverage of ${name}.`);
      ratios.push({ time: seconds / alone.seconds, nodes: nodes / alone.nodes });
    }
    results.push({ name, alone, ratios });
  }
  const cells = (cell) => Object.fromEntries(bits.map((each, at) => [`F = ${each}: time, nodes`, cell(at)]));
  const saved = (at, key) =>
    `${(100 * (1 - mean(results.map(({ ratios }) => ratios[at][key])))).toFixed(0)}%`;
  printTable(
    `Clusters of 2^F prime faults, against one at a time (published: ${PUBLISHED_SAVING}% of the time saved at F = 4)`,
    [
      ...results.map(({ name, alone, ratios }) => ({
        Circuit: name,
        Faults: alone.faults.all,
        "Alone, CPU s": alone.seconds.toFixed(2),
        ...cells((at) => `${ratios[at].time.toFixed(2)}, ${ratios[at].nodes.toFixed(2)}`),
      })),
      {
        Circuit: "Mean saved",
        Faults: "",
        "Alone, CPU s": "",
        ...cells((at) => `${saved(at, "time")}, ${saved(at, "nodes")}`),
      },
    ],
  );
}

/** Gates and plain flops, so that enables and synchronous resets are logic with faults of its own. */
async function synthesise(path) {
  const script = [
    "read_verilog -sv design",
    "synth -auto-top -flatten -noabc",
    "dfflegalize -cell $_DFF_P_ 01 -cell $_DFF_P??_ 01",
    "abc -g AND,NAND,OR,NOR",
    "opt_clean -purge",
    "write_verilog -noattr -noexpr out",
  ].join("; ");
  const files = { design: readFileSync(path, "utf8") };
  return (await runYosys(["-q", "-p", script], files, { stdout: null, stderr: null })).out;
}

async function prediction() {
  const rows = [];
  const errors = { plain: [], refined: [], factored: [] };
  for (const netlist of chosen([...CONTROLLERS, ...SYNTHESISED.map(iscas)])) {
    const [plain, refined] = [
      await timed("predict", { netlist, plain: true }),
      await timed("predict", { netlist }),
    ];
    const { faults, machine, circuit } = await timed(
      "states",
      CONTROLLERS.includes(netlist) ? { netlist: "gates.v", text: await synthesise(netlist) } : { netlist },
    );
    // The prediction starts from the reset state, so it takes a fault that spoils the reset for found.
    const actual = (100 * (faults.detected + machine.faults.unsure)) / faults.collapsed;
    errors.plain.push(Math.abs(plain.coverage - actual));
    errors.refined.push(Math.abs(refined.coverage - actual));
    errors.factored.push(Math.abs(refined.factored.coverage - actual));
    rows.push({
      Controller: basename(netlist),
      Flops: circuit.flops,
      Cells: circuit.gates,
      "Prime faults": refined.faults.all,
      "Plain %": plain.coverage.toFixed(1),
      "Refined %": refined.coverage.toFixed(1),
      "Factored %": refined.factored.coverage.toFixed(1),
      "Actual %": actual.toFixed(1),
      "Surely detected %": ((100 * faults.detected) / faults.collapsed).toFixed(1),
      Open: refined.faults.open + machine.faults.open,
    });
  }
  printTable("Predicted from the RTL, and actual after synthesis by Yosys", rows);
  const means = Object.entries(errors).map(([model, each]) => `${mean(each).toFixed(1)} ${model}`);
  console.log(`\nMean error in points: ${means.join(", ")}.`);
}

printMachine("user CPU time of one run, in one warm process");
const parts = { states, clusters, prediction };
for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) await parts[name]();
