import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatFault } from "../../server/src/faults/names";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { formatReport } from "../../server/src/jobs/text-report";
import { context, simulate } from "../support/jobs";
import { runs, toBench, toTestFile } from "../support/models";
import { gradeSequence, sequences } from "../support/sequential";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const grade = (text, vectors, options = {}) => simulate(text, vectors, { sequential: true, ...options });
const entry = ({ faultList }, name) => faultList.find((each) => formatFault(each) === name);

/** Without its reset, it can never leave X. */
const TOGGLE = "INPUT(rst)\nOUTPUT(q)\nq = DFF(d)\nd = NOR(rst, q)";
const SHIFTER = "INPUT(a)\nOUTPUT(y)\np = DFF(a)\nq = DFF(p)\ny = BUFF(q)";

test("the example is graded, and says what it misses without calling it untestable", async () => {
  const report = await grade(example("detector.bench"), example("detector.test"), { findings: true });
  expect(report).toMatchObject({ patterns: 6, mismatches: 0, faults: { detected: 10, untestable: 0 } });
  expect(report.findings[0].message).toBe("The sequence misses stuck-at-1 on 'one'. Another may detect it.");
  expect(formatReport(report, { maxFindings: 9 })).toContain("Undetected is not untestable");
});

test("a dead reset blocks initialisation, which a known start hides", async () => {
  const report = await grade(TOGGLE, "1\n0\n0", { findings: true });
  expect(entry(report, "rst /0")).toMatchObject({
    status: "possiblyDetected",
    pattern: 1,
    blocksInitialisation: true,
  });
  expect(report.sequential).toMatchObject({
    blockInitialisation: 1,
    knownAtEnd: 1,
    start: { from: "unknown" },
  });
  expect(report.findings).toMatchObject([
    { rule: "blocked-initialisation", line: 1 },
    { rule: "undetected-fault", line: 4 },
  ]);
  const reset = await grade(TOGGLE, "1\n0\n0", { start: "reset" });
  expect(entry(reset, "rst /0")).toEqual({ net: "rst", stuck: 0, status: "detected", pattern: 1 });
  expect(reset.sequential!.start).toEqual({ from: "reset", reset: { rst: 1 } });
});

test("expected values are compared, and an x is not measured", async () => {
  const wrong = await grade(TOGGLE, "1 x\n0 0\n0 0");
  expect(wrong).toMatchObject({
    mismatches: 1,
    findings: [{ rule: "pattern-mismatch", line: 3, column: 3 }],
  });
  expect((await grade(TOGGLE, "1 x\n0 x\n0 x")).faults.detected).toBe(0);
});

test(
  "several sequences in a file each start afresh, in the state that the file gives",
  () =>
    fc.assert(
      fc.asyncProperty(sequences({ gates: 12 }), fc.nat(9), async ({ model, vectors, start }, cut) => {
        const parts = [vectors.slice(0, cut), vectors.slice(cut)];
        const text = `* initial: ${start}\n${parts.map(toTestFile).join("* reset\n")}`;
        for (const fault of (await grade(toBench(model), text)).faultList!) {
          const [a, b] = parts.map((part) => gradeSequence(model, { vectors: part, start }, fault));
          const later = { ...b, pattern: b.pattern < 0 ? -1 : b.pattern + parts[0].length };
          const best = [a, later].find(({ status }) => status === "detected") ?? (a.pattern >= 0 ? a : later);
          expect([fault.status, fault.pattern ?? -1]).toEqual([best.status, best.pattern]);
        }
      }),
      runs(25),
    ),
  60_000,
);

test("partial scan loads and observes some flops, and the others keep their state", async () => {
  const options = { partialScan: true, unscanned: ["q"] };
  const report = await grade(SHIFTER, "01 x0\n10 11\n00 00", options);
  expect(report).toMatchObject({
    mismatches: 0,
    coverage: { fault: 100 },
    circuit: { flops: 1, unscannedFlops: 1 },
  });
  expect((await grade(SHIFTER, "0\n1\n0")).coverage.fault).toBeLessThan(100);
});

test("a gated clock holds its flops, and a stuck one is detected", async () => {
  const text = `module m (input clk, en, d, output reg q); wire gated; and (gated, clk, en);
    always @(posedge gated) q <= d; endmodule`;
  const report = await grade(text, "11 x\n00 1\n10 1\n00 0");
  expect(report).toMatchObject({ mismatches: 0, findings: [] });
  expect(entry(report, "en /1")).toMatchObject({ status: "detected", pattern: 2 });
  expect(entry(report, "gated /1")).toMatchObject({ status: "possiblyDetected", blocksInitialisation: true });
});

test("a flop that cannot be clocked a cycle at a time is reported", async () => {
  const text = `module m (input clk, d, output reg b); reg a;
    always @(posedge clk) a <= d; always @(negedge clk) b <= a; endmodule`;
  const report = await grade(text, "1\n0\n1\n0");
  expect(report.findings).toMatchObject([
    { rule: "unmodelled-storage", message: expect.stringContaining("falling") },
  ]);
  expect(report.faults.detected).toBe(0);
});

const stil = (vectors) => `STIL 1.0;
Signals { clk In; d In; q Out; }
Timing { WaveformTable t { Period '10ns'; Waveforms {
  clk { 01 { '0ns' D/U; } P { '0ns' D; '5ns' U; '8ns' D; } } d { 01 { '0ns' D/U; } } q { LHX { '0ns' X; '4ns' L/H/X; } }
} } }
PatternBurst b { PatList { p; } } PatternExec { PatternBurst b; }
Pattern p { W t; ${vectors.map(([clk, d, q]) => `V { clk=${clk}; d=${d}; q=${q}; }`).join("\n")} }`;

test.each([
  ["pulses", ["P1X", "00H", "P0H", "01L", "P1L", "P1H"]],
  ["levels", ["01X", "11H", "00H", "10L", "01L", "01L", "11H"]],
])("STIL clocks a flop only when its %s say so", async (_, vectors) => {
  const text = "module m (input clk, d, output reg q); always @(posedge clk) q <= d; endmodule";
  const options = { netlist: "m.v", text, patterns: "m.stil", sequential: true };
  const report = await runJob(simulateJob, options, context({ "m.stil": stil(vectors) }));
  expect(report).toMatchObject({ mismatches: 0, patterns: vectors.length, coverage: { fault: 100 } });
});

test("threads, a time limit that is not reached and a fault list change no fault's result", async () => {
  const parts = Array.from(
    { length: 120 },
    (_, at) =>
      `q${at} = DFF(d${at})\nd${at} = ${["NAND", "XOR", "NOR"][at % 3]}(i${at % 4}, q${(at + 119) % 120})`,
  );
  const text = `${[0, 1, 2, 3].map((at) => `INPUT(i${at})`).join("\n")}\nOUTPUT(q7)\nOUTPUT(q90)\n${parts.join("\n")}`;
  const random = { patterns: undefined, random: 150 };
  const alone = await grade(text, "", { ...random, threads: 1 });
  expect(alone.faults.detected).toBeGreaterThan(20);
  expect(await grade(text, "", { ...random, threads: 2 })).toEqual(alone);
  expect(await grade(text, "", { ...random, timeLimit: 1000 })).toEqual(alone);
  const one = await grade(text, "d6 /1", { ...random, faults: "design.test" });
  expect(one.faultList).toEqual([entry(alone, "d6 /1")]);
}, 60_000);

test("when the time runs out, the faults that were begun keep their results and the others are aborted", async () => {
  const bits = Array.from({ length: 700 }, (_, at) => at);
  const text = bits
    .map((at) => `INPUT(a${at})\nOUTPUT(q${at})\nq${at} = DFF(d${at})\nd${at} = XOR(a${at}, q${at})`)
    .join("\n");
  const random = { patterns: undefined, random: 8, start: "zero", threads: 1 };
  const whole = await grade(text, "", random);
  const { faults, faultList } = await grade(text, "", { ...random, timeLimit: 0 });
  expect(faults.aborted).toBe(faults.collapsed - 4096);
  expect(faults.aborted).toBeGreaterThan(0);
  const isBegun = (_, at) => faultList![at].status !== "aborted";
  expect(faultList!.filter(isBegun)).toEqual(whole.faultList!.filter(isBegun));
}, 60_000);

test.each([
  ["1", { unscanned: ["q"] }, "--unscanned needs --partial-scan"],
  ["11", {}, "design.test:1:1: error: Expected 1 bit here (1 input), found 2."],
  ["* initial: 01\n1", {}, "design.test:1:1: error: Expected 1 bit here, one for each flop, found 2."],
  ["1", { dictionary: true }, "--dictionary does not go with --sequential"],
  ["1", { sequential: false, start: "zero" }, "--start needs --sequential"],
  ["1", { clock: "clk" }, "only with a VCD dump"],
  ["1", { start: "zero", reset: { rst: 1 } }, "--reset does not go with --start zero"],
])("refuses %j with %j", (vectors, options, message) =>
  expect(grade(TOGGLE, vectors, options)).rejects.toThrow(message),
);
