// Runs `fix` on ISCAS'85 and '89, analyses each result afresh, and has ABC's `cec` compare it with the original.
// Names on the command line choose circuits. Exits with 1 if a check fails.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CORPUS } from "./corpus.mjs";
import { isOnPath, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const ABC = ["berkeley-abc", "abc"].find(isOnPath);
if (!ABC) throw new Error("This benchmark needs ABC (Debian's berkeley-abc).");

/** ABC cannot read the suites' Verilog, so it is put as BENCH, by code that shares nothing with the product. */
function asBench(path) {
  const text = readFileSync(path, "latin1");
  if (!path.endsWith(".v")) return text;
  const statements = text
    .replace(/\/\/.*/g, "")
    .replace(/module dff\b[^]*?endmodule/, "")
    .split(";");
  const lineOf = (statement) => {
    const [keyword, ...words] = statement.match(/[\w']+/g) ?? ["endmodule"];
    const [, output, ...inputs] = words;
    if (["module", "wire", "endmodule"].includes(keyword)) return [];
    if (["input", "output"].includes(keyword))
      return words.filter((net) => net !== "CK").map((net) => `${keyword.toUpperCase()}(${net})`);
    if (keyword === "dff") return `${words.at(-2)} = DFF(${words.at(-1)})`;
    if (keyword === "buf" && /^1'b[01]$/.test(inputs[0]))
      return `${output} = ${inputs[0] === "1'b1" ? "vdd" : "gnd"}`;
    return `${output} = ${keyword.toUpperCase()}(${inputs.join(", ")})`;
  };
  return `${statements.flatMap(lineOf).join("\n")}\n`;
}

/**
 * Sorts the faults that are not detected by what the text says of their nets. With its ports and flops kept, no netlist
 * can lose those of an input or a flop that nothing reads, or of an output or a flop's input that is constant.
 */
function sortUntestable(bench, faultList) {
  const [constants, driven, read] = [new Set(), new Set(), new Set()];
  for (const [, net, type, inputs = ""] of bench.matchAll(/^\s*(\S+)\s*=\s*(\w+)(?:\((.*)\))?/gm)) {
    if (type === "DFF") continue;
    (inputs ? driven : constants).add(net);
    for (const input of inputs.split(",")) read.add(input.trim());
  }
  const nets = { unused: new Set(), constant: new Set(), other: new Set() };
  for (const { net: line, status, reason } of faultList) {
    if (status === "detected") continue;
    const net = line.replace(/#\d+$/, "");
    const isKept = status === "untestable" && !read.has(net) && !driven.has(net);
    if (isKept && reason === "unused" && !constants.has(net)) nets.unused.add(net);
    else if (isKept && reason === "tied" && constants.has(net)) nets.constant.add(net);
    else nets.other.add(net);
  }
  return nets;
}

const chosen = process.argv.slice(2);
const files = ["iscas85", "iscas89"]
  .flatMap((suite) =>
    readdirSync(join(CORPUS, suite)).map((name) => ({ name, path: join(CORPUS, suite, name) })),
  )
  .filter(
    ({ name }) => chosen.length === 0 || chosen.some((each) => name.startsWith(`${each}.`) || name === each),
  )
  .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
const cwd = mkdtempSync(join(tmpdir(), "faultlens-"));
try {
  const rows = files.map(({ name, path }) => {
    const { report, seconds } = measureFaultLens(["fix", path, "-o", name], { cwd, runs: 1 });
    const { faultList } = measureFaultLens(["analyze", name, "--list"], { cwd, runs: 1 }).report;
    const result = asBench(join(cwd, name));
    const left = sortUntestable(result, faultList);
    writeFileSync(join(cwd, "before.bench"), asBench(path), "latin1");
    writeFileSync(join(cwd, "after.bench"), result, "latin1");
    const { stdout } = spawnSync(ABC, ["-q", "cec before.bench after.bench"], { cwd, encoding: "utf8" });
    const isConfirmed = /Networks are equivalent/.test(stdout);
    if (!isConfirmed || left.other.size > 0) process.exitCode = 1;
    return {
      Circuit: name,
      Gates: report.gates.before,
      Removed: report.removedGates,
      "Untestable before": report.untestable.before,
      After: report.untestable.after,
      "Unread inputs and flops": left.unused.size,
      "Constant outputs and flop inputs": left.constant.size,
      "Other nets": left.other.size,
      cec: isConfirmed ? "equivalent" : stdout.trim().split("\n").at(-1),
      Seconds: seconds.toFixed(2),
    };
  });
  printMachine("one run each");
  printTable("Redundancy removal", rows);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
