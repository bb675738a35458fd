import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { formatVolume } from "../../server/src/jobs/volume/text";
import { SCAN_DESIGN } from "../support/scan-design";
import { workshop } from "./support";

const SLOW = { timeout: 120_000 };

describe("volume", SLOW, () => {
  it("recovers the mix, and finds nothing systematic in a uniform population", async () => {
    const { inject, volume } = workshop();
    const mix = { supply: 10, bridge: 40, open: 15, cell: 30, unknown: 5 };
    await inject({ chips: 300, mix });
    const report = await volume();
    for (const [type, share] of Object.entries(mix))
      expect(Math.abs(report.mix[type].share - share)).toBeLessThan(7);
    expect(report).toMatchObject({ logs: { all: 300, failing: 300 }, nets: [], cellTypes: [], findings: [] });
  });

  it("ranks a planted bridge first, with both its nets and its logs, and marks it", async () => {
    const { inject, volume, at } = workshop();
    const { population } = await inject({ chips: 120, systematic: "wired-or:g4,t4", systematicShare: 15 });
    const report = await volume({ html: "lot.html" });
    const [hot, ...others] = report.nets;
    expect(others).toEqual([]);
    expect([hot, ...hot.alike].map(({ net }) => net)).toEqual(expect.arrayContaining(["g4", "t4"]));
    expect(hot.type).toBe("bridge");
    const planted = population.chips.filter(({ kind }) => kind === "systematic").map(({ log }) => log);
    expect(hot.logs).toEqual(expect.arrayContaining(planted));
    expect(report.findings).toMatchObject([{ rule: "systematic-defect", line: hot.line }]);
    expect(readFileSync(at("lot.html"), "utf8")).toContain(`<code>${hot.net}</code> has about`);
  });

  it("names a branch's net beside the gate whose fault is the same", async () => {
    const { inject, volume } = workshop();
    await inject({ chips: 30, systematic: "p5->t5/0", systematicShare: 60 });
    const [hot] = (await volume()).nets;
    expect([hot, ...hot.alike].map(({ net }) => net)).toEqual(expect.arrayContaining(["p5", "c5", "t5"]));
  });

  it("finds a type of cell that fails more than its share", async () => {
    const { inject, volume } = workshop();
    await inject({ chips: 150, systematic: "cell:nor3", systematicShare: 20 });
    const { cellTypes } = await volume();
    expect(cellTypes).toMatchObject([{ cellType: "nor3", instances: 8 }]);
    expect(cellTypes[0].defects).toBeGreaterThan(20);
  });

  it("classifies each defect of a chip that has two", async () => {
    const { inject, volume, at } = workshop();
    mkdirSync(at("lot"));
    await inject({ defects: ["s2/0", "wired-or:p12,t12"], output: "lot/two.fail" });
    const [{ defects }] = (await volume()).chips;
    expect(defects.map(({ type }) => type).sort()).toEqual(["bridge", "supply"]);
  });

  it("lists bad logs with their causes, as text, and goes on", async () => {
    const { inject, volume, at } = workshop();
    await inject({ chips: 5 });
    const clean = await volume();
    writeFileSync(at("lot/<i>.fail"), "0 s0\n1 <b>\n");
    writeFileSync(at("lot/cut.fail.gz"), gzipSync("0 s0\n").subarray(0, 14));
    writeFileSync(at("lot/good.fail"), "");
    const report = await volume({ html: "lot/page.html", output: "lot/result.json" });
    expect(report.badLogs).toEqual([
      { log: "<i>.fail", cause: expect.stringMatching(/^Line 2: .*'<b>'/) },
      { log: "cut.fail.gz", cause: "This gzip file is cut short." },
    ]);
    expect(report).toMatchObject({ logs: { all: 8, failing: 5, passing: 1, bad: 2 }, mix: clean.mix });
    expect(report.hashes.inputs).not.toBe(clean.hashes.inputs);
    expect(formatVolume(report)).toContain("cut.fail.gz: This gzip file is cut short.");
    expect(readFileSync(at("lot/page.html"), "utf8")).not.toMatch(/<[ib]>(\.fail|&#39;)/);
    // The saved files are no logs.
    expect(await volume()).toEqual(JSON.parse(readFileSync(at("lot/result.json"), "utf8")));
  });

  it("gives the same on two threads, and without the comments that tell the truth", async () => {
    const { inject, volume, at } = workshop();
    await inject({ chips: 40 });
    const alone = await volume();
    for (const log of readdirSync(at("lot")))
      writeFileSync(at(`lot/${log}`), readFileSync(at(`lot/${log}`), "utf8").replace(/^#.*\n/, ""));
    expect({ ...(await volume({ threads: 2 })), hashes: alone.hashes }).toEqual(alone);
  });

  it("counts a broken chain as unknown, at its cell", async () => {
    const { run, inject, volume } = workshop({ "a.v": SCAN_DESIGN }, { netlist: "a.v", patterns: "a.stil" });
    await run(atpgJob, { patterns: undefined, output: "a.stil" });
    await inject({ chips: 4, mix: { chain: 1 }, format: "tessent-cycle" });
    const { mix, chips } = await volume();
    expect(mix.unknown.share).toBe(100);
    expect(chips.map(({ defects }) => typeof defects[0].net)).toEqual(new Array(4).fill("string"));
  });

  it("refuses what is no folder of logs, and an output that is a log", async () => {
    const { volume } = workshop({ "lot/a.fail": "", "none/.keep": "" });
    await expect(volume({ logs: "gone" })).rejects.toThrow("There is no such folder.");
    await expect(volume({ logs: "a.test" })).rejects.toThrow("This is a file.");
    await expect(volume({ logs: "none" })).rejects.toThrow("holds no fail logs");
    await expect(volume({ output: "lot/a.fail" })).rejects.toThrow("This is one of the logs.");
    expect(formatVolume(await volume({ html: "a.html" }))).toContain("there is no mix");
  });
});

describe("inject --chips", SLOW, () => {
  it("gives the same chips for a seed, in the proportions asked for", async () => {
    const { inject } = workshop();
    const make = async (output, seed, mix) => (await inject({ chips: 20, output, seed, mix })).population;
    const first = await make("a", 1, { open: 3, "wired-and": 1 });
    expect(first.counts).toEqual({ open: 15, "wired-and": 5 });
    expect((await make("b", 1, { "wired-and": 1, open: 3 })).chips).toEqual(first.chips);
    expect((await make("c", 2, { open: 3, "wired-and": 1 })).chips).not.toEqual(first.chips);
  });

  it.each([
    [{ chips: 2, output: "full" }, "This folder is not empty."],
    [{ chips: 2, output: "a.test" }, "This is a file."],
    [{ chips: 2, mix: { short: 1 } }, "The mix has 'short'"],
    [{ chips: 2, mix: { open: 0 } }, "no weight above 0"],
    [{ chips: 2, mix: { chain: 1 } }, "Found no place"],
    [{ chips: 2, systematic: "cell:mux" }, "The types are 'nand2', 'nor3' and 'xor2'."],
    [{ chips: 2, defects: ["s0/1"] }, "--defect is for one chip"],
    [{ mix: { open: 1 } }, "Give its size with --chips."],
  ])("refuses %j", async (options, message) => {
    await expect(workshop({ "full/mine.fail": "" }).inject(options)).rejects.toThrow(message);
  });
});
