// Times FaultLens beside the peers on the PATH. docs/performance.md says what each must do.
// Usage: npm run bench [-- --runs N] [CIRCUIT...]
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CORPUS, cutFlops, readReference } from "./corpus.mjs";
import { isOnPath, measure, measureFaultLens } from "./measure.mjs";
import { printMachine, printTable } from "./tables.mjs";

const RANDOM_PATTERNS = "100000";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const names =
  positionals.length > 0 ? positionals : ["c432", "c7552", "s38417", "s38584", "b14", "b15", "b17"];
const reference = readReference();

/** The peers take only combinational circuits, so every tool gets the same copy with its flops cut. */
function writeCut(name, folder) {
  const target = join(folder, `${name}.bench`);
  if (reference.has(`${name}_C`)) return copyFileSync(join(CORPUS, reference.get(`${name}_C`).file), target);
  const text = readFileSync(join(CORPUS, reference.get(name).file), "utf8");
  // The peers skip a file's first line.
  writeFileSync(target, `# ${name}\n${cutFlops(text)}`);
}

/** The peers exit with 0 even when they refuse a circuit, and such a run must not be timed as a result. */
function number(text, label) {
  const found = new RegExp(`${label}\\s*:?\\s*(\\d+)`).exec(text);
  if (!found) throw new Error(`A peer did not print "${label}":\n${text.slice(-500)}`);
  return found[1];
}

const seconds = (run) => (run ? run.seconds.toFixed(2) : "-");
const ratio = (peer, ours) => (peer ? `${(peer.seconds / ours.seconds).toFixed(1)}x` : "-");

const peers = Object.fromEntries(["fsim", "atalanta"].map((peer) => [peer, isOnPath(peer)]));
printMachine(`median of ${values.runs} runs`);
for (const [peer, found] of Object.entries(peers))
  if (!found) console.log(`${peer} is not on the PATH, so it is left out.`);

const options = { cwd: mkdtempSync(join(tmpdir(), "faultlens-bench-")), runs: Number(values.runs) };
const [simulation, generation] = [[], []];
try {
  for (const name of names) {
    console.error(`Timing ${name}…`);
    writeCut(name, options.cwd);
    const netlist = `${name}.bench`;
    const random = ["simulate", netlist, "--random", RANDOM_PATTERNS];
    const [simulated, alone] = [
      measureFaultLens(random, options),
      measureFaultLens([...random, "--threads", "1"], options),
    ];
    const fsim = peers.fsim && measure("fsim", ["-r", RANDOM_PATTERNS, "-s", "1", netlist], options);
    simulation.push({
      Circuit: name,
      "FaultLens s": seconds(simulated),
      "One thread s": seconds(alone),
      Detected: simulated.report.faults.detected,
      "FSIM s": seconds(fsim),
      "FSIM detects": fsim ? number(fsim.stdout, "detected") : "-",
      Ratio: ratio(fsim, simulated),
      "One-thread ratio": ratio(fsim, alone),
    });

    const analysed = measureFaultLens(["analyze", netlist], options);
    const generated = measureFaultLens(["atpg", netlist, "-o", "ours.test"], options);
    const atalanta =
      peers.atalanta && measure("atalanta", ["-R", "-s", "1", "-t", "theirs.test", netlist], options);
    const { collapsed, untestable, aborted } = analysed.report.faults;
    const expected = reference.get(name);
    if (collapsed !== expected.collapsed || untestable !== expected.redundant || aborted > 0) {
      throw new Error(
        `${name} does not give its reference counts: ${JSON.stringify(analysed.report.faults)}`,
      );
    }
    generation.push({
      Circuit: name,
      "`analyze` s": seconds(analysed),
      "Peak MB": analysed.megabytes.toFixed(0),
      "Atalanta s": seconds(atalanta),
      Ratio: ratio(atalanta, analysed),
      "Atalanta aborts": atalanta ? number(atalanta.stdout, "aborted faults") : "-",
      "`atpg` s": seconds(generated),
      Patterns: generated.report.patterns,
      "Atalanta's": atalanta ? number(atalanta.stdout, "after compaction") : "-",
    });
  }
} finally {
  rmSync(options.cwd, { recursive: true, force: true });
}
printTable(`Fault simulation of ${RANDOM_PATTERNS} random patterns, with dropping`, simulation);
printTable("Classification, with none aborted, and test generation", generation);
