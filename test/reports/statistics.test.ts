import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { sampleCurve } from "../../server/src/reports/content";
import { analyze, context } from "../support/jobs";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { effect } from "../support/serial";
import { example, write } from "./support";

const sum = (items, key) => items.reduce((total, item) => total + item[key], 0);

it("draws the curve that a serial simulation of each prefix gives", () =>
  fc.assert(
    fc.asyncProperty(withPatterns(models(), { alphabet: "0101x", least: 1 }), async ([model, patterns]) => {
      const files = { "d.bench": toBench(model), "d.test": toTestFile(patterns) };
      const { report } = await write(files, "d.html", { patterns: "d.test" });
      const { faultList } = await analyze(toBench(model), { collapse: "equivalence" });
      const detectedBy = (prefix) =>
        faultList.filter((fault) => prefix.some((bits) => effect(model, bits, fault) === "detected")).length;
      expect(report.curve).toEqual([0, ...patterns.map((_, at) => detectedBy(patterns.slice(0, at + 1)))]);
    }),
    runs(15),
  ));

it("has analyze's counts, and distributions that agree with its nets", () =>
  fc.assert(
    fc.asyncProperty(models({ unknowns: 1 }), async (model) => {
      const options = { hardToTestBelow: 0.1 };
      const { report, text } = await write({ "d.bench": toBench(model) }, "d.html", options);
      const { faults, nets } = await analyze(toBench(model), { ...options, testability: true });
      expect(report.faults).toEqual(faults);
      expect(report.curve.at(-1)).toBe(faults.detected);
      expect(text).not.toMatch(/NaN|Infinity|undefined/);
      const { detection, controllability, observability } = report.testability;
      expect(sum(detection, "count")).toBe(faults.detected);
      expect(sum(detection, "hardToTest")).toBe(sum(detection.slice(1), "count"));
      for (const [{ bins, impossible }, costs] of [
        [observability, nets.map(({ scoap }) => scoap.co ?? Infinity)],
        [controllability, nets.map(({ scoap }) => Math.max(scoap.cc0 ?? Infinity, scoap.cc1 ?? Infinity))],
      ]) {
        expect(impossible).toBe(costs.filter((cost) => cost === Infinity).length);
        expect(sum(bins, "count") + impossible).toBe(nets.length);
        for (const { from, to, count } of bins)
          expect(count).toBe(costs.filter((cost) => from <= cost && cost < (to ?? Infinity)).length);
      }
    }),
    runs(15),
  ));

it("without patterns, draws those that atpg writes", async () => {
  const { report, folder } = await write({ "adder.v": example("adder.v") }, "r.html");
  const [netlist, output] = [join(folder, "adder.v"), join(folder, "own.test")];
  const { faultList, patterns } = await runJob(
    atpgJob,
    { netlist, output, collapse: "equivalence" },
    context(),
  );
  expect(report.patterns).toBe(patterns);
  expect(report.curve).toEqual(
    report.curve.map((_, n) => faultList.filter(({ pattern }) => pattern < n).length),
  );
});

it("starts the curve with what only the chain test detects", async () => {
  const { report, text } = await write({ "c.v": SCAN_DESIGN }, "r.html", { constraints: { se: 0 } });
  expect(report.curve[0]).toBeGreaterThan(0);
  expect(report.curve.at(-1)).toBe(report.faults.detected);
  expect(text).toContain("that only the chain test detects");
});

it("gives each fault to one module, and puts the worst first", async () => {
  const files = { "adder.v": example("adder.v"), "adder.test": example("adder.test") };
  const { report } = await write(files, "r.csv", { patterns: "adder.test" });
  expect(report.modules).toMatchObject([
    { module: "full_adder", instances: 4, undetected: report.uncollapsed.undetected },
    // Both faults on each of its nine inputs.
    { module: "adder", instances: 1, faults: 18, coverage: { fault: 100 } },
  ]);
  expect(sum(report.modules, "faults")).toBe(report.faults.uncollapsed);
});

it("samples a long curve at exact points, with both its ends", () => {
  const points = sampleCurve(Array.from({ length: 100_001 }, (_, n) => 2 * n));
  expect(points.length).toBeLessThan(220);
  expect(points.map(({ patterns }) => patterns)).toEqual(expect.arrayContaining([0, 1, 5000, 100_000]));
  expect(points.every(({ patterns, detected }) => detected === 2 * patterns)).toBe(true);
});
