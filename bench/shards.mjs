// Measures what a shard and a merge cost, and from that models the speed-up of a farm with a node for each shard.
// Usage: node bench/shards.mjs
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CORPUS, readReference } from "./corpus.mjs";
import { measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

/** All of these are run and merged. Of larger numbers, only a sample is. */
const MERGED = 3;
const NODES = [10, 100];
const JOBS = [
  ["simulate", "b17", "--random", "1000000"],
  ["simulate", "s38417", "--sequential", "--random", "10000"],
  ["analyze", "b17"],
  ["atpg", "s38417"],
];

const reference = readReference();
const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: 1 };

function time([job, circuit, ...flags]) {
  console.error(`Timing ${job}…`);
  const args = [job, join(CORPUS, reference.get(circuit).file), ...flags, "--threads", "1"];
  const output = job === "atpg" ? ["-o", "tests.test"] : [];
  const slowest = (indexes, count) =>
    Math.max(
      ...indexes.map(
        (index) =>
          measureFaultLens([...args, "--shard", `${index}/${count}`, "-o", `${index}.json`], options).seconds,
      ),
    );
  const whole = measureFaultLens([...args, ...output], options);
  const all = Array.from({ length: MERGED }, (_, at) => at + 1);
  const times = [[MERGED, slowest(all, MERGED)]];
  const merged = measureFaultLens(["merge", ...all.map((index) => `${index}.json`), ...output], options);
  if (JSON.stringify(merged.report.faults) !== JSON.stringify(whole.report.faults))
    throw new Error(`The merged ${job} differs from the whole.`);
  for (const count of NODES) times.push([count, slowest([1, count / 2], count)]);
  const speedUp = (seconds) => (whole.seconds / (seconds + merged.seconds)).toFixed(1);
  return {
    Job: [job, circuit, ...flags].join(" "),
    "Whole s": whole.seconds.toFixed(1),
    "Merge s": merged.seconds.toFixed(1),
    ...Object.fromEntries(
      times.map(([count, seconds]) => [
        `A shard of ${count}`,
        `${seconds.toFixed(1)} (${speedUp(seconds)}x)`,
      ]),
    ),
    Patterns: job === "atpg" ? `${merged.report.patterns} (whole: ${whole.report.patterns})` : "",
  };
}

printMachine("one run, one thread");
try {
  printTable("The slowest shard timed, and the speed-up that it gives", JOBS.map(time));
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
