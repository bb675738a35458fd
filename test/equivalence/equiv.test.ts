import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { equivJob } from "../../server/src/jobs/equiv";
import { runJob } from "../../server/src/jobs/job";
import { context } from "../support/jobs";
import { models, runs, toBench, toVerilog } from "../support/models";
import { allPatterns, columns, respond } from "../support/serial";

const suffix = (text) => (/\bmodule\b/.test(text) ? "v" : "bench");
const equiv = (text, otherText, options = {}) =>
  runJob(
    equivJob,
    { netlist: `a.${suffix(text)}`, text, other: `b.${suffix(otherText)}`, otherText, ...options },
    context(),
  );
const verdictOf = async (...given) => (await equiv(...given)).verdict;
const top = (body, ports = "input a, b, ck, output y") => `module top (${ports}); ${body} endmodule\n`;
const range = (length, name) => Array.from({ length }, (_, at) => `${name}${at}`);

/** The same function from NANDs alone, so that little structure is shared. */
function asNands(model) {
  const gates = [];
  const nand = (...inputs) => gates[gates.push({ name: `n${gates.length}`, type: "nand", inputs }) - 1].name;
  const not = (net) => nand(net, net);
  const xor = (a, b, both = nand(a, b)) => nand(nand(a, both), nand(b, both));
  for (const { name, type, inputs } of model.gates) {
    if (inputs.length < 2) gates.push({ name, type, inputs });
    else {
      const join = /^x/.test(type)
        ? (a, b) => xor(a, b)
        : /or/.test(type)
          ? (a, b) => nand(not(a), not(b))
          : (a, b) => not(nand(a, b));
      gates.push({ name, type: /^x?n/.test(type) ? "not" : "buf", inputs: [inputs.reduceRight(join)] });
    }
  }
  return { ...model, gates };
}

it("agrees with exhaustive simulation, and gives real counterexamples", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(
      models({ inputs: 6 }),
      fc.nat(),
      fc.constantFrom("and", "nor", "xor"),
      async (model, pick, type) => {
        const changed = model.gates.map((gate, at) =>
          at === pick % model.gates.length && gate.inputs.length > 1 ? { ...gate, type } : gate,
        );
        const other = asNands({ ...model, gates: changed });
        const shuffled = { ...other, inputs: other.inputs.toReversed(), flops: other.flops.toReversed() };
        const { verdict, counterexample } = await equiv(toBench(model), toVerilog(shuffled), {
          otherTop: "top",
        });
        const differs = (pattern) => respond(model, pattern) !== respond(other, pattern);
        expect(verdict).toBe(allPatterns(columns(model).length).some(differs) ? "different" : "equivalent");
        seen.add(verdict);
        if (!counterexample) return;
        const values = { ...counterexample.inputs, ...counterexample.flops };
        const pattern = columns(model)
          .map((name) => values[name])
          .join("");
        const [a, b] = [model, other].map((each) => respond(each, pattern));
        const points = [...model.outputs, ...model.flops.map(({ name }) => name)];
        expect(counterexample.differences.map(({ name, values }) => [name, values.join("")])).toEqual(
          points.flatMap((name, at) => (a[at] === b[at] ? [] : [[name, a[at] + b[at]]])),
        );
      },
    ),
    runs(50),
  );
  expect(seen.size).toBe(2);
});

it("finds the one input in 2^40 that tells two circuits apart", async () => {
  const inputs = range(40, "i");
  const design = (y) => top(`assign y = ${y};`, `input ${inputs.join(", ")}, output y`);
  const { counterexample } = await equiv(design("i0 ^ i1"), design(`i0 ^ i1 ^ (${inputs.join(" & ")})`));
  expect(Object.values(counterexample.inputs)).toEqual(inputs.map(() => 1));
});

/** An array multiplier. */
function multiplier(width, [a, b]) {
  const gates = [];
  const gate = (type, ...inputs) => gates[gates.push({ name: `g${gates.length}`, type, inputs }) - 1].name;
  const sums = [];
  for (let row = 0; row < width; row++) {
    let carry = gate("gnd");
    for (let column = 0; column < width; column++) {
      const [product, sum = gate("gnd")] = [gate("and", `${a}${row}`, `${b}${column}`), sums[row + column]];
      const half = gate("xor", product, sum);
      sums[row + column] = gate("xor", half, carry);
      carry = gate("or", gate("and", product, sum), gate("and", half, carry));
    }
    sums[row + width] = carry;
  }
  const outputs = range(2 * width, "p");
  gates.push(...outputs.map((name, at) => ({ name, type: "buf", inputs: [sums[at]] })));
  return { inputs: [...range(width, "a"), ...range(width, "b")], outputs, flops: [], gates };
}

it("proves multipliers of like structure through their internal equivalences", async () => {
  const model = multiplier(10, "ab");
  const report = await equiv(toBench(model), toBench(asNands(model)), { conflictLimit: 1000 });
  expect(report.verdict).toBe("equivalent");
  expect(report.merged).toBeGreaterThan(100);
});

it("is undecided when the effort runs out, and decides with more", async () => {
  const pair = ["ab", "ba"].map((order) => toBench(multiplier(5, order)));
  expect(await equiv(...pair, { conflictLimit: 10 })).toMatchObject({
    verdict: "undecided",
    doubts: [expect.stringContaining("The conflict limit ran out")],
  });
  expect(await verdictOf(...pair)).toBe("equivalent");
});

describe("ports", () => {
  const pair = [
    top("assign y = a & ~b;", "input a, b, output y"),
    top("assign z = p & ~q;", "input p, q, output z"),
  ];

  it("must have partners", async () => {
    await expect(equiv(...pair)).rejects.toThrow("a.v: error: The other netlist has no inputs 'a' and 'b'.");
  });

  it("can be paired by position", async () => {
    expect(await verdictOf(...pair, { match: "order" })).toBe("equivalent");
  });

  it("can be held, and then need no partner", async () => {
    const tested = top("assign y = test ? b : a;", "input a, b, test, output y");
    const plain = top("assign y = a;", "input a, b, output y");
    expect(await verdictOf(plain, tested, { constraints: { test: 0 } })).toBe("equivalent");
    expect(await verdictOf(plain, tested, { constraints: { test: 1 } })).toBe("different");
    await expect(equiv(plain, tested, { constraints: { tset: 0 } })).rejects.toThrow(
      "Neither netlist has an input",
    );
  });
});

const flop = (events, body = "y <= a;") => top(`always @(${events}) ${body}`, "input a, b, ck, output reg y");
const RESET = "if (b) y <= 0; else y <= a;";
const box = (instance, logic = "buf (y, t);") => top(`wire t; ${instance} ${logic}`);
const rtl = (sum) =>
  `${box("add u (a, b, t);")}module add (input a, b, output y); assign y = a ${sum} b; endmodule`;

it.each([
  ["a written flop and a cell", flop("posedge ck"), top("DFF_X1 r (.CK(ck), .D(a), .Q(y));"), "equivalent"],
  ["two clock edges", flop("posedge ck"), flop("negedge ck"), "different"],
  ["two clocks", flop("posedge ck"), flop("posedge b"), "different"],
  [
    "two edges, with a reset",
    flop("posedge ck or posedge b", RESET),
    flop("negedge ck or posedge b", RESET),
    "different",
  ],
  ["two kinds of reset", flop("posedge ck", RESET), flop("posedge ck or posedge b", RESET), "different"],
  ["latches with other enables", flop("*", "if (b) y = a;"), flop("*", "if (ck) y = a;"), "different"],
  ["logic after a box", box("m u (a, t);"), box("m u (a, t);", "and (y, t, t);"), "equivalent"],
  ["a box's inputs", box("m u (a, t);"), box("m u (b, t);"), "different"],
  ["boxes of two kinds", box("m u (a, t);"), box("n u (a, t);"), "undecided"],
  ["boxes with other parameters", box("m #(1) u (a, t);"), box("m #(2) u (a, t);"), "undecided"],
  ["a box's pins swapped", box("m u (.p(a), .q(b), .r(t));"), box("m u (.q(a), .p(b), .r(t));"), "different"],
  ["a difference behind a box", box("m u (a, t);"), box("m u (a, t);", "and (y, t, b);"), "undecided"],
  ["behavioural modules with one text", rtl("+"), rtl("+"), "equivalent"],
  ["behavioural modules with two", rtl("+"), rtl("*"), "undecided"],
  ["a driver and a floating pad", top("buf (y, a);"), top("bufif1 (y, a, b);"), "undecided"],
])("compares %s", async (_, a, b, verdict) => {
  expect([await verdictOf(a, b, { top: "top" }), await verdictOf(b, a, { top: "top" })]).toEqual([
    verdict,
    verdict,
  ]);
});
