import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { atpgJob } from "../../server/src/jobs/atpg";
import { runJob } from "../../server/src/jobs/job";
import { simulateJob } from "../../server/src/jobs/simulate";
import { context, folderWith } from "../support/jobs";
import { models, runs, toBench, toTestFile } from "../support/models";
import { allPatterns, columns, GATES } from "../support/serial";
import { combinations, escapesOf, run } from "./enumeration";

/** A two-cycle pattern is written `first > second`. */
async function generate(text, options, files = {}) {
  const output = join(folderWith(), "out.test");
  const report = await runJob(atpgJob, { netlist: "design.bench", text, output, ...options }, context(files));
  const lines = readFileSync(output, "utf8").matchAll(/^ *\d+: ([01x]+(?: > [01x]+)?)/gm);
  return { ...report, rows: Array.from(lines, ([, row]) => row) };
}

const grade = (text, rows, options, files = {}) =>
  runJob(
    simulateJob,
    { netlist: "design.bench", text, patterns: "design.test", ...options },
    context({ ...files, "design.test": toTestFile(rows) }),
  );

const wide = ({ gates }) => gates.filter(({ inputs }) => inputs.length > 1);
const settings = (count) => allPatterns(count).slice(1);

/** `wrong` gives what a gate puts out under one of its choices. */
const onGates = (choicesOf, wrong) => ({
  sites: (model) => wide(model).map((gate) => choicesOf(gate).map((choice) => ({ gate, choice }))),
  respond: (model, pattern, faults) =>
    run(model, pattern, {
      stem(net, value, inputs) {
        const fault = faults.find(({ gate }) => gate.name === net);
        return fault ? wrong(fault, value, inputs) : value;
      },
    }).response,
});
const becoming = (type) =>
  onGates(
    () => [type],
    (_, __, inputs) => GATES[type](inputs),
  );

const pinsOf = (model) =>
  [
    ...model.gates.flatMap(({ name, inputs }) => inputs.map((net, pin) => `${net} ${name} ${pin}`)),
    ...model.outputs.map((net) => `${net} ${net} 0`),
    ...model.flops.map(({ name, data }) => `${data} ${name} 0`),
  ].map((pin) => [pin]);
const onPins = (faults, wrong) => ({
  pin: (net, sink, pin, value) => (faults.includes(`${net} ${sink} ${pin}`) ? wrong(net, value) : value),
});

function feeds(model, from, to) {
  const gate = model.gates.find(({ name }) => name === to);
  return !!gate?.inputs.some((net) => net === from || feeds(model, from, net));
}

/** A choice is the values to which the first net, then the second, may be pulled. */
const bridges = (choices) => ({
  pairs(model) {
    const nets = [...columns(model), ...model.gates.map(({ name }) => name)];
    const all = nets.flatMap((net, at) => nets.slice(at + 1).map((other) => [net, other]));
    return all
      .filter(([a, b]) => !feeds(model, a, b))
      .filter((_, at) => at % 3 === 0)
      .slice(-4);
  },
  sites(model) {
    return this.pairs(model).map((pair) => choices.map((pulls) => ({ pair, pulls })));
  },
  isPossible: (faults) => new Set(faults.flatMap(({ pair }) => pair)).size === 2 * faults.length,
  respond(model, pattern, faults) {
    const driven = new Map();
    const stem = (net, value) => {
      driven.set(net, value);
      const { pair, pulls } = faults.find((each) => each.pair.includes(net)) ?? {};
      if (!pair) return value;
      const [other, to] = [driven.get(pair[1 - pair.indexOf(net)]) ?? "x", pulls[pair.indexOf(net)]];
      const lowered = to.includes("0") ? GATES.and([value, other]) : value;
      return to.includes("1") ? GATES.or([lowered, other]) : lowered;
    };
    for (let pass = 0; pass < faults.length; pass++) run(model, pattern, { stem });
    return run(model, pattern, { stem }).response;
  },
});
const PULLS = ["", "0", "1", "01"];

const ORACLES = {
  "gate-zero": becoming("gnd"),
  "gate-one": becoming("vdd"),
  "gate-or": becoming("or"),
  "gate-nor": becoming("nor"),
  "gate-nand": becoming("nand"),
  "gate-pins": onGates(
    ({ inputs }) => settings(inputs.length + 1),
    ({ gate, choice }, _, inputs) =>
      choice.at(-1) === "1"
        ? 1
        : GATES[gate.type](inputs.map((value, at) => (choice[at] === "1" ? 0 : value))),
  ),
  "gate-any": {
    ...onGates(
      () => settings(4),
      ({ choice }, value, [a, b]) => value ^ Number(choice[2 * a + b]),
    ),
    binary: true,
  },
  own: {
    ...onGates(
      ({ inputs }) => (inputs.length === 2 ? settings(2) : []),
      ({ choice: [p, q] }, value, [a, b]) => (p === "1" ? a : value) ^ (Number(q) & (1 - b)),
    ),
    binary: true,
  },
  fdf1: {
    sites: pinsOf,
    respond: (model, pattern, faults) =>
      run(
        model,
        pattern,
        onPins(faults, (_, value) => GATES.not([value])),
      ).response,
  },
  fdf2: {
    sites: pinsOf,
    patterns: (model) =>
      allPatterns(columns(model).length).flatMap((first) =>
        allPatterns(model.inputs.length).map((second) => `${first} > ${second}`),
      ),
    respond(model, pattern, faults) {
      const [first, second] = pattern.split(" > ");
      const { values, response } = run(model, first);
      const state = response.slice(model.outputs.length).join("");
      return run(
        model,
        second + state,
        onPins(faults, (net) => values.get(net)),
      ).response;
    },
  },
  "wired-and": bridges([["0", "0"]]),
  "wired-or": bridges([["1", "1"]]),
  bridge: bridges(PULLS.flatMap((a) => PULLS.map((b) => [a, b])).slice(1)),
};
const OWN = { own: { inputs: ["a", "b"], parameters: ["p", "q"], formula: "(p ? a : out) ^ q & !b" } };

const narrowed = (model) => ({
  ...model,
  gates: model.gates.map((gate) => ({ ...gate, inputs: gate.inputs.slice(0, 2) })),
});

describe.each(Object.entries(ORACLES))("%s", (name, oracle) => {
  async function check(model, multiplicity) {
    const pairs = oracle.pairs?.(model);
    const sites = oracle.sites(model);
    fc.pre(
      sites.flat().length > 0 &&
        (multiplicity !== "all" || sites.reduce((n, site) => n * (site.length + 1), 1) < 1100),
    );
    const options = {
      model: name,
      multiplicity,
      faultModels: OWN,
      ...(pairs && { neighbors: "near.pairs" }),
    };
    const files = pairs ? { "near.pairs": pairs.map((pair) => pair.join(" ")).join("\n") } : {};
    const { rows, multiple } = await generate(toBench(model), options, files);
    // Which of the pairs that close a loop together is left out is the product's choice.
    fc.pre(multiple.leftOut === undefined);

    const faults = [...combinations(sites, multiplicity === "all" ? Infinity : multiplicity)].filter(
      oracle.isPossible ?? Boolean,
    );
    const possible = oracle.patterns?.(model) ?? allPatterns(columns(model).length);
    const missed = (tests) =>
      escapesOf(faults, (pattern, fault) => oracle.respond(model, pattern, fault), tests, possible);
    expect(multiple.verdict).toBe("complete");
    expect(missed(rows)).toEqual([]);

    const fewer = rows.slice(0, -1);
    if (fewer.length === 0) return;
    const escapes = missed(fewer);
    const graded = (await grade(toBench(model), fewer, options, files)).multiple;
    expect(graded.verdict).toBe(escapes.length > 0 ? "incomplete" : "complete");
    for (const { test } of name === "fdf2" ? [] : graded.escapes)
      expect(missed([...fewer, test]).length).toBeLessThan(escapes.length);
  }

  test("agrees with enumeration", { timeout: 120_000 }, () => {
    const shapes = [0, oracle.binary ? 0 : 1].map((unknowns) =>
      models({ inputs: name === "fdf2" ? 2 : 3, flops: 1, minGates: 3, gates: 5, unknowns }),
    );
    const circuits = fc.oneof(...shapes).map(narrowed);
    return fc.assert(
      fc.asyncProperty(circuits, fc.constantFrom(1, 2, "all"), check),
      runs(Number(process.env.RUNS ?? 8)),
    );
  });
});

const AND = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n";

test("Fujita's AND going from 11 to 10 shows only a late second input", async () => {
  const { multiple, findings } = await grade(AND, ["11 > 10"], { model: "FDF2" });
  expect(multiple.escapes).toMatchObject([{ faults: ["a->y late"] }]);
  expect(multiple.escapes[0].test).toMatch(/^(0. > 11|1. > 01)$/);
  expect(findings).toMatchObject([{ rule: "escaped-fault", line: 4, column: 9 }]);
});

test("a multiple fault is marked on each of its lines, with links to the others", async () => {
  const { multiple, findings } = await grade(AND, ["11"], { model: "fdf1", multiplicity: 2 });
  expect(multiple.escapes.map(({ faults }) => faults.join()).sort()).toEqual([
    "a->y inverted,y->y inverted",
    "b->y inverted,y->y inverted",
  ]);
  expect(findings.map(({ line, related }) => [line, related.map((each) => each.line)])).toEqual([
    [3, [4]],
    [4, [3]],
    [4, [3]],
  ]);
});

test("the user's tests are kept first, as they are", async () => {
  const { rows, multiple } = await generate(AND, { patterns: "own.test" }, { "own.test": "1: x0\n2: 11\n" });
  expect(rows.slice(0, 2)).toEqual(["x0", "11"]);
  expect(rows.slice(2).sort()).toEqual(["01", "10"]);
  expect(multiple).toMatchObject({ verdict: "complete", given: 2, added: 2 });
});

test.each([
  ["stuck-at", "00"],
  ["transition", "00 > 00"],
])("%s: a stimulus is kept though its outputs are all x", async (model, row) => {
  const { rows } = await generate(AND, { model, patterns: "own.test" }, { "own.test": `1: ${row} x\n` });
  expect(rows[0]).toBe(row);
});

test("a verdict on listed faults says that it is", async () => {
  const files = { "few.flt": "y /0\n" };
  const options = { faults: "few.flt", multiplicity: "all" };
  for (const job of [grade(AND, ["11"], options, files), generate(AND, options, files)])
    expect((await job).multiple).toMatchObject({
      verdict: "complete",
      leftOut: expect.stringContaining("--faults"),
    });
});

test("the time limit ends the search for single faults too", async () => {
  const inputs = Array.from({ length: 30 }, (_, at) => `i${at}`);
  const text = [...inputs.map((net) => `INPUT(${net})`), "OUTPUT(y)", `y = AND(${inputs})`].join("\n");
  const options = { multiplicity: 2, timeLimit: 0 };
  const { multiple } = await grade(text, ["0".repeat(30), "1".repeat(30)], options);
  expect(multiple).toMatchObject({ verdict: "unproved", masking: { pairs: { isCut: true } } });
  const made = await generate(text, options);
  expect(made.multiple.verdict).toBe("unproved");
  expect(made.findings.find(({ rule }) => rule === "aborted-fault").message).toContain("time limit");
});

test("a bridge that closes a loop is left out, and said to be", async () => {
  const options = { model: "wired-or", neighbors: "near.pairs" };
  const { multiple } = await generate(AND, options, { "near.pairs": "a y\na b\n" });
  expect(multiple).toMatchObject({ sites: 1, leftOut: "1 pair that would close a loop" });
});

test("at the time limit the tests are written, and not called complete", async () => {
  const { multiple } = await generate(AND, { model: "fdf1", multiplicity: "all", timeLimit: 0 });
  expect(multiple.verdict).toBe("unproved");
});

test.each([
  [{ model: "nonesuch" }, "There is no model 'nonesuch'"],
  [{ model: "fdf1", nDetect: 2 }, "--n-detect cannot go with"],
  [{ model: "gate-or", neighbors: "near.pairs" }, "--neighbors and --radius go with"],
  [{ multiplicity: 0 }, "multiplicity"],
])("refuses %j", (options, message) => expect(generate(AND, options)).rejects.toThrow(message));

describe("a user's model", () => {
  const project = (model) => ({
    "faultlens.json": JSON.stringify({ faultModels: { weak: model } }, null, 2),
  });
  const usual = { inputs: ["a", "b"], parameters: ["p"] };

  test("takes a library cell by its pins", async () => {
    const text =
      "module top (input a, b, c, output y); AOI21_X1 u (.A(a), .B1(b), .B2(c), .ZN(y)); endmodule";
    const weak = {
      gates: ["AOI21_X1"],
      inputs: ["A", "B1", "B2"],
      parameters: ["p"],
      formula: "!(A | B1 & (B2 | p))",
    };
    const { rows, multiple } = await generate(text, { netlist: "design.v", model: "weak" }, project(weak));
    expect(rows).toEqual(["010"]);
    expect(multiple).toMatchObject({ model: "weak", sites: 1, verdict: "complete" });
  });

  test("names the gates that the design lacks", async () => {
    const files = project({ ...usual, formula: "out ^ p", gates: ["and", "nnad"] });
    expect((await generate(AND, { model: "weak" }, files)).multiple.leftOut).toContain("'nnad'");
  });

  test.each(["a & b ^~ 1'b1 & !p", "a & b ~^ !p", "!out ^~ p"])("reads %s as Verilog", async (formula) => {
    const { multiple } = await grade(AND, [], { model: "weak" }, project({ ...usual, formula }));
    expect(multiple.escapes).toMatchObject([{ faults: ["y with p=1"] }]);
  });

  test("takes ^~ as one operator", async () => {
    const loose = project({ ...usual, formula: "!out ^~ p & b" });
    expect((await grade(AND, ["10"], { model: "weak" }, loose)).multiple.verdict).toBe("incomplete");
  });

  test.each([
    [{ formula: "a & b" }, /json:4:7: .*The parameter 'p' has no effect/],
    [{ formula: "a & (b | r)" }, /json:4:7: .*At character 10: 'r' is none of 'out', 'a', 'b' and 'p'/],
    [{ formula: "a & (b | p" }, /json:4:7: .*At character 11: Expected '\)' at the end/],
    [{ formula: "process.exit(1)" }, /json:4:7: .*'process' is none of/],
    [{ formula: `${"(".repeat(900)}a` }, /json:4:7: .*nest at most/],
    [{ formula: "a", parameters: ["a"] }, /json:\d+:7: .*'a' is given twice/],
    [{ formula: "a | b | p" }, /json:4:18: error: With every parameter 0 this must be the good gate/],
    [{ formula: "out ^ p", gates: ["xor"] }, /json:\d+:16: error: The design has no such gate/],
  ])("is refused where it is wrong: %#", async ({ formula, ...others }, message) => {
    const files = project({ formula, ...usual, ...others });
    await expect(generate(AND, { model: "weak" }, files)).rejects.toThrow(message);
  });
});
