// Times `faultlens classes` beside ABC's `faultclasses`, on one mapped netlist and one fault list.
// Usage: node bench/classes.mjs [--runs N] [--keep FOLDER] [CIRCUIT...]
// ABC's results are stored in FOLDER, and reused for the same netlist, faults and processor.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, cutFlops, readReference } from "./corpus.mjs";
import { isOnPath, measure, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const TARGET = { ratio: 5, megabytes: 1024 };

/** Each cell's area and function. The names are no Verilog keywords, since ABC writes them as they are. */
const CELLS = {
  zero: [0, "0"],
  one: [0, "1"],
  buf1: [1, "A"],
  inv1: [1, "!A"],
  and2: [2, "A*B"],
  nand2: [2, "!(A*B)"],
  or2: [2, "A+B"],
  nor2: [2, "!(A+B)"],
  xor2: [3, "A*!B+!A*B"],
  xnor2: [3, "A*B+!A*!B"],
};

function writeLibraries(folder) {
  const [genlib, liberty] = [[], []];
  for (const [name, [area, formula]] of Object.entries(CELLS)) {
    const pins = ["A", "B"].filter((pin) => formula.includes(pin));
    const definition = pins.length > 0 ? `${formula}; PIN * UNKNOWN 1 999 1 0 1 0` : `CONST${formula};`;
    genlib.push(`GATE ${name} ${area} Y=${definition}\n`);
    const inputs = pins.map((pin) => `pin (${pin}) { direction : input; }`).join(" ");
    liberty.push(`cell (${name}) { ${inputs} pin (Y) { direction : output; function : "${formula}"; } }\n`);
  }
  writeFileSync(join(folder, "cells.genlib"), genlib.join(""));
  writeFileSync(join(folder, "cells.lib"), `library (cells) {\n${liberty.join("")}}\n`);
}

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" }, keep: { type: "string" } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : ["s5378", "s9234", "s38417"];
const reference = readReference();
const abc = ["berkeley-abc", "abc"].find(isOnPath);
if (!abc) {
  console.log(
    "berkeley-abc is not on the PATH. It maps the circuits and lists their faults, so nothing is timed.",
  );
  process.exit();
}

const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: Number(values.runs) };
const runAbc = (script, runs) =>
  measure(abc, ["-c", `read_library cells.genlib; ${script}`], { ...options, runs });

/** ABC prints only the classes of two or more. */
function timeAbc(name) {
  const key = createHash("sha256").update(cpus()[0].model);
  for (const file of [`${name}.v`, `${name}_faults.txt`])
    key.update(readFileSync(join(options.cwd, file), "utf8").replace(/^\/\/.*/, ""));
  const stored = values.keep && join(values.keep, `${name}-${key.digest("hex").slice(0, 12)}.json`);
  if (stored && existsSync(stored)) {
    console.log(`ABC's result for ${name} is from an earlier run.`);
    return JSON.parse(readFileSync(stored, "utf8"));
  }
  const script = `read -m ${name}.v; read_fins ${name}_faults.txt; faultclasses -w`;
  const { seconds, stdout } = runAbc(script, options.runs);
  const classes = [...stdout.matchAll(/^ *\d+ : \{ ([\d ]+) \}/gm)].map(([, ids]) =>
    ids.split(" ").map(Number),
  );
  // ABC exits with 0 even when it refuses a circuit.
  if (classes.length !== Number(/Computed (\d+) equivalence classes/.exec(stdout)?.[1]))
    throw new Error(`ABC did not print its classes:\n${stdout.slice(-500)}`);
  if (stored) {
    mkdirSync(values.keep, { recursive: true });
    writeFileSync(stored, JSON.stringify({ seconds, classes }));
  }
  return { seconds, classes };
}

function compare(name) {
  console.error(`Timing ${name}…`);
  const text = readFileSync(join(CORPUS, reference.get(name).file), "utf8");
  writeFileSync(join(options.cwd, `${name}.bench`), cutFlops(text));
  runAbc(
    `read ${name}.bench; strash; map -a; write_verilog ${name}.v; read -m ${name}.v; faultclasses -g`,
    1,
  );
  const theirs = timeAbc(name);
  const ours = measureFaultLens(
    ["classes", `${name}.v`, "--liberty", "cells.lib", "--faults", `${name}_faults.txt`],
    options,
  );
  const { classes, counts } = ours.report;
  const classOf = new Map(classes.flatMap((members, index) => members.map(({ id }) => [id, index])));
  return {
    name,
    ...counts,
    seconds: ours.seconds,
    megabytes: ours.megabytes,
    abcSeconds: theirs.seconds,
    abcMerged: theirs.classes.reduce((sum, { length }) => sum + length - 1, 0),
    split: theirs.classes.filter((ids) => ids.some((id) => classOf.get(id) !== classOf.get(ids[0]))).length,
  };
}

printMachine(`median of ${values.runs} runs`);
let results;
try {
  writeLibraries(options.cwd);
  results = names.map(compare);
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
printTable(
  "Equivalence classes of stuck-at, negation and gate-replacement faults",
  results.map((result) => ({
    Circuit: result.name,
    Faults: result.faults,
    "FaultLens s": result.seconds.toFixed(2),
    "Peak MB": result.megabytes.toFixed(0),
    Merged: result.merged,
    "Unresolved pairs": result.unresolvedPairs,
    "ABC s": result.abcSeconds.toFixed(2),
    "ABC merges": result.abcMerged,
    "ABC classes split": result.split,
    Ratio: `${(result.abcSeconds / result.seconds).toFixed(1)}x`,
  })),
);
const ratio = results.reduce(
  (product, each) => product * (each.abcSeconds / each.seconds) ** (1 / results.length),
  1,
);
const isMet =
  ratio >= TARGET.ratio &&
  results.every(({ merged, abcMerged, megabytes }) => merged >= abcMerged && megabytes < TARGET.megabytes);
console.log(
  `\nGeometric mean: ${ratio.toFixed(1)}x. The target of ${TARGET.ratio}x is ${isMet ? "met" : "missed"}.`,
);
