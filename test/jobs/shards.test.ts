import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { farmJob } from "../../server/src/jobs/farm/farm";
import { mergeJob } from "../../server/src/jobs/farm/merge";
import { shardJob } from "../../server/src/jobs/farm/shard";
import { SHARDED } from "../../server/src/jobs/farm/sharded-jobs";
import { rangesOf } from "../../server/src/jobs/farm/slurm";
import { injectJob } from "../../server/src/jobs/inject";
import { runJob } from "../../server/src/jobs/job";
import { positionsIn } from "../../server/src/jobs/shares";
import { context, folderWith } from "../support/jobs";
import { models, toBench } from "../support/models";
import { CELL_MODELS, SCAN_DESIGN } from "../support/scan-design";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const EXAMPLES = fileURLToPath(new URL("../../examples", import.meta.url));
const REDUNDANT = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(z)\nt = AND(a, b)\ny = OR(a, t)\nz = XOR(y, c)\n";

const whole = (job, options) => runJob(SHARDED[job].job, options, context());
const merge = (shards, options = {}) => runJob(mergeJob, { shards, ...options }, context());

async function cut(folder, job, options, count, stem = "s") {
  const files = Array.from({ length: count }, (_, at) => join(folder, `${stem}${at + 1}.json`));
  for (const [at, output] of files.entries())
    await runJob(shardJob, { job, options, index: at + 1, count, output }, context());
  return files;
}

it("gives each position to exactly one share", () => {
  fc.assert(
    fc.property(fc.nat(3000), fc.integer({ min: 1, max: 40 }), (total, count) => {
      const all = Array.from({ length: count }, (_, index) => [
        ...positionsIn({ index, count }, total),
      ]).flat();
      expect(all.sort((a, b) => a - b)).toEqual(Array.from({ length: total }, (_, at) => at));
    }),
    { seed: 1, numRuns: 50 },
  );
});

it("writes a job array's tasks as ranges", () => {
  expect(rangesOf([1, 2, 3, 5, 8, 9])).toBe("1-3,5,8-9");
});

describe("merged shards", () => {
  it("are the report of the whole job, however many there are", async () => {
    const folder = folderWith();
    const jobs = fc.constantFrom(
      ["analyze", {}],
      ["simulate", { random: 3 }],
      ["simulate", { arithmetic: 1 }],
      ["simulate", { random: 4, sequential: true }],
      ["simulate", { random: 4, multiplicity: 2 }],
      ["simulate", { random: 4, model: "transition" }],
    );
    await fc.assert(
      fc.asyncProperty(models(), jobs, fc.integer({ min: 1, max: 7 }), async (model, [job, own], count) => {
        const options = { netlist: "m.bench", text: toBench(model), list: true, ...own };
        const shards = await cut(folder, job, options, count);
        expect(await merge(shards.toReversed())).toEqual({ ...(await whole(job, options)), job });
      }),
      { seed: 2, numRuns: 40 },
    );
  });

  it("are refused if a flop stores on another edge, though the gates are the same", async () => {
    const text = (edge) => `module m (input clk, a, output reg p, q, r);
      always @(posedge clk) p <= a;
      always @(negedge clk) q <= a;
      always @(${edge} clk) r <= a;
    endmodule`;
    const folder = folderWith({});
    const options = (edge) => ({ netlist: "m.v", text: text(edge), sequential: true, random: 4 });
    const [first] = await cut(folder, "simulate", options("posedge"), 2, "a");
    const [, second] = await cut(folder, "simulate", options("negedge"), 2, "b");
    await expect(merge([first, second])).rejects.toThrow("does not match");
  }, 60_000);

  it("of atpg give tests for the same faults, with a chain test", async () => {
    const folder = folderWith({ "m.v": SCAN_DESIGN, "cells.v": CELL_MODELS });
    const options = { netlist: join(folder, "m.v"), liberty: [join(folder, "cells.v")] };
    const shards = await cut(folder, "atpg", options, 3);
    await expect(merge(shards)).rejects.toThrow("Name the file to write with -o");
    const output = join(folder, "merged.stil");
    const { faults } = await merge(shards, { output });
    expect(faults).toEqual((await whole("atpg", { ...options, output: join(folder, "whole.stil") })).faults);
    const graded = await whole("simulate", { ...options, patterns: output });
    expect(graded).toMatchObject({ mismatches: 0, faults: { detected: faults.detected } });
  });

  it("of atpg give two-cycle tests too", async () => {
    const folder = folderWith({
      "m.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(y)\nt = NAND(a, q)\ny = XOR(t, b)\n",
    });
    const options = { netlist: join(folder, "m.bench"), model: "transition" };
    const output = join(folder, "m.test");
    const { faults } = await merge(await cut(folder, "atpg", options, 3), { output });
    expect(faults.detected).toBeGreaterThan(0);
    expect(faults).toEqual((await whole("atpg", { ...options, output })).faults);
  });

  it("keep a pattern file's mismatches and a fault list", async () => {
    const folder = folderWith({
      "m.bench": REDUNDANT,
      "m.test": "1: 100 0\n2: 0x1 1\n",
      "m.flt": "a /0\nt /0\nc /1\n",
    });
    const [netlist, patterns, faults] = ["m.bench", "m.test", "m.flt"].map((name) => join(folder, name));
    for (const job of ["simulate", "analyze"]) {
      const options = { netlist, patterns, faults, list: true };
      const merged = await merge(await cut(folder, job, options, 2));
      expect(merged).toEqual({ ...(await whole(job, options)), job });
      expect(merged).toMatchObject({ mismatches: 1, faults: { uncollapsed: 3 } });
    }
  });
});

describe("volume diagnosis", () => {
  async function lot(chips) {
    const folder = folderWith();
    const [netlist, patterns] = ["adder.v", "adder.test"].map((name) => join(EXAMPLES, name));
    const logs = join(folder, "lot");
    await runJob(injectJob, { netlist, patterns, chips, output: logs }, context());
    writeFileSync(join(logs, "bad.fail"), "0 nowhere\n");
    return { folder, options: { netlist, patterns, logs, threads: 1 } };
  }

  it("merges to the whole, even if a log has been mended since", async () => {
    const { folder, options } = await lot(20);
    const shards = await cut(folder, "volume", options, 3);
    expect(await merge(shards)).toEqual({ ...(await whole("volume", options)), job: "volume" });
    writeFileSync(join(options.logs, "bad.fail"), readFileSync(join(EXAMPLES, "adder.fail")));
    const mended = await merge(shards);
    expect(mended).toEqual({ ...(await whole("volume", options)), job: "volume" });
    expect(mended.logs).toMatchObject({ all: 21, bad: 0 });
  });

  it("goes on from its journal after it was stopped", async () => {
    const { folder, options } = await lot(340);
    const output = join(folder, "lot.json");
    const seen = [];
    const start = (stopAt) =>
      runJob(
        SHARDED.volume.job,
        { ...options, output },
        {
          ...context(),
          progress({ phase, done }) {
            if (phase === "diagnosing" && seen.push(done) && done === stopAt) throw new Error("killed");
          },
        },
      );
    await expect(start(330)).rejects.toThrow("killed");
    const journal = join(folder, ".lot.json.journal");
    writeFileSync(journal, readFileSync(journal, "utf8").slice(0, -5));
    seen.length = 0;
    expect(await start()).toEqual(await whole("volume", options));
    expect(seen[0]).toBe(319);
    expect(readdirSync(folder).sort()).toEqual(["lot", "lot.json"]);
  });
});

describe("merge refuses", () => {
  async function run() {
    const folder = folderWith({ "m.bench": REDUNDANT });
    const options = { netlist: join(folder, "m.bench"), random: 4 };
    return { folder, options, shards: await cut(folder, "simulate", options, 3) };
  }
  const rewrite = (file, change) => writeFileSync(file, change(readFileSync(file, "utf8")));

  it("a missing and a repeated shard", async () => {
    const { shards } = await run();
    await expect(merge([shards[0]])).rejects.toThrow("Shards 2/3 and 3/3 are missing");
    await expect(merge([...shards, shards[1]])).rejects.toThrow(/s2\.json: error: Shard 2\/3 is repeated/);
  });

  it("each file that is truncated, damaged, newer or no shard", async () => {
    const { shards, options } = await run();
    rewrite(shards[0], (text) => text.slice(0, -20));
    rewrite(shards[1], (text) => text.replace('"index":2', '"index":3'));
    rewrite(shards[2], (text) => text.replace('"version":1', '"version":2'));
    await expect(merge([...shards, options.netlist])).rejects.toThrow(
      /s1\.json: .*truncated.*\n.*s2\.json: .*checksum.*\n.*s3\.json: .*version.*\n.*m\.bench: .*not a shard/,
    );
  });

  it("the stranger among shards of another seed, count or job", async () => {
    const { folder, shards, options } = await run();
    const strangers = [
      await cut(folder, "simulate", { ...options, seed: 9 }, 3, "seed"),
      await cut(folder, "simulate", options, 2, "count"),
      await cut(folder, "analyze", { netlist: options.netlist }, 3, "job"),
    ];
    for (const [stranger] of strangers)
      await expect(merge([stranger, ...shards.slice(1)])).rejects.toThrow(
        `${stranger}: error: This shard does not match`,
      );
  });

  it("a design whose gates have changed, but not one with a new comment", async () => {
    const { shards, options } = await run();
    rewrite(options.netlist, (text) => `# revised\n${text}`);
    expect((await merge(shards)).patterns).toBe(4);
    rewrite(options.netlist, (text) => text.replace("AND", "NAND"));
    await expect(merge(shards)).rejects.toThrow("has changed since the shards were computed");
  });

  it("to write a file that only a shard names", async () => {
    const { folder, shards } = await run();
    const planted = JSON.stringify(join(folder, "planted.flt"));
    rewrite(shards[0], (text) => text.replace('"options":{', `"options":{"writeFaults":${planted},`));
    await merge(shards);
    expect(readdirSync(folder)).not.toContain("planted.flt");
  });
});

describe("a checkpoint", () => {
  it("spares a run that was stopped its finished shards, but not a damaged one", async () => {
    const folder = folderWith({ "m.bench": REDUNDANT });
    const options = { netlist: join(folder, "m.bench"), random: 600, list: true };
    const checkpoint = join(folder, "kept");
    async function start(stopAt?) {
      const phases = new Set();
      const progress = ({ phase }) => {
        if (phase === stopAt) throw new Error("killed");
        if (phase.startsWith("shard")) phases.add(phase);
      };
      const report = await runJob(
        farmJob,
        { job: "simulate", options, shards: 4, checkpoint },
        { ...context(), progress },
      );
      return { report, phases: [...phases] };
    }
    await expect(start("shard 4 of 4")).rejects.toThrow("killed");
    const saved = readdirSync(checkpoint).sort();
    expect(saved).toHaveLength(3);
    writeFileSync(join(checkpoint, saved[1]), "{");
    const { report, phases } = await start();
    expect(phases).toEqual(["shard 2 of 4", "shard 4 of 4"]);
    expect(report).toEqual({ ...(await whole("simulate", options)), job: "simulate" });

    writeFileSync(options.netlist, REDUNDANT.replace("AND", "NOR"));
    expect((await start()).phases).toHaveLength(4);
  });
});

describe("the command line", () => {
  const runIn = (cwd, line, env?) =>
    spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, env, encoding: "utf8" });

  it("merges from another folder after the project has moved, and applies the gates there", () => {
    const root = folderWith({ "old/m.bench": REDUNDANT });
    mkdirSync(join(root, "old/out"));
    const shard = (index) =>
      runIn(join(root, "old"), `analyze m.bench --shard ${index}/2 -o out/${index}.json`).stdout;
    expect(shard(1)).toMatch(/^Shard 1\/2 of analyze is in out\/1\.json: \d+ of its \d+ faults detected/);
    shard(2);
    expect(shard(2)).toContain("was already in");
    renameSync(join(root, "old"), join(root, "new"));
    const { status, stdout } = runIn(root, "merge new/out/1.json new/out/2.json --fail-on untestable");
    expect({ status, stdout }).toEqual({ status: 1, stdout: runIn(root, "analyze new/m.bench").stdout });
  });

  it.each([
    ["analyze m.bench --shard 0/2 -o s.json", "I runs from 1 to N"],
    ["analyze m.bench --shard 1/2", "--shard needs -o"],
    ["analyze m.bench -o s.json", "needs --shard"],
    ["analyze m.bench --shard 1/2 -o m.bench", "This is an input of the job"],
    ["atpg m.bench --shard 1/2 -o mine.test", "is not replaced"],
    ["atpg m.bench --sequential --shard 1/2 -o s.json", "cannot be cut into shards"],
    ["analyze m.bench --slurm", "squeue is not on the PATH"],
  ])("refuses %s", (line, cause) => {
    const { status, stderr } = runIn(folderWith({ "m.bench": REDUNDANT, "mine.test": "1: 000\n" }), line, {
      PATH: "",
    });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(cause) });
  });
});
