import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { emulateJob, emulationResultsJob } from "../../server/src/jobs/emulation/jobs";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { context, folderWith } from "../support/jobs";

export const hasIcarus = !spawnSync("iverilog", ["-V"]).error;
if (!hasIcarus) console.warn("Icarus Verilog (iverilog) is not installed, so emulators are not run.");

/** The command that the export's README gives. Returns what it prints; a warning fails the test. */
export function runIcarus(cwd) {
  const { status, stderr } = spawnSync("sh", ["-c", "iverilog -o run *.v"], { cwd, encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return execFileSync("vvp", ["run"], { cwd, encoding: "utf8" });
}

/** A design and its jobs. `patterns` is the text of a pattern file. */
export function project(text, { patterns, patternsName = "design.test", files = {}, ...settings } = {}) {
  const netlist = /^\s*(module|\/\/)/m.test(text) ? "design.v" : "design.bench";
  const folder = join(folderWith(), "emulator");
  const source = patterns === undefined ? {} : { patterns: patternsName };
  const run = (job, options) =>
    runJob(job, { netlist, text, ...options }, context({ [patternsName]: patterns ?? "", ...files }));
  return {
    folder,
    emulate: (options = {}) => run(emulateJob, { output: folder, ...source, ...settings, ...options }),
    results: (options = {}) => run(emulationResultsJob, { results: folder, list: true, ...options }),
    simulate: (options = {}) => run(simulateJob, { list: true, ...source, ...settings, ...options }),
  };
}

/** Exports, runs Icarus and reads back. */
export async function emulated(design, options = {}) {
  const exported = await design.emulate(options);
  const printed = runIcarus(design.folder);
  const report = await design.results();
  const { detected, collapsed } = report.faults;
  expect(printed.trimEnd().split("\n").at(-1)).toBe(`detected ${detected} of ${collapsed}`);
  if (exported.mode === "fes2") expect(report.time.cycles).toBe(exported.time.cycles);
  return { ...report, exported };
}

const verdictsOf = ({ faults, uncollapsed, patterns, mismatches, faultList }) => ({
  counts: { faults, uncollapsed, patterns, mismatches },
  faults: faultList.map(({ net, sink, pin, stuck, status, pattern, chainTest }) =>
    JSON.stringify([net, sink, pin, stuck, status, pattern, chainTest]),
  ),
});

/** In both modes, every fault must get the simulator's verdict from the simulator's pattern. */
export async function expectSimulatorsVerdicts(design, options = {}) {
  const expected = await design.simulate();
  for (const mode of ["fes1", "fes2"])
    expect(verdictsOf(await emulated(design, { mode, ...options }))).toEqual(verdictsOf(expected));
  return expected;
}

/** The results of FES/1 as a board's read-out would write them by the README, from the simulator's fault list. */
export function boardResults(folder, { faultList, patterns }) {
  const { signature, faults } = JSON.parse(readFileSync(join(folder, "map.json"), "utf8"));
  const keyOf = ({ net, sink, pin, stuck }) => JSON.stringify([net, sink, pin, stuck]);
  const firsts = faults.map((fault) => faultList.find((each) => keyOf(each) === keyOf(fault)).pattern);
  return [
    "faultlens-emulation-results 1",
    `signature ${signature}`,
    ...firsts.map(
      (first, address) => `${address} ${first === undefined ? "undetected" : `detected ${first}`}`,
    ),
    `cycles ${firsts.reduce((sum, first = patterns - 1) => sum + first + 1, patterns)}`,
    `detected ${firsts.filter((first) => first !== undefined).length} of ${faults.length}`,
    "",
  ].join("\n");
}
