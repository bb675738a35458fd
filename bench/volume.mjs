// Volume diagnosis and test selection on seeded populations. docs/volume.md and docs/dppm.md have the results.
// Usage: npm run bench:volume [-- --part mix|foreign|scale|select]... [--seeds N] [--chips N] [--mix M] [CIRCUIT...]
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, readReference } from "./corpus.mjs";
import { parseBench, Tester } from "./diagnosis/chip.mjs";
import { defectMakers, drawNeighbors } from "./diagnosis/defects.mjs";
import { generator } from "./generator.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const TYPES = ["supply", "bridge", "open", "cell", "unknown"];
const PLANTED = ["wired-and", "stuck-at", "open", "wrong-gate"];
/** The other simulator's kinds of defect, by type. It has none that is of no type. */
const FOREIGN = {
  supply: ["stuck-at"],
  bridge: ["wired-and", "wired-or", "dominant", "dominant-and/or", "drive-strength"],
  open: ["open"],
  cell: ["wrong-gate", "inverted-gate"],
};
const JUDGED = 100_000;
const PARTS = {
  mix: { run: mix, circuits: ["s38417"], title: "Recovered less injected share, in points" },
  foreign: { run: foreign, circuits: ["s5378"], title: "The same, for the defects of another simulator" },
  scale: { run: scale, circuits: ["c880"], title: "Ten times the logs" },
  select: { run: select, circuits: ["s713", "s5378"], title: "Selected tests against the original ones" },
};

const { values, positionals } = parseArgs({
  options: {
    part: { type: "string", multiple: true, default: Object.keys(PARTS) },
    seeds: { type: "string", default: "1" },
    chips: { type: "string", default: "1000" },
    mix: { type: "string", default: "supply=30,bridge=30,open=20,cell=15,unknown=5" },
  },
  allowPositionals: true,
});
const chips = Number(values.chips);
const reference = readReference();
const cwd = mkdtempSync(join(tmpdir(), "faultlens-bench-"));
const signed = (value, unit = "") => `${value > 0 ? "+" : ""}${value.toFixed(1)}${unit}`;
const change = (before, after) => (before > 0 ? signed((100 * (after - before)) / before, "%") : "-");

/** With the patterns of `atpg`, and neighbours as near in the netlist as those of a routed block. */
function prepare(name) {
  const netlist = join(CORPUS, reference.get(name).file);
  measureFaultLens(["atpg", netlist, "-o", "a.test", "--threads", "1"], { cwd, runs: 1 });
  const circuit = parseBench(readFileSync(netlist, "utf8"));
  const neighbors = drawNeighbors(circuit, generator(1));
  const pairs = [...neighbors].flatMap(([a, others]) =>
    [...others].filter((b) => a < b).map((b) => `${a} ${b}\n`),
  );
  writeFileSync(join(cwd, "a.pairs"), pairs.join(""));
  const run = (command, flags) => {
    const all = { patterns: "a.test", neighbors: "a.pairs", threads: 1, ...flags };
    const args = Object.entries(all).flatMap(([flag, value]) =>
      value === true ? `--${flag}` : [`--${flag}`, String(value)],
    );
    return measureFaultLens([command, netlist, ...args], { cwd, runs: 1 });
  };
  const inject = (flags) => {
    rmSync(join(cwd, "lot"), { recursive: true, force: true });
    return run("inject", { mix: values.mix, output: "lot", ...flags }).report.population;
  };
  return { circuit, neighbors, run, inject };
}

function errorsOf({ mix: found }, counts) {
  const all = Object.values(counts).reduce((sum, count) => sum + count);
  const errors = TYPES.map((type) => found[type].share - (100 * (counts[type] ?? 0)) / all);
  const raw = TYPES.map((type) => (100 * (found[type].likeliest - (counts[type] ?? 0))) / all);
  return {
    ...Object.fromEntries(TYPES.map((type, at) => [type, signed(errors[at])])),
    "within 5": errors.every((error) => Math.abs(error) <= 5) ? "yes" : "no",
    "worst by likeliest type": Math.max(...raw.map(Math.abs)).toFixed(1),
  };
}

function mix({ run, inject }, seed) {
  const kind = PLANTED[(seed - 1) % PLANTED.length];
  const { counts, systematic } = inject({ chips, seed, systematic: kind, "systematic-share": 2 });
  const type = { "wired-and": "bridge", "stuck-at": "supply", open: "open", "wrong-gate": "cell" }[kind];
  const { report, seconds } = run("volume", { logs: "lot" });
  const rank = report.nets.findIndex((hot) =>
    [hot, ...hot.alike].some(({ net }) => systematic.nets.includes(net)),
  );
  return {
    ...errorsOf(report, { ...counts, [type]: (counts[type] ?? 0) + systematic.chips }),
    planted: kind,
    rank: rank < 0 ? "missed" : rank + 1,
    "nets tied": rank < 0 ? "-" : report.nets[rank].alike.length + 1,
    "false alarms": report.nets.length + report.cellTypes.length - (rank < 0 ? 0 : 1),
    seconds: seconds.toFixed(1),
  };
}

/** Its opens, bridges, cells and places are drawn by other rules than those that the classifier assumes. */
function foreign({ circuit, neighbors, run }, seed) {
  const tester = new Tester(circuit, readFileSync(join(cwd, "a.test"), "utf8"));
  const random = generator(seed);
  const makers = defectMakers(tester, neighbors, random);
  rmSync(join(cwd, "lot"), { recursive: true, force: true });
  mkdirSync(join(cwd, "lot"));
  const counts = {};
  for (const [type, kinds] of Object.entries(FOREIGN)) {
    for (counts[type] = 0; counts[type] < chips / 4;) {
      const defect = makers[random.pick(kinds)]();
      const log = defect && tester.failLog(defect.changes);
      if (log) writeFileSync(join(cwd, "lot", `${type}${counts[type]++}.fail`), log);
    }
  }
  const { report } = run("volume", { logs: "lot" });
  return {
    ...errorsOf(report, counts),
    "nets listed": report.nets.length,
    "cell types listed": report.cellTypes.length,
  };
}

function scale({ run, inject }, seed) {
  const [few, many] = [chips / 2, 5 * chips].map((count) => {
    inject({ chips: Math.ceil(count), seed });
    return run("volume", { logs: "lot" });
  });
  const both = (format) => [few, many].map(format).join(", ");
  return {
    logs: both(({ report }) => report.logs.all),
    seconds: both(({ seconds }) => seconds.toFixed(1)),
    "time ratio": (many.seconds / few.seconds).toFixed(1),
    MB: both(({ megabytes }) => megabytes.toFixed(0)),
    "false alarms": both(({ report }) => report.nets.length + report.cellTypes.length),
  };
}

/** Selection sees only the logs of a quarter of the chips. Fresh defects of the true mix judge it. */
function select({ run, inject }, seed) {
  inject({ chips: Math.ceil(chips / 4), seed });
  run("volume", { logs: "lot", output: "lot.json" });
  const selecting = { yield: "85%", volume: "lot.json", seed };
  const { report, seconds } = run("dppm", { ...selecting, output: "b.test" });
  const plain = run("dppm", { ...selecting, output: "c.test", "pool-only": true }).report;
  // A chip is known to be bad if any of these patterns, or a random one, fails it.
  run("dppm", { ...selecting, output: "d.test", "pool-only": true, count: 3 * report.original.patterns });
  const known = ["a", "b", "c", "d"].map((name) => readFileSync(join(cwd, `${name}.test`), "utf8"));
  writeFileSync(join(cwd, "all.test"), known.join(""));
  const judging = { yield: "85%", mix: values.mix, seed, "virtual-chips": JUDGED };
  const [before, after, afterPlain, all] = ["a", "b", "c", "all"].map(
    (name) => run("dppm", { ...judging, patterns: `${name}.test` }).report,
  );
  const bad = ({ original }) => original.escapes - all.virtualChips.hidden;
  return {
    patterns: `${report.original.patterns}, ${report.selected.patterns}`,
    "bad chips that pass": `${bad(before)}, ${bad(after)}`,
    change: change(bad(before), bad(after)),
    "with harmless defects": change(before.original.escapes, after.original.escapes),
    "modelled DPPM": change(report.original.dppm, report.selected.dppm),
    "pool only: bad chips": change(bad(before), bad(afterPlain)),
    "pool only: DPPM": change(plain.original.dppm, plain.selected.dppm),
    seconds: seconds.toFixed(1),
  };
}

try {
  for (const { run, circuits, title } of values.part.map((part) => PARTS[part])) {
    const rows = (positionals.length > 0 ? positionals : circuits).flatMap((circuit) => {
      const prepared = prepare(circuit);
      return Array.from({ length: Number(values.seeds) }, (_, at) => ({
        circuit,
        seed: at + 1,
        ...run(prepared, at + 1),
      }));
    });
    printTable(title, rows);
  }
  printMachine("whole processes on one thread");
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
