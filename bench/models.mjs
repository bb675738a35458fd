// Times the implicit search: all multiple stuck-at faults beside ABC's `&fftest`, and FDF2 beside the published counts.
// Usage: node bench/models.mjs [--abc] [--runs N] [--time-limit SECONDS] [CIRCUIT...]
// ABC takes minutes, so it runs only with --abc. FaultLens then also gets ABC's own and-inverter graph.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, cutFlops, readReference } from "./corpus.mjs";
import { isOnPath, measure, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const TARGET = { ratio: 10, megabytes: 4096 };
/** Fujita's tests for FDF2, 2016. */
const PUBLISHED = {
  s1196: 172,
  s5378: 334,
  s9234: 639,
  s13207: 919,
  s15850: 860,
  s35932: 719,
  s38417: 1948,
  s38584: 3819,
};

const { values, positionals } = parseArgs({
  options: {
    runs: { type: "string", default: "1" },
    abc: { type: "boolean" },
    "time-limit": { type: "string", default: "60" },
  },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : ["s5378", "s9234"];
const reference = readReference();
const abc = values.abc && ["berkeley-abc", "abc"].find(isOnPath);
if (values.abc && !abc) console.log("berkeley-abc is not on the PATH, so it is not timed.");
const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: Number(values.runs) };
const pathOf = (name) => join(CORPUS, reference.get(name).file);

function generate(netlist, model) {
  console.error(`Timing ${model} on ${netlist}…`);
  const args = [
    "atpg",
    netlist,
    "--model",
    model,
    "--multiplicity",
    "all",
    "--threads",
    "1",
    "-o",
    "out.test",
  ];
  const { report, seconds, megabytes } = measureFaultLens(
    [...args, "--time-limit", values["time-limit"]],
    options,
  );
  return {
    verdict: report.multiple.verdict,
    tests: report.patterns,
    start: report.multiple.given,
    seconds,
    megabytes,
  };
}

const columnsOf = ({ verdict, tests, start, seconds, megabytes }) => ({
  "Single-fault tests": start,
  Tests: tests,
  Verdict: verdict,
  Seconds: seconds.toFixed(2),
  "Peak MB": megabytes.toFixed(0),
});

function compare(name) {
  writeFileSync(join(options.cwd, "cut.bench"), cutFlops(readFileSync(pathOf(name), "utf8")));
  measure(abc, ["-c", `read cut.bench; strash; write_bench -l ${name}-aig.bench`], { ...options, runs: 1 });
  const ours = generate(`${name}-aig.bench`, "stuck-at");
  const { seconds, stdout } = measure(abc, ["-c", "read cut.bench; strash; &get; &fftest -A 2"], options);
  const tests = Number(/UNSAT after (\d+) iterations/.exec(stdout)?.[1]);
  if (!tests) throw new Error(`ABC did not finish its proof:\n${stdout.slice(-500)}`);
  const ratio = seconds / ours.seconds;
  const isMet =
    ours.verdict === "complete" &&
    ratio >= TARGET.ratio &&
    ours.tests <= tests &&
    ours.megabytes < TARGET.megabytes;
  return {
    Circuit: name,
    ...columnsOf(ours),
    "ABC tests": tests,
    "ABC s": seconds.toFixed(1),
    Ratio: `${ratio.toFixed(1)}x`,
    [`Target of ${TARGET.ratio}x`]: isMet ? "met" : "missed",
  };
}

printMachine(`one thread, whole process, median of ${values.runs}`);
try {
  const rowsFor = (model) =>
    names.map((name) => ({ Circuit: name, ...columnsOf(generate(pathOf(name), model)) }));
  printTable("All multiple stuck-at faults, on the gates as written", rowsFor("stuck-at"));
  printTable(
    "All multiple FDF2 faults",
    rowsFor("fdf2").map((row) => ({ ...row, "Published tests": PUBLISHED[row.Circuit] ?? "" })),
  );
  if (abc) printTable("All multiple stuck-at faults, on ABC's and-inverter graph", names.map(compare));
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
