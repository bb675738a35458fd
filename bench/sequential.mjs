// Times `faultlens simulate --sequential` beside HOPE, on the same random vectors, and compares the detected counts.
// Usage: node bench/sequential.mjs [--hope PROGRAM] [--runs N] [--vectors N] [--zero] [--keep FOLDER] [--counts] [CIRCUIT...]
// HOPE runs once, and takes minutes on s38417, so it is left out there unless the circuit is named or FOLDER has its
// result from an earlier run. --zero starts every flop at 0. --counts compares all of ISCAS'89 from both starts.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS } from "./corpus.mjs";
import { isOnPath, measure, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const TARGET = { ratio: 3, megabytes: 1024, circuits: ["s5378", "s35932", "s38417"] };
const SLOW_FOR_HOPE = ["s38417"];

const { values, positionals } = parseArgs({
  options: {
    hope: { type: "string" },
    runs: { type: "string", default: "3" },
    vectors: { type: "string" },
    zero: { type: "boolean" },
    keep: { type: "string" },
    counts: { type: "boolean" },
  },
  allowPositionals: true,
});
const vectors = Number(values.vectors ?? (values.counts ? 200 : 10_000));
const hope = values.hope ? resolve(values.hope) : ["hope"].find(isOnPath);
if (!hope) console.log("hope is not on the PATH and --hope names none, so FaultLens is timed alone.");
const folder = join(CORPUS, "iscas89");
const cwd = mkdtempSync(join(tmpdir(), "faultlens-bench-"));

function prepare(name) {
  console.error(`Simulating ${name}…`);
  const text = readFileSync(join(folder, `${name}.bench`), "utf8");
  const width = text.match(/^INPUT/gm).length;
  const bytes = createHash("shake256", { outputLength: width * vectors })
    .update(name)
    .digest();
  const bits = bytes.map((byte) => 48 + (byte & 1)).toString();
  const lines = Array.from(
    { length: vectors },
    (_, at) => `${at + 1}: ${bits.slice(at * width, (at + 1) * width)}\n`,
  );
  writeFileSync(join(cwd, "circuit.bench"), text);
  writeFileSync(join(cwd, "circuit.test"), lines.join(""));
}

function runHope(name, isZero) {
  const key = createHash("sha256").update(`${cpus()[0].model} ${vectors} ${isZero}`).digest("hex");
  const stored = values.keep && join(values.keep, `${name}-${key.slice(0, 12)}.json`);
  if (stored && existsSync(stored)) {
    console.log(`HOPE's result for ${name} is from an earlier run.`);
    return JSON.parse(readFileSync(stored, "utf8"));
  }
  if (!hope || (!values.counts && positionals.length === 0 && SLOW_FOR_HOPE.includes(name))) return undefined;
  let run;
  try {
    run = measure(hope, [...(isZero ? ["-0"] : []), "-t", "circuit.test", "circuit.bench"], { cwd, runs: 1 });
  } catch (error) {
    console.log(`HOPE has no result for ${name}: ${error.message}`);
    return undefined;
  }
  const { seconds, stdout } = run;
  const count = (kind) => Number(new RegExp(`Number of ${kind} faults\\s*: (\\d+)`).exec(stdout)?.[1]);
  const result = { seconds, faults: count("collapsed"), detected: count("detected") };
  if (stored) {
    mkdirSync(values.keep, { recursive: true });
    writeFileSync(stored, JSON.stringify(result));
  }
  return result;
}

function runOurs(isZero, threads, runs) {
  const flags = ["--sequential", "--start", isZero ? "zero" : "unknown", "--threads", String(threads)];
  return measureFaultLens(["simulate", "circuit.bench", "--patterns", "circuit.test", ...flags], {
    cwd,
    runs,
  });
}

function compareCounts(names) {
  const rows = names.map((name) => {
    prepare(name);
    const row = { Circuit: name };
    for (const [start, isZero] of Object.entries({ unknown: false, zero: true })) {
      const [{ faults }, theirs] = [runOurs(isZero, 1, 1).report, runHope(name, isZero)];
      Object.assign(row, {
        Faults: faults.collapsed,
        "HOPE's faults": theirs?.faults ?? "",
        [`Detected from ${start}`]: faults.detected,
        [`HOPE from ${start}`]: theirs?.detected ?? "",
      });
      if (theirs && theirs.detected !== faults.detected) process.exitCode = 1;
    }
    return row;
  });
  printTable(`Detected by ${vectors} random vectors`, rows);
  if (hope) console.log(`\nThe counts ${process.exitCode ? "differ" : "are equal"} where HOPE gives one.`);
}

function compareTimes(names) {
  const results = names.map((name) => {
    prepare(name);
    const ours = [1, 2].map((threads) => runOurs(!!values.zero, threads, Number(values.runs)));
    return { name, ours, faults: ours[0].report.faults, theirs: runHope(name, !!values.zero) };
  });
  const ratio = ({ ours, theirs }, at) => theirs.seconds / ours[at].seconds;
  const peak = ({ ours }) => Math.max(...ours.map(({ megabytes }) => megabytes));
  printTable(
    `${vectors} random vectors, from ${values.zero ? "all zeros" : "an unknown state"}`,
    results.map((result) => ({
      Circuit: result.name,
      Faults: result.faults.collapsed,
      Detected: result.faults.detected,
      "HOPE detects": result.theirs?.detected ?? "",
      "HOPE s": result.theirs?.seconds.toFixed(2) ?? "",
      "1 thread s": result.ours[0].seconds.toFixed(2),
      "2 threads s": result.ours[1].seconds.toFixed(2),
      "Peak MB": peak(result).toFixed(0),
      Ratios: result.theirs ? [0, 1].map((at) => `${ratio(result, at).toFixed(1)}x`).join(", ") : "",
    })),
  );
  const compared = results.filter(({ theirs }) => theirs);
  if (compared.length === 0) return;
  const [one, two] = [0, 1].map((at) =>
    compared.reduce((product, each) => product * ratio(each, at) ** (1 / compared.length), 1),
  );
  const agrees = compared.every(({ faults, theirs }) => faults.detected === theirs.detected);
  if (!agrees) process.exitCode = 1;
  console.log(
    `\nGeometric mean of ${compared.length}: ${one.toFixed(1)}x on one thread, ${two.toFixed(1)}x on two.`,
  );
  if (String(compared.map(({ name }) => name)) !== String(TARGET.circuits))
    return console.log(`The target is judged on: ${TARGET.circuits.join(" ")}`);
  const isMet = agrees && one >= TARGET.ratio && results.every((result) => peak(result) < TARGET.megabytes);
  console.log(`The target of ${TARGET.ratio}x is ${isMet ? "met" : "missed"}.`);
}

printMachine(values.counts ? "one run" : `median of ${values.runs} runs, HOPE once`);
try {
  const all = readdirSync(folder).flatMap((file) => /^(.*)\.bench$/.exec(file)?.[1] ?? []);
  const names = positionals.length > 0 ? positionals : values.counts ? all : TARGET.circuits;
  (values.counts ? compareCounts : compareTimes)(names);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
