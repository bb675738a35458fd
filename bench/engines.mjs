// Times the engines of `simulate --engine` against each other, functional against gate-level deduction on adders, and
// `--asynchronous` with and without its hyperactive faults.
// Usage: node bench/engines.mjs [--large] [engines] [adders] [asynchronous]
// The engines are bundled from the source and timed alone, since on small circuits starting Node would hide them.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { CORPUS, readReference } from "./corpus.mjs";
import { loadSource } from "./source.mjs";
import { printMachine, printTable } from "./tables.mjs";

const { values, positionals } = parseArgs({
  options: { large: { type: "boolean" } },
  allowPositionals: true,
});
const reference = readReference();

const folder = mkdtempSync(join(tmpdir(), "faultlens-bench-"));
const source = loadSource(folder, [
  ..."files job simulate sequential/engines sequential/machine".split(" ").map((name) => `jobs/${name}`),
  ..."formats/patterns runtime/cancellation sequential/machine simulation/random".split(" "),
]);
rmSync(folder, { recursive: true });
const context = () => ({ files: new source.Files(), cancellation: new source.Cancellation(), progress() {} });
const pathOf = (name) => join(CORPUS, reference.get(name).file);

/** CPU time, the least of the runs that fit in a budget. The first also warms the compiler up. */
async function timed(work, budget = 0.5) {
  let [seconds, spent, result] = [Infinity, 0, undefined];
  while (spent < budget) {
    const start = process.cpuUsage();
    result = await work();
    const { user, system } = process.cpuUsage(start);
    seconds = Math.min(seconds, (user + system) / 1e6);
    spent += (user + system) / 1e6;
  }
  return { seconds, result };
}

async function timeEngine(name, design, run) {
  const engine = await source.ENGINES[name](design, context(), 0);
  return timed(() => engine(run, context()));
}

/** Each vector changes one input of the one before. */
function quietVectors(width, count) {
  const random = new source.Random(1);
  const bits = Array.from({ length: width }, () => random.below(2));
  const rows = Array.from({ length: count }, () => ((bits[random.below(width)] ^= 1), bits.join("")));
  return source.packPatterns(width, rows);
}

async function compareEngines() {
  const cases = [
    ["c880", "random", 1000],
    ["c6288", "random", 200],
    ["c7552", "random", 1000],
    ["c7552", "one change", 1000],
    ["s1423", "random", 500],
    ["s5378", "random", 500],
    ["s5378", "one change", 500],
    ...(values.large
      ? [
          ["s35932", "random", 200],
          ["s38417", "random", 200],
        ]
      : []),
  ];
  const rows = [];
  for (const [name, kind, count] of cases) {
    const design = await source.readMachine({ netlist: pathOf(name), threads: 1 }, context());
    const { machine, faultList } = design;
    const width = machine.inputs.length;
    const vectors =
      kind === "random" ? new source.Random(1).patterns(width, count) : quietVectors(width, count);
    const run = {
      machine,
      faults: faultList.targets,
      vectors,
      start: source.uniformState(machine, source.X),
    };
    const row = { Circuit: name, Vectors: `${count}, ${kind}` };
    let first;
    for (const engine of Object.keys(source.ENGINES)) {
      const { seconds, result } = await timeEngine(engine, design, run);
      first ??= result;
      if (
        !["status", "pattern", "blocksInitialisation"].every((key) =>
          isDeepStrictEqual(result[key], first[key]),
        )
      )
        throw new Error(`${engine} disagrees on ${name}.`);
      row[engine] = seconds.toFixed(3);
    }
    rows.push(row);
  }
  printTable("Seconds for each engine, from an unknown state. All gave the same grades.", rows);
}

const FULL_ADDERS = {
  "5 gates": "xor (p, a, b), (s, p, ci); and (g, a, b), (t, p, ci); or (co, g, t);",
  "9 NANDs": `nand (k, a, b), (l, a, k), (m, b, k), (p, l, m), (t, p, ci), (u, p, t), (v, ci, t), (s, u, v), (co, k, t);`,
};

function adder(bits, body) {
  const slices = Array.from(
    { length: bits },
    (_, at) => `bit_adder u${at} (a[${at}], b[${at}], c${at}, s[${at}], c${at + 1});`,
  );
  return `module bit_adder (input a, b, ci, output s, co); ${body} endmodule
    module adder (input [${bits - 1}:0] a, b, input c0, output [${bits - 1}:0] s, output c${bits}); ${slices.join("\n")} endmodule`;
}

async function compareAdders() {
  const rows = [];
  for (const [kind, body] of Object.entries(FULL_ADDERS)) {
    for (const bits of [4, 8, 16, 32]) {
      const design = await source.readMachine({ netlist: "adder.v", text: adder(bits, body) }, context());
      const { machine, faultList, circuit } = design;
      const isPort = (fault) => circuit.stemSite[fault >> 1] && !circuit.names[fault >> 1].includes(".");
      const vectors = new source.Random(1).patterns(machine.inputs.length, 240);
      // With no output measured no fault is dropped, so every vector deduces whole lists.
      const masked = source.createPatterns(machine.outputs.length, vectors.count);
      masked.ones.fill(-1);
      const time = async (engine, faults, mask) => {
        const run = { machine, faults, vectors, start: new Uint8Array(), masked: mask };
        return 1000 * (await timeEngine(engine, design, run)).seconds;
      };
      const gates = await time("deductive-gates", faultList.targets, masked);
      const beside = (ms) => `${ms.toFixed(2)} (${(gates / ms).toFixed(1)}x)`;
      rows.push({
        Adder: `${bits} bits of ${kind}`,
        "Gates, all faults": gates.toFixed(2),
        "Blocks, port faults": beside(await time("deductive", faultList.faults.filter(isPort), masked)),
        "Blocks, all faults": beside(await time("deductive", faultList.targets, masked)),
        "With dropping": `${((await time("deductive-gates", faultList.targets)) / (await time("deductive", faultList.targets))).toFixed(1)}x`,
      });
    }
  }
  printTable(
    "Milliseconds of deduction for 240 random vectors, with finding the blocks. Ghosh reports 5x.",
    rows,
  );
}

/** A circuit whose first input is disturbed by a ring oscillator, which only a fault can start. */
function withRing(name) {
  const text = readFileSync(pathOf(name), "utf8");
  const [declaration, input] = /INPUT\((\w+)\)/.exec(text);
  const ring = `INPUT(outside)\nINPUT(run)\nINPUT(armed)\nenable = AND(run, armed)
    r1 = NAND(enable, r3)\nr2 = NOT(r1)\nr3 = NOT(r2)\nbeat = AND(enable, r2)\n${input} = XOR(outside, beat)`;
  return { text: text.replace(declaration, ring), constraints: { armed: 0 } };
}

async function compareAsynchronous() {
  const rows = [];
  for (const [name, random, delay, hasRing] of [
    ["c880", 200, "1"],
    ["c880", 200, "1:2"],
    ["s1423", 200, "1"],
    ["s5378", 100, "1"],
    ["c6288", 20, "1"],
    ["c880", 1000, "1", true],
  ]) {
    const options = {
      netlist: pathOf(name),
      asynchronous: true,
      random,
      delay,
      ...(hasRing && withRing(name)),
    };
    const run = (hyperactive) =>
      timed(() => source.runJob(source.simulateJob, { ...options, hyperactive }, context()));
    await source.runJob(source.simulateJob, { ...options, random: 5 }, context());
    const [kept, cut] = [await run(0), await run(undefined)];
    rows.push({
      Circuit: hasRing ? `${name} with a ring` : name,
      Vectors: random,
      Delay: delay,
      "All kept, s": kept.seconds.toFixed(2),
      Detected: kept.result.faults.detected,
      "Hyperactive set aside, s": cut.seconds.toFixed(2),
      "Detected then": cut.result.faults.detected,
      "Set aside": cut.result.asynchronous.hyperactive.length,
    });
  }
  printTable("simulate --asynchronous", rows);
}

const PARTS = { engines: compareEngines, adders: compareAdders, asynchronous: compareAsynchronous };
printMachine("CPU time, the least of the runs that fit in half a second");
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[name]();
