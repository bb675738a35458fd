import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, it } from "vitest";
import { converse } from "../../server/src/cli/probe";
import { bisectChain } from "../../server/src/diagnosis/chain-bisection";
import { atpgJob } from "../../server/src/jobs/atpg";
import { openProbing } from "../../server/src/jobs/probe";
import { context } from "../support/jobs";
import { models, runs, toBench, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { allFaults, allPatterns, columns, effect, respond } from "../support/serial";
import { bench, defectText, FIGURE_12_2 } from "../support/chips";

const BOOK_TESTS = ["011", "110", "101", "111", "001"];
const probingOf = ({ chip, path }, options = {}) =>
  openProbing({ ...chip, failLog: path("first.fail"), ...options }, context());

async function follow(design, isGood, options = {}) {
  const probing = await probingOf(design, options);
  const answers = [];
  for (;;) {
    const report = await probing(answers);
    if (report.conclusion) return report;
    answers.push(isGood(report.question) ? "good" : "bad");
  }
}

function valueOf(model, net, bits, fault?) {
  const gates = [...model.gates, { name: "probe", type: "buf", inputs: [net] }];
  return respond({ ...model, gates, outputs: ["probe"] }, bits, fault)[0];
}

it.each([
  ["the log is the chip's", false],
  ["the diagnosis is misled", true],
])("ends at the defect's net or the gate of its branch, when %s", async (_, isMisled) => {
  const toggles = new Set();
  const chips = withPatterns(models({ minGates: 4 }), { least: 2, most: 6 });
  const property = fc.asyncProperty(chips, fc.nat(), async ([model, patterns], pick) => {
    const shows = (fault) => patterns.some((bits) => effect(model, bits, fault) === "detected");
    const faults = allFaults(model).filter(shows);
    const fault = faults[pick % faults.length];
    const design = bench(toBench(model), patterns);
    // One fail alone, with the others logged as passes, speaks against the true defect.
    const outputs = [...model.outputs, ...model.flops.map(({ name }) => name)];
    const fails = patterns.flatMap((bits, at) =>
      outputs.flatMap((name, k) =>
        respond(model, bits)[k] === respond(model, bits, fault)[k] ? [] : `${at} ${name}\n`,
      ),
    );
    writeFileSync(design.path("first.fail"), (isMisled ? fails.slice(-1) : fails).join(""));

    const isGood = ({ net, pattern, expected }) =>
      valueOf(model, net, patterns[pattern], fault) === `${expected}`;
    const { steps, conclusion } = await follow(design, isGood, { by: "net" });
    expect(conclusion.name, defectText(fault)).toBe(fault.sink ?? fault.net);
    expect(new Set(steps.map(({ net }) => net)).size).toBe(steps.length);
    for (const { net, pattern, expected, toggle } of steps) {
      const flips = (bits) => valueOf(model, net, bits) !== `${expected}`;
      expect(flips(patterns[pattern])).toBe(false);
      if (toggle.kind === "never") expect(allPatterns(columns(model).length).some(flips)).toBe(false);
      else expect(flips(toggle.bits ?? patterns[toggle.pattern])).toBe(true);
      expect(toggle.kind === "pattern").toBe(patterns.some(flips));
      const passing = patterns.filter((bits) => effect(model, bits, fault) === "undetected");
      if (!isMisled) expect(toggle.passes ?? false).toBe(passing.some(flips));
      toggles.add(toggle.kind);
    }
  });
  await fc.assert(property, runs(150));
  expect([...toggles].sort()).toEqual(["generated", "never", "pattern"]);
});

it("stops at a good controlling input", async () => {
  const design = bench("INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = AND(a, b, c)\n", ["101", "011", "111"]);
  await design.inject(["y/1"]);
  const { steps, conclusion } = await follow(design, ({ net }) => net !== "y");
  expect(steps).toMatchObject([
    { net: "y", pattern: 0, expected: 0, toggle: { pattern: 2, passes: true } },
    { net: "b", line: 2 },
  ]);
  expect(conclusion).toMatchObject({ kind: "gate", name: "y", line: 5 });
});

it("bisects a long run of equivalent suspects", async () => {
  const buffers = Array.from({ length: 63 }, (_, at) => `n${at + 1} = BUF(n${at})`);
  const design = bench(["INPUT(n0)", "OUTPUT(n63)", ...buffers].join("\n"), ["0", "1"]);
  await design.inject(["n20/0"]);
  const { steps, conclusion } = await follow(design, ({ net }) => Number(net.slice(1)) < 20);
  expect(conclusion).toMatchObject({ name: "n20", suspects: [{ defects: ["n20/0"] }] });
  expect(steps.length).toBeLessThanOrEqual(7);
});

async function scanBench() {
  const design = bench(SCAN_DESIGN);
  design.chip.patterns = design.path("first.stil");
  await design.run(atpgJob, { netlist: design.chip.netlist, output: design.chip.patterns });
  return design;
}

it("asks only of a cell's pins, and names a flop that captures wrongly", async () => {
  const design = await scanBench();
  await design.inject(["d2->f2:D/0"]);
  const { steps, conclusion } = await follow(design, () => true);
  expect(steps.map(({ net }) => net)).toContain("d2");
  for (const { net } of steps) expect(SCAN_DESIGN).toContain(`(${net})`);
  expect(conclusion).toMatchObject({ kind: "flop", name: "f2" });
});

const BOARDS = `module part (input x, output y); not (y, x); endmodule
module board (input x, output y); part first (x, m); part second (m, y); endmodule
module rack (input x, w, output y, z);
  board A (x, a); board B (a, b); board C (b, c); board D (c, y); board E (w, z);
endmodule`;

it("finds board B when A and B fail and A passes, and then goes into it", async () => {
  const design = bench(BOARDS, ["00", "11"]);
  await design.inject(["B.m/0"]);
  const { steps, conclusion } = await design.probe({ by: "module", answers: ["bad", "good", "bad"] });
  expect(steps).toMatchObject([
    { kept: ["A", "B"], disabled: ["C", "D"] },
    { kept: ["A"], disabled: ["B"], line: 2 },
    { kept: ["B.first"], disabled: ["B.second"] },
  ]);
  expect(conclusion).toMatchObject({ kind: "module", name: "B.first", line: 1 });
});

it("accuses a module's own gates when its instances are cleared", async () => {
  const design = bench(BOARDS.replace("board D (c, y)", "not (y, c)"), ["00", "11"]);
  await design.inject(["y/0"]);
  const { conclusion } = await follow(design, () => false, { by: "module" });
  expect(conclusion).toMatchObject({ name: "rack", text: expect.stringContaining("not in an instance") });
});

function searchChain(broken, ...chain) {
  const dialogue = bisectChain(...chain);
  const probes = [];
  let next = dialogue.next();
  for (; !next.done; next = dialogue.next(next.value < broken)) probes.push(next.value);
  return { probes, found: next.value };
}

it("probes cells 4, 6 and 5 of 8", () => {
  expect(searchChain(4, 8).probes.map((cell) => cell + 1)).toEqual([4, 6, 5]);
});

it("finds any break within the bound in ⌈log2 n⌉ probes, whatever cell is suspected", () => {
  for (let cells = 1; cells <= 17; cells++)
    for (let bound = 0; bound < cells; bound++)
      for (let likely = -1; likely <= bound; likely++)
        for (let broken = 0; broken <= bound; broken++) {
          const { probes, found } = searchChain(broken, cells, bound, likely);
          expect([found, probes.length <= Math.ceil(Math.log2(cells))]).toEqual([broken, true]);
        }
});

it.each([0, 1, 2])("searches a chain that is broken at position %i by default", async (broken) => {
  const design = await scanBench();
  await design.inject([`chain:chain0,${broken}/1`]);
  const { by, conclusion } = await follow(design, ({ position }) => position > broken);
  expect(by).toBe("chain");
  expect(conclusion.text).toContain(`position ${broken})`);
  const { skipped, notes } = await design.distinguish();
  expect([skipped[0].model, notes.join()]).toEqual(["chain", expect.stringContaining("probe --by chain")]);
});

it("refuses what it cannot probe", async () => {
  const design = bench(FIGURE_12_2, BOOK_TESTS);
  await design.inject([]);
  await expect(design.probe()).rejects.toThrow("no fails");
  await design.inject(["f/0"]);
  await expect(design.probe({ answers: Array(20).fill("good") })).rejects.toThrow("Too many answers");
  await expect(design.probe({ by: "chain" })).rejects.toThrow("no broken scan chain");
  await expect(design.probe({ by: "module" })).rejects.toThrow("no module instances");
});

it("converses until the conclusion, and says how to resume if the input ends", async () => {
  const design = bench(FIGURE_12_2, BOOK_TESTS);
  await design.inject(["f/0"]);
  const { steps } = await follow(design, ({ net }) => net !== "f");
  const probing = await probingOf(design);
  const talk = async (lines) => {
    const output = new PassThrough();
    await converse(probing, await probing([]), Readable.from(lines.map((line) => `${line}\n`)), output);
    return String(output.read());
  };
  expect(await talk(["what?", ...steps.map(({ answer }) => answer[0])])).toContain("f is wrong");
  expect(await talk([steps[0].answer])).toContain(`--answers ${steps[0].answer}\n`);
});

it("prints the next question and how to answer it, away from a terminal", async () => {
  const design = bench(FIGURE_12_2, BOOK_TESTS);
  await design.inject(["f/0"]);
  const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
  const words = "probe design.bench --patterns first.test --fail-log first.fail --answers".split(" ");
  const run = (answers) =>
    spawnSync(process.execPath, [cli, ...words, answers], { cwd: design.folder, encoding: "utf8" });
  expect(run("good").stdout).toMatch(/^2\. design\.bench:\d+:\d+: Probe [^]*--answers good,bad\n$/m);
  expect(run("maybe")).toMatchObject({ status: 2, stderr: expect.stringContaining("good or bad") });
});
