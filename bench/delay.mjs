// Times transition-fault ATPG, and checks each test set by grading the file again.
// Usage: node bench/delay.mjs [--runs N] [--large] [CIRCUIT...]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, readReference } from "./corpus.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const CIRCUITS = ["s1423", "s5378", "s9234", "s13207", "s15850", "s35932", "s38417", "s38584"];
const LARGE = ["b14", "b15", "b17"];

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "1" }, large: { type: "boolean" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : [...CIRCUITS, ...(values.large ? LARGE : [])];
const reference = readReference();
const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: Number(values.runs) };

function time(name) {
  console.error(`Timing ${name}…`);
  const common = [join(CORPUS, reference.get(name).file), "--model", "transition", "--threads", "1"];
  const { seconds, report } = measureFaultLens(["atpg", ...common, "-o", "tests.stil"], options);
  const grading = ["simulate", ...common, "--patterns", "tests.stil", "--time-limit", "0"];
  const graded = measureFaultLens(grading, { ...options, runs: 1 }).report;
  if (graded.mismatches > 0 || graded.faults.detected !== report.faults.detected)
    throw new Error(`The tests for ${name} do not grade as they were written.`);
  return {
    Circuit: name,
    Faults: report.faults.collapsed,
    Detected: report.faults.detected,
    "No test": report.faults.constrained,
    Aborted: report.faults.aborted,
    Coverage: `${report.coverage.fault.toFixed(2)}%`,
    Tests: report.patterns,
    Seconds: seconds.toFixed(2),
  };
}

printMachine(`one thread, median of ${values.runs} runs`);
try {
  printTable("Transition faults, launch on capture", names.map(time));
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
