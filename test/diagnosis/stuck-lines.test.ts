import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { diagnoseJob } from "../../server/src/jobs/diagnose";
import { formatDiagnosis } from "../../server/src/jobs/diagnosis-text";
import { injectJob } from "../../server/src/jobs/inject";
import { runJob } from "../../server/src/jobs/job";
import { context, folderWith } from "../support/jobs";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { allFaults, columns, GATES, respond } from "../support/serial";

const SLOW = 60_000;
const lineKey = ({ net, sink, pin }) => (sink === undefined ? net : `${net}->${sink}:${pin}`);
const linesOf = (model) => allFaults(model).flatMap((fault) => (fault.stuck ? lineKey(fault) : []));

/** The serial simulator with many lines stuck. `seen` hears of every line's value. */
function respondWith(model, pattern, stuck, seen = new Map()) {
  const pass = (line, value) => seen.set(line, stuck.get(line) ?? value).get(line);
  const read = (net, sink, pin) => pass(lineKey({ net, sink, pin }), seen.get(net));
  [...columns(model), ...model.unknowns].forEach((net, at) =>
    pass(net, /[01]/.test(pattern[at]) ? Number(pattern[at]) : "x"),
  );
  for (const { name, type, inputs } of model.gates)
    pass(name, GATES[type](inputs.map((net, pin) => read(net, name, pin))));
  return [
    ...model.outputs.map((net) => read(net, net, 0)),
    ...model.flops.map(({ name, data }) => read(data, name, 0)),
  ].join("");
}

function* situations(lines, most, from = 0, stuck = new Map()) {
  yield stuck;
  for (let at = from; at < lines.length && stuck.size < most; at++)
    for (const value of [0, 1]) yield* situations(lines, most, at + 1, new Map(stuck).set(lines[at], value));
}

/** Diagnoses a chip whose outputs read so. */
function diagnose(model, patterns, readings, options) {
  const names = [...model.outputs, ...model.flops.map(({ name }) => name)];
  const log = patterns.flatMap((pattern, at) =>
    [...respond(model, pattern)].flatMap((good, column) =>
      good !== "x" && good !== readings[at][column] ? `${at} ${names[column]}\n` : [],
    ),
  );
  const job = { netlist: "a.bench", text: toBench(model), patterns: "a.test", failLog: "a.fail", ...options };
  return runJob(diagnoseJob, job, context({ "a.test": toTestFile(patterns), "a.fail": log.join("") }));
}

const having = ({ stuckLines }, wanted) => stuckLines.lines.filter(({ status }) => status === wanted);
const named = (entries) => entries.map((entry) => `${lineKey(entry)}/${entry.stuck.join("")}`).sort();
const picks = (most) => fc.array(fc.tuple(fc.nat(1000), fc.nat(1)), { maxLength: most });
const chipOf = (lines, chosen) => new Map(chosen.map(([at, value]) => [lines[at % lines.length], value]));

describe("against enumeration", () => {
  async function compare(model, patterns, readings, multiplicity) {
    const lines = linesOf(model);
    const fitting = [...situations(lines, multiplicity === "all" ? Infinity : multiplicity)].filter((stuck) =>
      patterns.every((pattern, at) => respondWith(model, pattern, stuck) === readings[at]),
    );
    const accused = new Set(fitting.flatMap((stuck) => [...stuck.keys()]));
    for (const method of ["frontier", "deduction"]) {
      const report = await diagnose(model, patterns, readings, { method, multiplicity, list: true });
      const { verdict, isExact } = report.stuckLines;
      if (verdict !== "undecided") expect(verdict).toBe(fitting.length > 0 ? "stuck-at" : "not-stuck-at");
      const cleared = having(report, "cleared").map(lineKey);
      expect(cleared.filter((line) => accused.has(line))).toEqual([]);
      if (method === "deduction") expect(isExact && verdict !== "undecided").toBe(true);
      if (method === "deduction" && fitting.length > 0)
        expect(cleared).toHaveLength(lines.length - accused.size);
      // With every input X, only a line that the faults force has a value.
      for (const entry of having(report, "located").filter(({ mayBeHidden }) => !mayBeHidden)) {
        for (const stuck of fitting) {
          const seen = new Map();
          respondWith(model, "", stuck, seen);
          expect(entry.stuck).toContain(seen.get(lineKey(entry)));
        }
      }
    }
  }

  const check = (shape, multiplicity, numRuns, isSmall = Boolean) =>
    fc.assert(
      fc.asyncProperty(
        withPatterns(models(shape).filter(isSmall), { least: 1, most: 8 }),
        picks(3),
        fc.nat(20),
        async ([model, patterns], chosen, noise) => {
          const readings = patterns.map((pattern) =>
            respondWith(model, pattern, chipOf(linesOf(model), chosen)),
          );
          if (noise < patterns.length) readings[noise] = 1 - readings[noise][0] + readings[noise].slice(1);
          await compare(model, patterns, readings, multiplicity);
        },
      ),
      runs(numRuns),
    );

  test("every multiple fault of tiny circuits", { timeout: SLOW }, () =>
    check({ inputs: 3, flops: 0, gates: 3 }, "all", 25, (model) => linesOf(model).length <= 8),
  );
  test("single faults", { timeout: SLOW }, () => check({ gates: 12 }, 1, 40));
  test("double faults", { timeout: SLOW }, () => check({ gates: 6, flops: 1 }, 2, 30));
});

test("no line of a chip is cleared, whatever its unknown nets do", { timeout: SLOW }, async () => {
  const unknowns = fc.array(fc.constantFrom("0", "1"), { minLength: 40, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(
      withPatterns(models({ inputs: 6, unknowns: 1 }), { least: 1, most: 40 }),
      picks(5),
      unknowns,
      async ([model, patterns], chosen, values) => {
        const stuck = chipOf(linesOf(model), chosen);
        const readings = patterns.map((pattern, at) => respondWith(model, pattern + values[at], stuck));
        for (const options of [
          { method: "frontier" },
          { multiplicity: "all" },
          { multiplicity: stuck.size || 1 },
        ]) {
          const { stuckLines } = await diagnose(model, patterns, readings, options);
          expect(stuckLines.lines.map(lineKey)).toEqual(expect.arrayContaining([...stuck.keys()]));
        }
      },
    ),
    runs(25),
  );
});

const modelOf = (inputs, output, gates) => ({
  inputs: [...inputs],
  outputs: [output],
  flops: [],
  unknowns: [],
  gates: gates
    .split(", ")
    .map((gate) => gate.split(" "))
    .map(([name, type, ...nets]) => ({ name, type, inputs: nets })),
});

describe("the worked examples", () => {
  test("Karkouri and Aboulhamid, Table 1: b is located, and only the branches of e stay open", async () => {
    const model = modelOf("abcd", "j", "e and b c, h nand a e, i nand e d, j or h i");
    const report = await diagnose(model, ["1011", "0111", "1110"], ["0", "1", "1"], { method: "frontier" });
    expect(having(report, "located")).toMatchObject([{ net: "b", stuck: [1], mayBeHidden: true }]);
    expect(named(having(report, "possible").filter(({ stuck }) => stuck.length > 0))).toEqual([
      "e->h:1/1",
      "e->i:0/1",
    ]);
    expect(report.stuckLines).toMatchObject({ verdict: "stuck-at", cleared: 5, coverage: 90 });
    expect(report.candidates).toMatchObject([{ nets: ["b"], explained: 1, missed: 0, contradicted: 0 }]);
    expect(formatDiagnosis(report)).toContain("b acts as stuck at 1, unless");
  });

  const FIGURE_12_2 = modelOf("abc", "m", "f and b c, k and a f, i not f, j not a, l and i j, m or k l");
  const TESTS = ["011", "110", "101", "111", "001"];

  test("Abramovici, Breuer and Friedman, Figure 12.2: 10011 is d1 or i1", async () => {
    const report = await diagnose(FIGURE_12_2, TESTS, [..."10011"], { multiplicity: "all" });
    const open = named(report.stuckLines.lines.filter(({ stuck }) => stuck.length > 0));
    expect(open).toEqual(["a->k:0/1", "i/1"]);
    expect(report.stuckLines).toMatchObject({ verdict: "stuck-at", isExact: true, located: 0 });
  });

  test("their double fault {b1, i1} is not one stuck line", async () => {
    const verdictOf = async (multiplicity) =>
      (await diagnose(FIGURE_12_2, TESTS, [..."10111"], { multiplicity })).stuckLines.verdict;
    expect([await verdictOf(1), await verdictOf(2)]).toEqual(["not-stuck-at", "stuck-at"]);
  });

  test("their Figure 12.21: 101 is B1", async () => {
    const report = await diagnose(modelOf("AB", "D", "C not A, D and B C"), ["01", "11", "00"], [..."101"], {
      method: "deduction",
    });
    expect(named(report.stuckLines.lines)).toEqual(["B/1"]);
    expect(having(report, "located")).toHaveLength(1);
  });

  const FIGURE_4_5 = modelOf("1234", "z", "5 nand 1 2, 6 nand 3 4, z nand 5 6");
  const LOCATING = ["0100", "1000", "0001", "0010", "1100", "0011"];

  test.each([1, 2, 3])(
    "Cha, Figure 4.5: the locating tests are those of Table 4.3, with seed %i",
    async (seed) => {
      const output = join(folderWith(), "a.test");
      const report = await runJob(
        atpgJob,
        { netlist: "a.bench", text: toBench(FIGURE_4_5), output, seed, locating: true },
        context(),
      );
      const tests = readFileSync(output, "utf8").match(/(?<=\d: )\d+/g);
      expect(tests.toSorted()).toEqual(LOCATING.toSorted());
      expect(report.locating).toEqual({ primeFaults: 6, targeted: 6, alone: 6 });
      const responses = [...situations(linesOf(FIGURE_4_5), Infinity)].map((stuck) =>
        tests.map((each) => respondWith(FIGURE_4_5, each, stuck)).join(""),
      );
      expect(new Set(responses).size).toBe(17);
    },
  );

  test.each(["frontier", "deduction"])("Cha, Table 4.4, by %s", async (method) => {
    const read = (response) => diagnose(FIGURE_4_5, LOCATING, [...response], { method });
    expect((await read("000011")).stuckLines).toMatchObject({ verdict: "stuck-at", cleared: 7 });
    expect(named(having(await read("100011"), "located"))).toEqual(["1/1"]);
    expect(named(having(await read("010010"), "located"))).toEqual(["2/1", "6/1"]);
    expect(named(having(await read("000000"), "located"))).toEqual(["z/0"]);
    const odd = await read("010101");
    expect(odd.stuckLines.verdict).toBe("not-stuck-at");
    expect(formatDiagnosis(odd)).toContain("the defect is not stuck-at");
  });
});

test("locating tests detect every single fault that has a test", { timeout: SLOW }, async () => {
  await fc.assert(
    fc.asyncProperty(models({ unknowns: 1 }), async (model) => {
      const job = {
        netlist: "a.bench",
        text: toBench(model),
        output: join(folderWith(), "a.test"),
        locating: true,
      };
      expect((await runJob(atpgJob, job, context())).faults.undetected).toBe(0);
    }),
    runs(20),
  );
});

test("among cells, no stuck pin is cleared, not even a clock's", { timeout: SLOW }, async () => {
  const folder = folderWith({ "chip.v": SCAN_DESIGN });
  const [netlist, patterns, failLog] = ["chip.v", "a.test", "a.fail"].map((name) => join(folder, name));
  await runJob(atpgJob, { netlist, output: patterns }, context());
  for (let seed = 1; seed <= 12; seed++) {
    const { defects } = await runJob(
      injectJob,
      { netlist, patterns, output: failLog, seed, defects: ["stuck-at", "stuck-at"] },
      context(),
    );
    for (const options of [{ method: "frontier" }, { multiplicity: 2 }]) {
      const { stuckLines } = await runJob(diagnoseJob, { netlist, patterns, failLog, ...options }, context());
      expect(stuckLines.lines.map(lineKey)).toEqual(
        expect.arrayContaining(defects.map(({ sites }) => lineKey(sites[0]))),
      );
    }
  }
});

test("a located line has only the value that locates it", async () => {
  const gates = "f and a d, g buf f, h buf g, i or b e, j nor b h f, y xnor j i, k xor a f, z nand b k";
  const model = { ...modelOf("abcde", "y", gates), outputs: ["b", "y", "z", "a"] };
  const patterns = ["10101", "11000", "00011", "11110"];
  const readings = patterns.map((pattern) => respondWith(model, pattern, new Map([["b", 1]])));
  const report = await diagnose(model, patterns, readings, { multiplicity: 1 });
  expect(named(having(report, "located"))).toEqual(["b/1"]);
});

test("--list names every possible line, though none is cleared", async () => {
  const report = await diagnose(modelOf("ab", "y", "y and a b"), [], [], { multiplicity: 2, list: true });
  expect(formatDiagnosis(report, true).match(/a\.bench:/g)).toHaveLength(3);
});

describe("options", () => {
  const model = modelOf("ab", "y", "y and a b");
  const run = (options, response = "0111") =>
    diagnose(model, ["00", "01", "10", "11"], [...response], options);

  test.each([
    [{ method: "merit", multiplicity: 2 }, "--multiplicity is for --method frontier or deduction"],
    [{ model: "transition" }, "Diagnosis takes --model stuck-at, bridge"],
    [{ model: "bridge", multiplicity: 2 }, "--method deduction knows only stuck-at faults"],
    [{ model: "stuck-at", method: "suspension" }, "has no fault model"],
  ])("%j is refused", (options, message) => expect(run(options)).rejects.toThrow(message));

  test("--model says so if another model fits better", async () => {
    expect((await run({ model: "stuck-at" })).notes).toContain(
      "The best candidate of all is of another model: bridge.",
    );
  });

  test.each([
    ["stuck-at", "0101"],
    ["bridge", "0111"],
  ])("--model %s keeps only such suspects", async (name, response) => {
    const { candidates } = await run({ model: name }, response);
    expect(new Set(candidates.flatMap(({ suspects }) => suspects.map((each) => each.model)))).toEqual(
      new Set([name]),
    );
  });

  test("at the time limit nothing is cleared without a proof", async () => {
    const { stuckLines, notes } = await run({ multiplicity: "all", timeLimit: 0 });
    expect(stuckLines).toMatchObject({ verdict: "undecided", isExact: false, cleared: 0 });
    expect(notes.join()).toContain("The time limit ran out");
  });
});
