// Measures what a shard and a merge cost beyond their share of the work, and what that leaves of a farm's speed-up.
// Usage: node bench/shards.mjs [--shards N]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, readReference } from "./corpus.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const NODES = 100;
const JOBS = [
  ["simulate", "b17", "--random", "1000000"],
  ["analyze", "b17"],
  ["atpg", "b17"],
];

const { values } = parseArgs({ options: { shards: { type: "string", default: "4" } } });
const count = Number(values.shards);
const reference = readReference();
const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: 1 };

function time([job, circuit, ...flags]) {
  console.error(`Timing ${job}…`);
  const args = [job, join(CORPUS, reference.get(circuit).file), ...flags, "--threads", "1"];
  const output = job === "atpg" ? ["-o", "tests.test"] : [];
  const whole = measureFaultLens([...args, ...output], options);
  const files = Array.from({ length: count }, (_, at) => `${job}-${at + 1}.json`);
  const shards = files.map((file, at) =>
    measureFaultLens([...args, "--shard", `${at + 1}/${count}`, "-o", file], options),
  );
  const merged = measureFaultLens(["merge", ...files, ...output], options);
  if (JSON.stringify(merged.report.faults) !== JSON.stringify(whole.report.faults))
    throw new Error(`The merged ${job} differs from the whole.`);
  // A shard of 100,000 has next to no faults, so all its time is what every shard repeats.
  const fixed = measureFaultLens([...args, "--shard", "1/100000", "-o", "least.json"], options).seconds;
  const mean = shards.reduce((sum, { seconds }) => sum + seconds, 0) / count;
  const divisible = count * Math.max(mean - fixed, 0);
  const serial = fixed + merged.seconds;
  return {
    Job: [job, circuit, ...flags].join(" "),
    "Whole s": whole.seconds.toFixed(1),
    "Each shard repeats s": fixed.toFixed(2),
    "Divisible s": divisible.toFixed(1),
    "Merge s": merged.seconds.toFixed(2),
    [`Modelled on ${NODES} nodes`]: `${(whole.seconds / (serial + divisible / NODES)).toFixed(1)}x`,
    "Half of the gain at nodes": Math.ceil(divisible / serial),
    Patterns: job === "atpg" ? `${merged.report.patterns} (whole: ${whole.report.patterns})` : "",
  };
}

printMachine("one run, one thread");
try {
  printTable(`${count} shards`, JOBS.map(time));
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
