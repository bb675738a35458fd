import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { context, folderWith } from "../support/jobs";
import { models, runs, toBench, toTestFile, toVerilog, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { gradeSequence, loadMachine, sequences } from "../support/sequential";
import { effect } from "../support/serial";
import { emulated, expectSimulatorsVerdicts, hasIcarus, project } from "./support";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const hardware = fc.record({
  mode: fc.constantFrom("fes1", "fes2"),
  activator: fc.constantFrom("grid", "shift"),
  assignment: fc.constantFrom("delta-path", "min-cut", "random"),
});

describe.skipIf(!hasIcarus)("in Icarus Verilog", { timeout: 120_000 }, () => {
  it.each([
    ["two values", withPatterns(models(), { least: 1 }), toBench],
    ["unknowns", withPatterns(models({ unknowns: 2, flops: 0 }), { least: 1, alphabet: "0011x" }), toVerilog],
  ])("gives the serial simulator's verdicts on random circuits, with %s", async (_, cases, toText) => {
    await fc.assert(
      fc.asyncProperty(cases, hardware, async ([model, patterns], options) => {
        const design = project(toText(model), { patterns: toTestFile(patterns), preferredTop: "top" });
        const { faultList } = await emulated(design, options);
        for (const { status, pattern, detections, ...fault } of faultList) {
          const effects = patterns.map((bits) => effect(model, bits, fault));
          const best = ["detected", "possiblyDetected"].find((each) => effects.includes(each));
          expect({ fault, status, pattern, detections }).toEqual({
            fault,
            status: best ?? "undetected",
            pattern: best && effects.indexOf(best),
            detections:
              options.mode === "fes2" ? effects.filter((each) => each === "detected").length : undefined,
          });
        }
      }),
      runs(10),
    );
  });

  it("detects the thesis's example fault", async () => {
    const text = `${[1, 2, 3, 4, 5].map((at) => `INPUT(i${at})\n`).join("")}OUTPUT(o)\nalpha = AND(i1, i2, i3, i4)\no = OR(i5, alpha)`;
    const { faultList } = await emulated(project(text, { patterns: "1: 11110" }));
    const of = (stuck) => faultList.find((fault) => fault.net === "alpha" && fault.stuck === stuck).status;
    expect([of(0), of(1)]).toEqual(["detected", "undetected"]);
  });

  it("agrees with the simulator on a hierarchy, and on RTL", async () => {
    await expectSimulatorsVerdicts(project(example("adder.v"), { patterns: example("adder.test") }));
    const rtl = `module top (input clk, rst, input [2:0] a, output reg [2:0] sum, output big);
      always @(posedge clk) if (rst) sum <= 0; else sum <= sum + a;
      assign big = sum > a;
    endmodule`;
    await expectSimulatorsVerdicts(project(rtl, { lfsr: 9 }));
  });

  it("measures only what the patterns measure, and reports wrong expected values", async () => {
    const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = AND(a, b)\nz = XOR(a, b)";
    const design = project(text, { patterns: "1: 11 x0\n2: 01 1x\n3: 10" });
    const { faultList, mismatches } = await expectSimulatorsVerdicts(design);
    expect(faultList.find(({ net, stuck }) => net === "y" && stuck === 0).status).toBe("undetected");
    expect(mismatches).toBe(1);
    expect((await design.emulate()).findings).toMatchObject([{ rule: "pattern-mismatch", line: 2 }]);
  });

  it("grades library cells, their clock tree, and a STIL file's chain test", async () => {
    const output = join(folderWith(), "tests.stil");
    const options = { netlist: "design.v", text: SCAN_DESIGN, constraints: { se: 0 }, output };
    await runJob(atpgJob, options, context());
    const design = project(SCAN_DESIGN, { patterns: readFileSync(output, "utf8") });
    const { faultList } = await expectSimulatorsVerdicts(design);
    expect(faultList.some(({ chainTest }) => chainTest)).toBe(true);
  });

  it("keeps black boxes, unscanned flops and floating buses at X", async () => {
    const text = `module top (input clk, a, b, en, inout pad, output y, z, w);
      mystery box (.in(a), .out(u));
      DFF_X1 lost (.CK(clk), .D(y), .Q(q));
      bufif1 (pad, a, en);
      and (y, u, b);
      or (z, q, a);
      xor (w, pad, b);
    endmodule`;
    const design = project(text, { lfsr: 12, unscanned: ["*"] });
    expect((await expectSimulatorsVerdicts(design)).faults.possiblyDetected).toBeGreaterThan(0);
  });

  it("makes the LFSR patterns that the simulator does, over several registers and under constraints", async () => {
    const inputs = Array.from({ length: 95 }, (_, at) => `i${at}`);
    const gates = inputs.slice(0, 19).map((_, at) => ({
      name: `g${at}`,
      type: at % 2 ? "nand" : "or",
      inputs: inputs.slice(5 * at, 5 * at + 5),
    }));
    const text = toBench({ inputs, outputs: gates.map(({ name }) => name), flops: [], gates });
    const design = project(text, { lfsr: 40, seed: 7, constraints: { i5: 1, i90: 0 } });
    expect((await expectSimulatorsVerdicts(design)).faults.undetected).toBeGreaterThan(2);
  });

  it("takes any name as text", async () => {
    const names = [
      "row",
      "response",
      "n1",
      "module",
      'a"b',
      "*/x",
      "//y",
      "`define",
      "back\\",
      "synthesis",
      "a[0]",
    ];
    const nets = names.map((name) => `\\${name} `);
    const text = `module \\faultlens_bench*/ (input ${nets.join(", ")}, output \\clock );
      and (\\$finish;  , ${nets.slice(0, 5).join(", ")});
      xor (\\clock , \\$finish; , ${nets.slice(5).join(", ")});
    endmodule`;
    await expectSimulatorsVerdicts(project(text, { lfsr: 5 }));
    await expectSimulatorsVerdicts(
      project("INPUT(größe)\nOUTPUT(größe)\nOUTPUT(1)\n1 = NOT(größe)", { lfsr: 3 }),
    );
  });

  it("gives the serial simulator's verdicts on random machines, from any start", async () => {
    await fc.assert(
      fc.asyncProperty(
        sequences({ alphabet: "0000111x", masks: true }),
        hardware,
        async (sequence, options) => {
          const { model, vectors, start, masked } = sequence;
          const { elements } = await loadMachine(toBench(model));
          const initial = elements.map(
            ({ name }) => start[model.flops.findIndex((flop) => flop.name === name)],
          );
          const rows = vectors.map((bits, cycle) => `${bits} ${masked[cycle].replaceAll("1", "x")}`);
          const patterns = (start ? `* initial: ${initial.join("")}\n` : "") + toTestFile(rows);
          const { faultList } = await emulated(
            project(toBench(model), { patterns, sequential: true }),
            options,
          );
          for (const { status, pattern = -1, ...fault } of faultList)
            expect({ fault, ...gradeSequence(model, sequence, fault) }).toMatchObject({
              fault,
              status,
              pattern,
            });
        },
      ),
      runs(12),
    );
  });

  it("agrees with the simulator on sequences: stored, restarted, and from an LFSR", async () => {
    const [text, patterns] = [example("detector.bench"), example("detector.test")];
    const whole = await expectSimulatorsVerdicts(project(text, { patterns, sequential: true }));
    const cut = { patterns: patterns.replace("4:", "* reset\n4:"), sequential: true, start: "zero" };
    expect((await expectSimulatorsVerdicts(project(text, cut))).faults.detected).toBeLessThan(
      whole.faults.detected,
    );
    await expectSimulatorsVerdicts(project(text, { lfsr: 50, sequential: true, start: "reset" }));
  });

  it("agrees with the simulator on cells with resets, with and without partial scan", async () => {
    await expectSimulatorsVerdicts(project(SCAN_DESIGN, { lfsr: 12, sequential: true }));
    await expectSimulatorsVerdicts(
      project(SCAN_DESIGN, { lfsr: 6, sequential: true, partialScan: true, unscanned: ["f1"] }),
    );
  });

  it("agrees with the simulator on a dump in which two clocks take turns", async () => {
    const text = `module top (input fast, slow, d, output q);
      DFF_X1 first (.CK(fast), .D(d), .Q(between));
      DFF_X1 second (.CK(slow), .D(between), .Q(q));
    endmodule`;
    const dump = `$timescale 1ns $end $scope module tb $end
      $var wire 1 f fast $end $var wire 1 s slow $end $var wire 1 d d $end $var wire 1 q q $end $upscope $end
      $enddefinitions $end #0 0f 0s 1d xq #1 1f #2 0f 0d #3 1s 1q #4 0s #5 1f #6 0f #7 1f #8 0f #9 1s 0q #10 0s #11 1f\n`;
    const design = project(text, { patterns: dump, patternsName: "run.vcd", sequential: true });
    const { mismatches, faults } = await expectSimulatorsVerdicts(design);
    expect([mismatches, faults.detected > 0]).toEqual([0, true]);
  });

  it("works with one fault and one pattern", async () => {
    const files = { "one.flt": "y /0" };
    const design = project("INPUT(a)\nOUTPUT(y)\ny = NOT(a)", { patterns: "1: 0", faults: "one.flt", files });
    for (const activator of ["grid", "shift"])
      expect((await expectSimulatorsVerdicts(design, { activator })).faults).toMatchObject({
        collapsed: 1,
        detected: 1,
      });
  });
});
