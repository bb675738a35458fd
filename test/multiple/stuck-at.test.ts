import fc from "fast-check";
import { expect, test } from "vitest";
import { nameFault } from "../../server/src/faults/names";
import { packPatterns } from "../../server/src/formats/patterns";
import { checkStuckAts } from "../../server/src/multiple/stuck-at";
import { Deadline } from "../../server/src/runtime/deadline";
import { load } from "../support/jobs";
import { models, runs, toBench, withPatterns } from "../support/models";
import { allFaults } from "../support/serial";
import { combinations, escapesOf, expectEscape, obeying, run } from "./enumeration";

const responder = (model) => (pattern, faults) =>
  run(model, pattern, {
    pin: (net, sink, pin, value) =>
      faults.find((each) => each.net === net && each.sink === sink && each.pin === pin)?.stuck ?? value,
    stem: (net, value) => faults.find((each) => each.net === net && each.sink === undefined)?.stuck ?? value,
  }).response;

function sitesOf(model) {
  const faults = allFaults(model);
  return faults.filter(({ stuck }) => stuck === 0).map((fault) => [fault, { ...fault, stuck: 1 }]);
}

async function check(text, rows, options, settings = {}) {
  const { circuit, faultList } = load(text, settings);
  const result = await checkStuckAts(
    circuit,
    faultList.faults,
    packPatterns(circuit.inputCount, rows),
    options,
  );
  const named = ({ faults, test }) => ({ faults: faults.map((fault) => nameFault(circuit, fault)), test });
  return { ...result, escapes: result.escapes.map(named) };
}

async function agreesWithEnumeration(model, rows, multiplicity, constraints) {
  const [text, respond, possible] = [toBench(model), responder(model), obeying(model, constraints)];
  const missed = (tests) => escapesOf(combinations(sitesOf(model), multiplicity), respond, tests, possible);
  const topped = await check(text, rows, { multiplicity, topUp: true }, { constraints });
  expect(topped.verdict).toBe("complete");
  expect(possible).toEqual(expect.arrayContaining(topped.added));
  const tests = [...rows, ...topped.added];
  expect(missed(tests)).toEqual([]);

  // One test short of complete is where a wrong proof would show.
  const fewer = tests.slice(0, -1);
  const graded = await check(text, fewer, { multiplicity, mostEscapes: 3 }, { constraints });
  if (graded.verdict === "complete") expect(missed(fewer)).toEqual([]);
  else expect(graded.escapes).not.toEqual([]);
  for (const { faults, test } of graded.escapes) {
    expect(faults.length).toBeLessThanOrEqual(multiplicity);
    expectEscape(faults, test, respond, fewer);
  }
}

test.each([
  { multiplicity: 1, gates: 8, unknowns: 0, alphabet: "01", count: 10 },
  { multiplicity: 2, gates: 5, unknowns: 0, alphabet: "01", count: 25 },
  { multiplicity: 2, gates: 5, unknowns: 1, alphabet: "0101x", count: 25, constraints: { i0: 1 } },
  { multiplicity: 3, gates: 3, unknowns: 0, alphabet: "01", count: 12 },
])(
  "up to $multiplicity faults, with $unknowns unknowns: as by enumeration",
  { timeout: 120_000 },
  ({ multiplicity, gates, unknowns, alphabet, count, constraints }) =>
    fc.assert(
      fc.asyncProperty(
        withPatterns(models({ inputs: 3, gates, unknowns, flops: 1 }), { alphabet, most: 8 }),
        ([model, rows]) => agreesWithEnumeration(model, rows, multiplicity, constraints),
      ),
      runs(count),
    ),
);

test("any number of faults: as by enumeration", { timeout: 120_000 }, () => {
  const small = models({ inputs: 3, gates: 3, flops: 0 }).filter((model) => sitesOf(model).length <= 8);
  return fc.assert(
    fc.asyncProperty(withPatterns(small, { most: 4 }), ([model, rows]) =>
      agreesWithEnumeration(model, rows, Infinity),
    ),
    runs(20),
  );
});

const CHA = `${[1, 2, 3, 4, 5, 6].map((input) => `INPUT(n${input})`).join("\n")}
OUTPUT(z)
n7 = NAND(n1, n2)
n8 = NAND(n5, n6)
n9 = NAND(n7, n3)
n10 = NAND(n4, n8)
z = NAND(n9, n10)`;
const CHA_TESTS = ["011011", "101000", "110110", "000101", "111111", "100001"];

test("Cha's example 3.3 misses one quadruple fault and nothing smaller", async () => {
  expect((await check(CHA, CHA_TESTS, { multiplicity: 3 })).verdict).toBe("complete");
  const { verdict, escapes } = await check(CHA, CHA_TESTS, { multiplicity: Infinity, mostEscapes: 10 });
  expect(verdict).toBe("incomplete");
  expect(escapes.map(({ faults }) => faults.map(({ net, stuck }) => `${net}/${stuck}`).sort())).toEqual([
    ["n2/1", "n3/1", "n4/1", "n5/1"],
  ]);
  expect((await check(CHA, CHA_TESTS.with(1, "101011"), { multiplicity: Infinity })).verdict).toBe(
    "complete",
  );
});

test("past its deadline nothing is called complete", async () => {
  const { verdict } = await check(CHA, CHA_TESTS, {
    multiplicity: Infinity,
    topUp: true,
    deadline: new Deadline(0),
  });
  expect(verdict).toBe("unproved");
});

test("a gate too wide to settle fault by fault still gets every test that it needs", async () => {
  const inputs = Array.from({ length: 24 }, (_, at) => `i${at}`);
  const text = `${inputs.map((net) => `INPUT(${net})`).join("\n")}\nOUTPUT(y)\ny = AND(${inputs.join(", ")})`;
  const { verdict, added } = await check(text, [], { multiplicity: Infinity, topUp: true });
  const ones = "1".repeat(inputs.length);
  const needed = [ones, ...inputs.map((_, at) => `${ones.slice(0, at)}0${ones.slice(at + 1)}`)];
  expect(verdict).toBe("complete");
  expect(added).toEqual(expect.arrayContaining(needed));
});
