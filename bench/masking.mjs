// Complete tests for double stuck-at faults, and multi-line redundancy removal, beside the figures of Wang's thesis.
// Usage: node bench/masking.mjs [--triples] [--effort high] [CIRCUIT...]
// Exits with 1 if a set is not complete or is larger than Wang's, or if ABC's `cec` rejects a removal.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS } from "./corpus.mjs";
import { isOnPath, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

/** Tests in all, and seconds for the double faults alone, on a 2.2 GHz Xeon E5-2699 v4. */
const WANG = {
  s1238: { tests: 148, seconds: 27 },
  s1423: { tests: 47, seconds: 2.3 },
  s5378: { tests: 106, seconds: 6.6 },
  s9234: { tests: 143, seconds: 280 },
  s38584: { tests: 194, seconds: 1027 },
};
const REMOVAL = { circuit: "s9234", gates: 2534, removed: 201 };

const { values, positionals } = parseArgs({
  options: { triples: { type: "boolean" }, effort: { type: "string", default: "normal" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : Object.keys(WANG);
const abc = ["berkeley-abc", "abc"].find(isOnPath);
const cwd = mkdtempSync(join(tmpdir(), "faultlens-bench-"));
const pathOf = (name) => join(CORPUS, "iscas89", `${name}.bench`);
const run = (...args) => measureFaultLens([...args, "--threads", "1"], { cwd, runs: 1 });

function topUp(name, multiplicity) {
  const flags = [pathOf(name), "--multiplicity", String(multiplicity), "--time-limit", "600"];
  const made = run("atpg", ...flags, "--effort", values.effort, "-o", "tests.test");
  const graded = run("simulate", ...flags, "--patterns", "tests.test");
  const { patterns, multiple } = made.report;
  const wang = multiplicity === 2 ? WANG[name] : undefined;
  const verdict = multiple.verdict === "complete" ? graded.report.multiple.verdict : multiple.verdict;
  if (verdict !== "complete" || patterns > wang?.tests) process.exitCode = 1;
  return {
    Circuit: name,
    Pairs: multiple.masking.pairs.all,
    Kept: multiple.masking.pairs.kept,
    "Tests for singles": multiple.given,
    "Tests in all": patterns,
    ...(multiplicity === 2 && { "Wang's tests": wang?.tests ?? "" }),
    Verdict: verdict,
    Seconds: made.seconds.toFixed(1),
    ...(multiplicity === 2 && { "Wang's seconds": wang?.seconds ?? "" }),
    "Seconds to grade": graded.seconds.toFixed(1),
    MB: Math.round(made.megabytes),
  };
}

/** A gate of n inputs is n - 1 gates of two, so inverters and buffers do not count. */
function twoInputGates(path) {
  const gates = readFileSync(path, "latin1").matchAll(/^\s*\S+\s*=\s*\w+\((.*)\)/gm);
  return [...gates].reduce((sum, [, inputs]) => sum + inputs.split(",").length - 1, 0);
}

function removal(multiplicity) {
  const [before, after] = [pathOf(REMOVAL.circuit), join(cwd, "fixed.bench")];
  const { report, seconds } = run("fix", before, "--multiplicity", String(multiplicity), "-o", after);
  const cec = abc && spawnSync(abc, ["-q", `cec "${before}" "${after}"`], { encoding: "utf8" }).stdout;
  const isConfirmed = /Networks are equivalent/.test(cec);
  if ((abc && !isConfirmed) || report.removedGates < REMOVAL.removed) process.exitCode = 1;
  return {
    Multiplicity: multiplicity,
    Gates: `${report.removedGates} of ${report.gates.before}`,
    "As two-input gates": `${twoInputGates(before) - twoInputGates(after)} of ${twoInputGates(before)}`,
    Wang: multiplicity > 1 ? `${REMOVAL.removed} of ${REMOVAL.gates}` : "",
    cec: !abc ? "ABC is not on the PATH" : isConfirmed ? "equivalent" : cec.trim().split("\n").at(-1),
    Seconds: seconds.toFixed(1),
  };
}

try {
  printMachine("one thread, one run each");
  for (const multiplicity of values.triples ? [2, 3] : [2])
    printTable(
      `Complete tests for up to ${multiplicity} faults`,
      names.map((name) => topUp(name, multiplicity)),
    );
  if (names.includes(REMOVAL.circuit))
    printTable(`Gates removed from ${REMOVAL.circuit}`, [1, 2].map(removal));
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
