import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatFault, nameFault } from "../../server/src/faults/names";
import { packPatterns } from "../../server/src/formats/patterns";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { PrimeFaults, unclearedFaults } from "../../server/src/multiple/prime-faults";
import { TupleSimulator } from "../../server/src/multiple/tuple-simulator";
import { context, folderWith, load, simulate } from "../support/jobs";
import { models, runs, toBench, toTestFile, withPatterns } from "../support/models";
import { allFaults, allPatterns, columns } from "../support/serial";
import { detector, escapes, readings, tuples } from "./tuples";
import { CANCELLING, CHA_3_3, CHA_3_5, WANG_3_1 } from "./papers";

const SLOW = 120_000;

const grade = (text, rows, multiplicity, options = {}) =>
  simulate(text, toTestFile(rows), { multiplicity, list: false, ...options });
const escapesOf = ({ multiple }) => multiple.escapes.map(({ faults }) => faults.toSorted().join(", "));

async function generate(text, options, given?) {
  const folder = folderWith(given && { "given.test": toTestFile(given) });
  const [output, patterns] = [join(folder, "out.test"), given && join(folder, "given.test")];
  const report = await runJob(
    atpgJob,
    { netlist: "design.bench", text, output, patterns, ...options },
    context(),
  );
  const rows = Array.from(readFileSync(output, "utf8").matchAll(/^ *\d+: (\w+)/gm), ([, bits]) => bits);
  return { ...report, rows };
}

function simulatorFor(text, rows) {
  const { circuit, faultList } = load(text);
  const nameOf = (fault) => formatFault(nameFault(circuit, fault));
  const primes = new PrimeFaults(circuit, faultList);
  return {
    simulator: new TupleSimulator(circuit, packPatterns(circuit.inputCount, rows)),
    nameOf,
    named: (...names) => [...faultList.faults].filter((fault) => names.includes(nameOf(fault))),
    primes: [...faultList.targets].filter((fault) => primes.isPrime(fault)),
  };
}

describe("Cha's examples", () => {
  const SET_3_3 = ["011011", "101000", "110110", "000101", "111111", "100001"];
  const stuckAtOne = (...lines) => lines.map((line) => `n${line} /1`);

  test("3.3 has eight prime faults, of which one loop of four escapes", async () => {
    const { primes, nameOf } = simulatorFor(CHA_3_3, SET_3_3);
    expect(primes.map(nameOf).sort()).toEqual(stuckAtOne(1, 2, 3, 4, 5, 6, 7, 8));
    const report = await grade(CHA_3_3, SET_3_3, "all");
    expect(report.coverage.fault).toBe(100);
    expect(escapesOf(report)).toEqual([stuckAtOne(2, 3, 4, 5).join(", ")]);
    expect(report.findings.map(({ rule, related }) => [rule, related.length])).toEqual(
      Array(4).fill(["escaped-fault", 3]),
    );
    expect((await grade(CHA_3_3, SET_3_3, 3)).multiple.verdict).toBe("complete");
    expect(escapesOf(await grade(CHA_3_3, SET_3_3, 4))).toEqual(escapesOf(report));
  });

  test("3.3 is complete with one test replaced, and the fixpoint alone shows it", async () => {
    const { multiple } = await grade(CHA_3_3, SET_3_3.with(1, "101011"), "all");
    expect(multiple).toMatchObject({
      verdict: "complete",
      masking: { primeFaults: { all: 8, uncleared: 0 } },
    });
  });

  test("3.3 is topped up with one test", async () => {
    const { rows, multiple } = await generate(CHA_3_3, { multiplicity: 4 }, SET_3_3);
    expect(multiple).toMatchObject({ verdict: "complete", given: 6, added: 1 });
    expect(rows.slice(0, 6)).toEqual(SET_3_3);
  });

  test("3.5 has eighteen prime faults, and six tests are complete", async () => {
    const set = ["0101011111", "1010111110", "1100001011", "0011110100", "1111100111", "1111111001"];
    const { multiple } = await grade(CHA_3_5, set, "all");
    expect(multiple).toMatchObject({ verdict: "complete", masking: { primeFaults: { all: 18 } } });
    expect((await grade(CHA_3_5, set.slice(1), "all")).multiple.verdict).toBe("incomplete");
  });
});

describe("masking pairs", () => {
  test("Radoyska and Fillyov's AND gate: its output stuck at 0 masks each input stuck at 1", () => {
    const { simulator, named, nameOf } = simulatorFor(
      "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = AND(a, b)",
      allPatterns(2),
    );
    const wanted = named("a /1", "b /1", "z /0", "z /1");
    for (const fault of named("a /1", "b /1"))
      expect(simulator.maskers([fault], (other) => wanted.includes(other), true).map(nameOf)).toEqual([
        "z /0",
      ]);
  });

  test("Wang's Table 3.1: one test detects two faults, but not together", () => {
    const detects = (row, ...names) => {
      const { simulator, named } = simulatorFor(WANG_3_1, [row]);
      return simulator.detects(named(...names));
    };
    expect([detects("1001", "b /1"), detects("1001", "c /1")]).toEqual([true, true]);
    expect(["1001", "1000", "0001"].map((row) => detects(row, "b /1", "c /1"))).toEqual([false, true, true]);
  });

  const WANG_SET = ["1001", "0110", "1100", "0011", "1111"];

  test("each line of an escape has a finding that links the other", async () => {
    const report = await grade(WANG_3_1, WANG_SET, 2);
    expect(report.coverage.fault).toBe(100);
    expect(escapesOf(report)).toEqual(expect.arrayContaining(["a /1, d /1", "b /1, c /1"]));
    expect(report.multiple.moreEscapes).toBeUndefined();
    expect(report.findings).toContainEqual(
      expect.objectContaining({
        rule: "escaped-fault",
        line: 2,
        message: expect.stringContaining("'b /1' and 'c /1' together"),
        related: [expect.objectContaining({ line: 3, message: "With 'c /1'." })],
      }),
    );
  });

  test("lines that are redundant only together are a finding, and no escape", async () => {
    for (const report of [
      await grade(CANCELLING, allPatterns(3), 2),
      await generate(CANCELLING, { multiplicity: 2 }),
    ]) {
      expect(report.faults.untestable).toBe(0);
      expect(report.multiple.verdict).toBe("complete");
      expect(report.multiple.masking.redundant).toEqual([
        ["c->p /0", "c->q /0"],
        ["c->p /1", "c->q /1"],
      ]);
      expect(report.findings.map(({ rule, line, related }) => [rule, line, related[0].line])).toEqual([
        ["multi-line-redundancy", 6, 7],
        ["multi-line-redundancy", 7, 6],
      ]);
    }
  });

  test("a set that is hidden only by a pin constraint is not called redundant", async () => {
    const text = `${CANCELLING}\nINPUT(e)\nOUTPUT(v)\nv = AND(p, e)`;
    const { multiple } = await generate(text, { multiplicity: 2, constraints: { e: 0 } });
    expect(multiple).toMatchObject({ verdict: "complete", masking: { redundant: [] } });
  });

  test("at the time limit nothing is called complete, and the tests are kept", async () => {
    for (const multiplicity of [2, 3]) {
      const { multiple, coverage } = await generate(WANG_3_1, { multiplicity, timeLimit: 1e-6 });
      expect(multiple).toMatchObject({
        verdict: "unproved",
        unproved: expect.stringContaining("time limit"),
      });
      expect(coverage.fault).toBe(100);
      expect((await grade(WANG_3_1, WANG_SET, multiplicity, { timeLimit: 1e-6 })).multiple.verdict).not.toBe(
        "complete",
      );
    }
  });
});

describe("against enumeration", () => {
  /** Tests for the single faults and few others, so that what escapes is multiple. */
  function singleFaultTests(model, order) {
    const kept = new Set();
    const detectors = order.map((pattern) => [pattern, detector(model, [pattern])]);
    for (const fault of allFaults(model)) {
      const tests = detectors.filter(([, detects]) => detects([fault])).map(([pattern]) => pattern);
      if (tests.length > 0 && !tests.some((pattern) => kept.has(pattern))) kept.add(tests[0]);
    }
    return kept.size > 0 ? [...kept] : order.slice(0, 1);
  }

  const graded = (options, alphabet = "01") =>
    withPatterns(models(options), { alphabet, least: 6 }).map(([model, order]) => ({
      model,
      rows: singleFaultTests(model, [...order, ...allPatterns(columns(model).length)]),
    }));

  async function checkGrade({ model, rows }, multiplicity) {
    const { multiple } = await grade(toBench(model), rows, multiplicity);
    const missed = escapes(model, rows, multiplicity);
    expect(multiple.verdict).toBe(missed.length > 0 ? "incomplete" : "complete");
    const listed = multiple.escapes.flatMap(({ faults, test }) => {
      const isEscape = (tuple) => !detector(model, rows)(tuple) && detector(model, [test])(tuple);
      const real = readings(model, faults).filter(isEscape);
      expect(real).not.toEqual([]);
      return real;
    });
    const everything = allPatterns(columns(model).length + model.unknowns.length);
    for (const faults of multiple.masking.redundant) {
      const isRedundant = (tuple) => !detector(model, everything)(tuple);
      const isJoint = (tuple) => isRedundant(tuple) && !tuple.some((fault) => isRedundant([fault]));
      expect(readings(model, faults).some(isJoint)).toBe(true);
    }
    if (multiplicity > 2) return missed.length;
    const detecting = detector(model, allPatterns(columns(model).length));
    expect(new Set(listed.map(detecting))).toEqual(new Set(missed.map(detecting)));
    return missed.length;
  }

  test("grading lists every double fault that escapes", { timeout: SLOW }, async () => {
    let found = 0;
    const check = async (given) => void (found += await checkGrade(given, 2));
    await fc.assert(
      fc.asyncProperty(graded({ inputs: 4, flops: 1, gates: 7, minGates: 4 }), check),
      runs(16),
    );
    await fc.assert(
      fc.asyncProperty(graded({ inputs: 4, flops: 0, gates: 8, unknowns: 1 }, "01010x"), check),
      runs(8),
    );
    expect(found).toBeGreaterThan(0);
  });

  test("path tracing names every fault that masks another", { timeout: SLOW }, () => {
    let masked = 0;
    const check = ([model, rows]) => {
      const { circuit, faultList } = load(toBench(model));
      const simulator = new TupleSimulator(circuit, packPatterns(circuit.inputCount, rows));
      const reference = detector(model, rows);
      const detects = (...tuple) => reference(tuple.map((fault) => nameFault(circuit, fault))) !== 0;
      for (const fault of faultList.targets) {
        const maskers = simulator.maskers([fault], () => true, true);
        expect(maskers !== undefined).toBe(detects(fault));
        const others = maskers ? [...faultList.faults].filter((other) => other >> 1 !== fault >> 1) : [];
        const real = others.filter((other) => !detects(fault, other));
        expect(real.filter((other) => !maskers.includes(other) || simulator.detects([fault, other]))).toEqual(
          [],
        );
        masked += real.length;
      }
    };
    const circuits = models({ inputs: 6, gates: 14, minGates: 6, unknowns: 1 });
    fc.assert(
      fc.property(withPatterns(circuits, { alphabet: "010101x", least: 1, most: 6 }), check),
      runs(40),
    );
    expect(masked).toBeGreaterThan(100);
  });

  test("grading is right on triple faults", { timeout: SLOW }, async () => {
    const check = async (given) => void (await checkGrade(given, 3));
    await fc.assert(fc.asyncProperty(graded({ inputs: 4, flops: 0, gates: 5, minGates: 3 }), check), runs(5));
  });

  test.each([
    [2, { gates: 8, flops: 1 }, 10],
    [2, { gates: 8, flops: 0, unknowns: 1 }, 5],
    [3, { gates: 5, flops: 0 }, 6],
  ])(
    "no fault of up to %i lines escapes the tests made for them: %j",
    { timeout: SLOW },
    async (multiplicity, shape, count) => {
      const check = async ({ model, rows: given }, isTopUp, isHeld) => {
        const constraints = isHeld && !isTopUp ? { i0: 1 } : undefined;
        const { rows, multiple } = await generate(
          toBench(model),
          { multiplicity, constraints },
          isTopUp ? given.slice(0, -1).concat(given[0]) : undefined,
        );
        expect(multiple.verdict).toBe("complete");
        expect(escapes(model, rows, multiplicity, (row) => !constraints || row[0] === "1")).toEqual([]);
      };
      await fc.assert(
        fc.asyncProperty(graded({ inputs: 4, minGates: 3, ...shape }), fc.boolean(), fc.boolean(), check),
        runs(count),
      );
    },
  );

  test(
    "every multiple fault equals some prime faults, and a cleared set misses none",
    { timeout: SLOW },
    () => {
      let cleared = 0;
      const check = ({ model, rows }) => {
        const { primes, nameOf, simulator } = simulatorFor(toBench(model), rows);
        const faults = [...new Set(primes.flatMap((fault) => readings(model, [nameOf(fault)]).flat()))];
        const signature = detector(model, allPatterns(columns(model).length));
        if (faults.length <= 9) {
          const known = new Set([[], ...tuples(faults, Infinity)].map(signature));
          for (const tuple of tuples(allFaults(model), 2)) expect(known.has(signature(tuple))).toBe(true);
        }
        if (unclearedFaults(simulator, primes, () => false).length > 0) return;
        cleared++;
        expect(escapes(model, rows, 3)).toEqual([]);
      };
      fc.assert(fc.property(graded({ inputs: 4, flops: 0, gates: 3 }), check), runs(40));
      expect(cleared).toBeGreaterThan(0);
    },
  );

  test("shares join into the report of the whole", { timeout: SLOW }, async () => {
    const check = async ({ model, rows }, multiplicity, count) => {
      const options = {
        netlist: "design.bench",
        text: toBench(model),
        patterns: "design.test",
        multiplicity,
      };
      const files = { "design.test": toTestFile(rows) };
      const shares = async ({ compute }) => {
        const parts = Array.from({ length: count }, (_, index) => compute({ index, count }));
        return JSON.parse(JSON.stringify(await Promise.all(parts)));
      };
      expect(await runJob(simulateJob, options, { ...context(files), shares })).toEqual(
        await runJob(simulateJob, options, context(files)),
      );
    };
    const given = graded({ inputs: 4, flops: 1, gates: 16, minGates: 8 });
    await fc.assert(
      fc.asyncProperty(given, fc.constantFrom(2, 3, "all"), fc.integer({ min: 2, max: 5 }), check),
      runs(5),
    );
  });
});
