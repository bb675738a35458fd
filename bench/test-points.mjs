// Runs `test-points` with its defaults, then checks the netlist that it wrote with `analyze` and with `simulate` on
// other seeds. Names on the command line choose circuits. Exits with 1 if a seed falls short of the target.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { CORPUS, readReference } from "./corpus.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const OTHER_SEEDS = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const reference = readReference();
const names = process.argv.length > 2 ? process.argv.slice(2) : ["c2670", "c7552"];
const cwd = mkdtempSync(join(tmpdir(), "faultlens-"));
const run = (...args) => measureFaultLens(args.map(String), { cwd, runs: 1 });
const percent = (value) => `${(Math.floor(100 * value) / 100).toFixed(2)}%`;

function measureCircuit(name) {
  if (!reference.has(name)) throw new Error(`There is no circuit ${name} in reference.csv.`);
  const { file } = reference.get(name);
  const { report, seconds } = run("test-points", join(CORPUS, file), "-o", basename(file));
  // `simulate` proves nothing, so the untestable faults that test coverage leaves out come from `analyze`.
  const { collapsed, untestable } = run("analyze", basename(file)).report.faults;
  const others = OTHER_SEEDS.map((seed) => {
    const { faults } = run("simulate", basename(file), "--random", report.patterns, "--seed", seed).report;
    return (100 * faults.detected) / (collapsed - untestable);
  });
  if (Math.min(report.after.coverage.test, ...others) < report.target.coverage) process.exitCode = 1;
  const observers = report.points.filter(({ kind }) => kind === "observe").length;
  return {
    Circuit: name,
    Control: report.points.length - observers,
    Observe: observers,
    Before: percent(report.before.coverage.test),
    After: percent(report.after.coverage.test),
    "Ten other seeds": `${percent(Math.min(...others))} to ${percent(Math.max(...others))}`,
    Seconds: seconds.toFixed(1),
  };
}

try {
  printMachine("one run of each");
  printTable("Test coverage of 10,000 random patterns", names.map(measureCircuit));
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
