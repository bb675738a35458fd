import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createProver } from "../../server/src/atpg/prover";
import { listTransitionFaults, transitionGraph } from "../../server/src/delay/transition-faults";
import { nameFault } from "../../server/src/faults/names";
import { patternRows } from "../../server/src/formats/patterns";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { formatReport } from "../../server/src/jobs/text-report";
import { packCubes } from "../../server/src/atpg/test-set";
import { Member } from "../../server/src/simulation/team";
import { context, folderWith, load, simulate } from "../support/jobs";
import { models, runs, toBench } from "../support/models";
import { CELL_MODELS, SCAN_DESIGN } from "../support/scan-design";
import { allFaults, allPatterns, faultKey } from "../support/serial";
import { lateEffect, toTwoCycleFile, widthOf, withTwoCycles } from "./serial";

const SLOW = 60_000;
const TRANSITION = { model: "transition" };

async function generate(text, name = "a.test", options = {}) {
  const folder = folderWith();
  const netlist = join(folder, /module/.test(text) ? "design.v" : "design.bench");
  const output = join(folder, name);
  writeFileSync(netlist, text);
  const report = await runJob(atpgJob, { netlist, output, list: true, ...TRANSITION, ...options }, context());
  return { report, folder, netlist, output, written: readFileSync(output, "utf8") };
}

const rowsOf = (text) => [...text.matchAll(/: (\S+) > (\S+)/g)].map(([, first, second]) => first + second);
const hasTest = (model, fault) =>
  allPatterns(widthOf(model)).some((row) => lateEffect(model, row, fault) === "detected");

test("each fault is graded as by two cycles of the serial simulator", { timeout: SLOW }, async () => {
  await fc.assert(
    fc.asyncProperty(withTwoCycles({ unknowns: 1, gates: 14 }, "01010x"), async ([model, rows]) => {
      const { faultList } = await simulate(toBench(model), toTwoCycleFile(model, rows), TRANSITION);
      expect(faultList.map(faultKey).sort()).toEqual(allFaults(model).map(faultKey).sort());
      for (const entry of faultList) {
        const effects = rows.map((row) => lateEffect(model, row, entry));
        const best = ["detected", "possiblyDetected"].find((each) => effects.includes(each));
        if (best) expect(entry).toMatchObject({ status: best, pattern: effects.indexOf(best) });
        else expect(["undetected", "constrained"]).toContain(entry.status);
      }
    }),
    runs(30),
  );
});

test.each([
  [{}, 0],
  [{}, 1],
  [{ dontCares: true, effort: "high" }, 0],
])(
  "atpg %j detects all that has a test, with %i unknown nets",
  { timeout: SLOW },
  async (options, unknowns) => {
    await fc.assert(
      fc.asyncProperty(models({ inputs: 2, flops: 2, gates: 10, unknowns }), async (model) => {
        const { report, written } = await generate(toBench(model), "a.test", options);
        for (const entry of report.faultList) {
          if (entry.status === "detected")
            expect(lateEffect(model, rowsOf(written)[entry.pattern], entry)).toBe("detected");
          else expect([entry.status, hasTest(model, entry)]).toEqual(["constrained", false]);
        }
      }),
      runs(12),
    );
  },
);

test("the SAT solver launches a transition too", { timeout: SLOW }, async () => {
  await fc.assert(
    fc.asyncProperty(models({ inputs: 2, flops: 2, gates: 6 }), async (model) => {
      const { circuit, faultList } = load(toBench(model));
      const { graph, imagesOf } = transitionGraph(circuit);
      const prover = createProver(new Member(graph));
      const { representatives } = listTransitionFaults(circuit, faultList);
      for (const [at, image] of imagesOf(representatives).entries()) {
        const [outcome, fault] = [await prover.bySat(image, 1000), nameFault(circuit, representatives[at])];
        if (typeof outcome === "number") expect(hasTest(model, fault)).toBe(false);
        else
          expect(lateEffect(model, patternRows(packCubes(graph.inputCount, [outcome]))[0], fault)).toBe(
            "detected",
          );
      }
    }),
    runs(10),
  );
});

/** Once set, `q` stays set, so it cannot fall between two captures. Every stuck-at fault has a test. */
const STICKY = "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = OR(a, q)\ny = BUF(q)\n";

test("a fault with no launch-on-capture test is said to be just that", async () => {
  const { report } = await generate(STICKY);
  expect(report.faultList).toContainEqual({
    net: "q",
    stuck: 1,
    status: "constrained",
    transition: "slow-to-fall",
  });
  expect(report.faults.untestable).toBe(0);
  expect(report.transition).toEqual({ launch: "capture", efficiency: 100 });
  expect(report.findings).toContainEqual(
    expect.objectContaining({
      rule: "no-transition-test",
      line: 3,
      message: expect.stringContaining("no launch-on-capture test for slow-to-fall on 'q'"),
    }),
  );
  expect(report.findings.filter(({ unnecessary }) => unnecessary)).toEqual([]);
  const text = formatReport(report, { maxFindings: 50, hints: true });
  expect(text).toMatch(/^q slow-to-fall +no launch-on-capture test$/m);
  expect(text).not.toMatch(/redundant|untestable|stuck/i);
});

test("not even a redundant line is called so", async () => {
  const { report } = await generate("INPUT(a)\nINPUT(b)\nOUTPUT(y)\nt = AND(a, b)\ny = OR(a, t)\n");
  expect(report.faults.constrained).toBeGreaterThan(0);
  expect(JSON.stringify(report)).not.toMatch(/redundant|unnecessary|"untestable":[1-9]/);
});

test("grading tells a missed fault from one with no test", async () => {
  const { findings } = await simulate(STICKY, "1: 10 > 0\n", TRANSITION);
  const about = (rule) => findings.filter((each) => each.rule === rule).map(({ message }) => message);
  expect(about("undetected-transition")).toContain("The patterns miss slow-to-rise on 'a'.");
  expect(about("no-transition-test").join()).toContain("slow-to-fall on 'q'");
});

test("given tests are kept, and topped up", async () => {
  const patterns = join(folderWith({ "own.test": "1: 10 > 0\n" }), "own.test");
  const { report, written } = await generate(STICKY, "a.test", { patterns });
  expect(rowsOf(written)[0]).toBe("100");
  expect(report.transition.efficiency).toBe(100);
});

test("at the time limit, what is open is aborted and the tests so far are written", async () => {
  const { report, written } = await generate(STICKY, "a.test", { timeLimit: 0 });
  expect(report.transition.timedOut).toBe(true);
  expect(report.faults).toMatchObject({ constrained: 0, undetected: 0 });
  expect(report.faults.aborted).toBeGreaterThan(0);
  expect(rowsOf(written)).toHaveLength(report.patterns);
});

test.each([
  { multiplicity: 2 },
  { collapse: "dominance" },
  { arithmetic: 1 },
  { lfsr: 4 },
  { engine: "deductive" },
])("%j is refused", async (options) => {
  const job = runJob(simulateJob, { netlist: "a.bench", text: STICKY, ...TRANSITION, ...options }, context());
  await expect(job).rejects.toThrow("cannot go with --model transition");
});

test.each([STICKY, SCAN_DESIGN])("STIL grades as it was written (%#)", async (text) => {
  const { report, netlist, output } = await generate(text, "a.stil");
  const graded = await runJob(
    simulateJob,
    { netlist, patterns: output, list: true, ...TRANSITION },
    context(),
  );
  expect(graded).toMatchObject({ mismatches: 0, patterns: report.patterns, faultList: report.faultList });
  expect(report.faultList.filter(({ net }) => net === "clk" || net === "leaf")).toEqual([]);
});

describe.skipIf(spawnSync("iverilog", ["-V"]).error)("with Icarus Verilog", () => {
  function run(folder, design) {
    writeFileSync(join(folder, "chip.v"), "`timescale 1ns / 1ps\n" + design);
    const built = spawnSync("iverilog", ["-o", "bench", "bench.v", "chip.v"], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(built.stderr).toBe("");
    return spawnSync("vvp", ["bench"], { cwd: folder, encoding: "utf8" }).stdout;
  }
  // A glitch can show a slow gate in other patterns too.
  const failing = (log) => log.match(/^\d+/gm).map(Number);
  const late = (stuck) => (stuck ? "#(0, 1500)" : "#(1500, 0)");

  test(
    "the bench of a scan design fails where we say, for gates that are really slow",
    { timeout: SLOW },
    async () => {
      const { report, folder } = await generate(SCAN_DESIGN, "bench.v", { constraints: { rst_n: 1 } });
      expect(run(folder, SCAN_DESIGN + CELL_MODELS)).toContain("PASS");
      for (const net of ["carry_n", "d1", "d2"]) {
        for (const stuck of [0, 1]) {
          const slow = SCAN_DESIGN.replace(
            new RegExp(`(\\.ZN?)\\(${net}\\)\\);`),
            `$1(early)); buf ${late(stuck)} (${net}, early);`,
          );
          const entry = report.faultList.find(
            (each) => each.net === net && !each.sink && each.stuck === stuck,
          );
          expect(failing(run(folder, slow + CELL_MODELS))).toContain(entry.pattern);
        }
      }
    },
  );

  test.each([
    [
      "flops",
      "dff f (.CK(clk), .D(d), .Q(q));",
      "module dff (input CK, D, output reg Q); always @(posedge CK) Q <= D; endmodule",
    ],
    ["no flops", "assign q = !b;", ""],
  ])("so does that of a design with %s and no chain", { timeout: SLOW }, async (_, state, more) => {
    const design = (delay = "") =>
      `module top (input clk, a, b, output y); wire q, d, t; ${state}\nand ${delay} (t, a, q); xor (d, b, t); not (y, d); endmodule\n${more}\n`;
    const { report, folder } = await generate(design(), "bench.v");
    expect(run(folder, design())).toContain("PASS");
    for (const stuck of [0, 1]) {
      const entry = report.faultList.find((each) => each.net === "t" && each.stuck === stuck);
      expect(failing(run(folder, design(late(stuck))))).toContain(entry.pattern);
    }
  });
});
