import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Status } from "../../server/src/faults/verdicts";
import { atpgJob } from "../../server/src/jobs/atpg";
import { simulateJob } from "../../server/src/jobs/simulate";
import { parseMix, parseYield } from "../../server/src/jobs/volume/shares";
import { formatDppm } from "../../server/src/jobs/volume/text";
import { DefectLevel, dppmOf } from "../../server/src/volume/defect-level";
import { tracesOf } from "../../server/src/volume/traces";
import { byType } from "../../server/src/volume/types";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { floorOf, randomPatterns, workshop } from "./support";

const SLOW = { timeout: 120_000 };
const MIX = { supply: 30, bridge: 30, open: 20, cell: 15, unknown: 5 };
const AND = { "a.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)" };

it.each([
  [0.95, 0.9514, 1500],
  [0.9, 0.9028, 3100],
  [0.85, 0.8541, 4800],
  [0.8, 0.8053, 6600],
  [0.7, 0.7074, 10500],
])("gives Table 2 of Yu et al. at a yield of %f", (yieldShare, shipped, dppm) => {
  expect(Math.round(dppmOf(yieldShare, shipped) / 100) * 100).toBe(dppm);
});

describe("the model", SLOW, () => {
  it("gives what one gate does on paper", async () => {
    const { dppm } = workshop({ ...AND, "a.test": toTestFile(["11", "11", "01"]) });
    const { original } = await dppm({ mix: { supply: 1, cell: 1, unknown: 2 } });
    // Only b/1 is missed. The cell shows 2 of its 4 states. Three faults are detected twice, and two once.
    const [supply, cell, unknown] = [1 / 6, (2 / 4 + 3 / 15) / 2, (3 / 3 + 2 / 2 + 1) / 6];
    const all = (supply + cell + 2 * unknown) / 4;
    expect(original.escaping).toEqual({
      all: expect.closeTo(100 * all),
      supply: expect.closeTo(100 * supply),
      cell: expect.closeTo(100 * cell),
      unknown: expect.closeTo(100 * unknown),
    });
    expect(original.dppm).toBeCloseTo(1e6 * (1 - 0.85 ** all));
  });

  it("lets no supply bridge through a complete test, though a fault is untestable", async () => {
    const { dppm } = workshop({
      "a.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nx = AND(a, b)\ny = OR(a, x)",
      "a.test": toTestFile(["00", "01", "10", "11"]),
    });
    expect((await dppm({ mix: { supply: 1 } })).original).toMatchObject({ dppm: 0, coverage: 100 });
  });

  it("gains from a pattern, and loses it again, just what counting anew gives", () => {
    fc.assert(
      fc.property(withPatterns(models(), { least: 2 }), ([model, patterns]) => {
        const { floor, sites } = floorOf(toBench(model), patterns);
        const { length } = floor.faultList.targets;
        const known = {
          status: new Uint8Array(length).fill(Status.Detected),
          chainTested: new Uint8Array(length),
        };
        const level = new DefectLevel(
          sites,
          floor.faultList,
          known,
          byType(() => 0.2),
        );
        const [first, ...others] = tracesOf(floor, floor.program.stimulus);
        const without = level.reset(others).escaping();
        const gain = level.gain(first);
        expect(level.reset([first, ...others]).escaping()).toBeCloseTo(without - gain, 12);
        level.count(first, -1);
        expect(level.escaping()).toBeCloseTo(without, 12);
      }),
      runs(30),
    );
  });
});

describe("selection", SLOW, () => {
  const detected = async (run, patterns) =>
    (await run(simulateJob, { patterns, list: true })).faultList
      .filter(({ status }) => status === "detected")
      .map(({ net, sink, pin, stuck }) => [net, sink, pin, stuck].join());

  it("lowers DPPM and the escapes of virtual chips, for the mix that was measured", async () => {
    const { run, inject, volume, dppm } = workshop({ "a.test": toTestFile(randomPatterns(14)) });
    await inject({ chips: 60 });
    await volume({ output: "lot.json" });
    const report = await dppm({ volume: "lot.json", output: "b.test", virtualChips: 3000 });
    const { original, selected, virtualChips } = report;
    expect(selected.patterns).toBe(14);
    expect(selected.dppm).toBeLessThan(original.dppm);
    expect(selected.escapes - virtualChips.hidden).toBeLessThan(
      0.7 * (original.escapes - virtualChips.hidden),
    );
    expect(await detected(run, "b.test")).toEqual(expect.arrayContaining(await detected(run, "a.test")));
    expect((await dppm({ volume: "lot.json", patterns: "b.test" })).original.dppm).toBe(selected.dppm);
    expect(formatDppm(report)).toMatch(/DPPM +[\d,]+ +[\d,]+ +-\d/);
  });

  it("never loses a stuck-at fault or adds a pattern", async () => {
    await fc.assert(
      fc.asyncProperty(
        withPatterns(models({ minGates: 5 }), { alphabet: "0101x", least: 1, most: 5 }),
        fc.boolean(),
        async ([model, patterns], poolOnly) => {
          const { run, dppm } = workshop({ "a.bench": toBench(model), "a.test": toTestFile(patterns) });
          const { selected } = await dppm({ mix: MIX, output: "b.test", nDetect: 2, poolOnly });
          expect(selected.patterns).toBeLessThanOrEqual(patterns.length);
          expect(await detected(run, "b.test")).toEqual(
            expect.arrayContaining(await detected(run, "a.test")),
          );
        },
      ),
      runs(8),
    );
  });

  it("takes from the pool the test with the new state", async () => {
    const { dppm } = workshop({
      ...AND,
      "a.test": toTestFile(["11", "01", "10", "11"]),
      "pool.test": toTestFile(["01", "00"]),
    });
    const { selected } = await dppm({
      mix: { cell: 1 },
      output: "b.test",
      pool: "pool.test",
      poolOnly: true,
    });
    expect(selected).toMatchObject({ dppm: 0, origins: { original: 3, pool: 1, refilled: 0 } });
    expect((await dppm({ mix: MIX, output: "b.test", count: 3 })).selected).toMatchObject({
      patterns: 3,
      coverage: 100,
    });
    await expect(dppm({ mix: MIX, output: "b.test", count: 2 })).rejects.toThrow("It takes 3 patterns");
  });

  it("keeps the tests that it has when the time is up", async () => {
    const { original, selected, notes } = await workshop().dppm({
      mix: MIX,
      output: "b.test",
      timeLimit: 1e-6,
    });
    expect(selected.dppm).toBe(original.dppm);
    expect(notes).toEqual([expect.stringContaining("The time ran out")]);
  });

  it("keeps a scan design's chain test", async () => {
    const { run, dppm } = workshop({ "a.v": SCAN_DESIGN }, { netlist: "a.v", patterns: "a.stil" });
    const { patterns } = await run(atpgJob, { patterns: undefined, output: "a.stil" });
    const { original, selected } = await dppm({ mix: MIX, output: "b.stil" });
    expect(selected).toMatchObject({ patterns, coverage: original.coverage });
    expect(await detected(run, "b.stil")).toEqual(await detected(run, "a.stil"));
    await expect(dppm({ mix: MIX, output: "b.test" })).rejects.toThrow("Write a .stil file.");
  });
});

it.each([
  [{}, "Give the mix of defects once"],
  [{ mix: MIX, count: 3 }, "Name their file with -o."],
  [{ mix: MIX, output: "a.test" }, "This is an input of the job."],
  [{ volume: "cut.json" }, "not JSON, or it is cut short"],
  [{ volume: "other.json" }, "not a result of 'faultlens volume'"],
  [{ volume: "new.json" }, "format version '2'"],
  [{ volume: "bare.json" }, "The mix in this result is damaged."],
])("refuses %j", async (options, message) => {
  const saved = (version) => JSON.stringify({ format: "faultlens-volume", version });
  const { dppm } = workshop({
    "cut.json": '{"schema',
    "other.json": "null",
    "new.json": saved(2),
    "bare.json": saved(1),
  });
  await expect(dppm(options)).rejects.toThrow(message);
});

it("reads a mix and a yield as people type them", () => {
  expect(parseMix("Supply = 30%, wired-and=.5")).toEqual({ supply: 30, "wired-and": 0.5 });
  expect(["", "open", "open=1,open=2", "open=-1"].map(parseMix)).toEqual(new Array(4).fill(undefined));
  expect(["85%", "85", "0.85", "1", "1%", "0", "101", ""].map(parseYield)).toEqual([
    0.85,
    0.85,
    0.85,
    1,
    0.01,
    undefined,
    undefined,
    undefined,
  ]);
});
