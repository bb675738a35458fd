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

/** ABC's Verilog reader has no flops, so it gets each `dff` instance as an input and an output. */
function forAbc(path, copy) {
  let text = readFileSync(path, "latin1");
  if (path.endsWith(".v")) {
    const ports = [];
    text = text
      .replace(/\/\/.*/g, "")
      .replace(/module dff\b[^]*?endmodule/, "")
      .replace(/\bdff\s+(\w+)\s*\((?:\s*\w+\s*,)?\s*(\w+)\s*,\s*(\w+)\s*\)\s*;/g, (_, name, q, d) => {
        ports.push(`${name}_q`, `${name}_d`);
        return `input ${name}_q; output ${name}_d; buf (${q}, ${name}_q); buf (${name}_d, ${d});`;
      })
      .replace(/(module\s+\w+\s*\()/, `$1${ports.map((port) => `${port},`).join("")}`);
  }
  writeFileSync(copy, text, "latin1");
  return copy;
}

/**
 * Sorts the untestable faults by what the text says of their nets. With its ports and flops kept, no netlist can
 * lose those of an input or a flop that nothing reads, or of an output or a flop's input that is constant.
 */
function sortUntestable(text, faultList) {
  const names = (pattern) => new Set(Array.from(text.matchAll(pattern), ([, name]) => name));
  const constants = new Set([
    ...names(/^\s*(\S+) = (?:gnd|vdd)/gm),
    ...names(/buf \w+ ?\((\w+), ?1'b[01]\)/g),
  ]);
  const driven = new Set([
    ...names(/^\s*(\S+) = (?!DFF)/gm),
    ...names(/\b(?:n?and|x?n?or|not|buf) \w+ ?\((\w+)/g),
  ]);
  const read = new Set(
    Array.from(text.matchAll(/(?:= (?!DFF)\w+\(|\b(?:n?and|x?n?or|not|buf) \w+ ?\(\w+,)([^)]*)\)/g)).flatMap(
      ([, list]) => list.split(",").map((name) => name.trim()),
    ),
  );
  const nets = { unused: new Set(), constant: new Set(), other: new Set() };
  for (const { net, status, reason } of faultList) {
    if (status === "detected") continue;
    const isKept = status === "untestable" && !read.has(net);
    if (isKept && reason === "unused" && !driven.has(net)) nets.unused.add(net);
    else if (isKept && reason === "tied" && constants.has(net.replace(/#\d+$/, "")))
      nets.constant.add(net.replace(/#\d+$/, ""));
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
    const left = sortUntestable(readFileSync(join(cwd, name), "latin1"), faultList);
    const pair = [forAbc(path, join(cwd, `a_${name}`)), forAbc(join(cwd, name), join(cwd, `b_${name}`))];
    const { stdout } = spawnSync(ABC, ["-q", `cec ${pair.join(" ")}`], { cwd, encoding: "utf8" });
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
