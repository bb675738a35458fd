import fc from "fast-check";
import { expect, test } from "vitest";
import { packPatterns } from "../../server/src/formats/patterns";
import { Workspace } from "../../server/src/multiple/fault-formula";
import { frontierOf, rivalsAmong } from "../../server/src/multiple/frontier-filter";
import { checkModel } from "../../server/src/multiple/model-check";
import { PairSimulation } from "../../server/src/multiple/pair-simulation";
import { checkStuckAts, stuckAtModel } from "../../server/src/multiple/stuck-at";
import { Suspects } from "../../server/src/multiple/suspects";
import { TestResponses } from "../../server/src/multiple/test-responses";
import { load } from "../support/jobs";
import { models, runs, toBench, withPatterns } from "../support/models";
import { combinations } from "./enumeration";

const flipped = (row, input) => row.slice(0, input) + (1 - Number(row[input])) + row.slice(input + 1);

/** Every frontier fault that `isChosen` is a suspect. Gives each that the row and a neighbor clear, with that pair. */
function* clearings(text, row, isChosen = () => true) {
  const { circuit, faultList } = load(text);
  const frontier = frontierOf(circuit, faultList.faults).filter(isChosen);
  const rivals = rivalsAmong(circuit, frontier);
  const model = { ...stuckAtModel(circuit, frontier), rivalsOf: (fault) => rivals.get(fault) };
  const space = new Workspace(model, Infinity);
  const responsesTo = (...rows) => new TestResponses(model.graph, packPatterns(circuit.inputCount, rows));
  const responses = responsesTo(row);
  for (const parameter of model.parameters) space.isSuspect[parameter] = 1;
  responses.suspect(model.parameters);
  for (const output of model.graph.outputs) {
    const cone = space.coneOf(output);
    const simulation = new PairSimulation(space, responses, cone);
    for (const input of cone.filter((node) => node < circuit.inputCount)) {
      const pair = responsesTo(row, flipped(row, input));
      expect(simulation.changes(0, input)).toBe(
        pair.good.valueOf(output, 0) !== pair.good.valueOf(output, 1),
      );
      for (const parameter of simulation.clearedBy(0, input)) yield { space, pair, parameter, input };
    }
  }
}

test("a pair clears a path whose side inputs no test can be sure of", () => {
  const text = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nn = NAND(b, c)\ny = AND(a, n)";
  const found = [...clearings(text, "000")];
  expect(found.map(({ input }) => input)).toEqual([0, 0, 0]);
  const { space, pair, parameter } = found[0];
  const suspects = new Suspects(space, pair, () => {});
  suspects.start([...space.model.parameters]);
  expect(suspects.has(parameter)).toBe(true);
});

test("no fault that holds what a pair clears passes both its tests", { timeout: 120_000 }, () => {
  let checked = 0;
  fc.assert(
    fc.property(
      withPatterns(models({ inputs: 5, gates: 7, minGates: 3, flops: 1 }), { least: 1, most: 1 }),
      fc.nat(30),
      ([model, [row]], first) => {
        const isChosen = (_, at, { length }) => (at + first) % length < 9;
        for (const { space, pair, parameter } of clearings(toBench(model), row, isChosen)) {
          const others = [...space.model.parameters].filter(
            (other) => other !== parameter && !space.areRivals(parameter, other),
          );
          const sites = others.map((other) => [other]);
          const passing = [[], ...combinations(sites, Infinity)].filter(
            (fault) => pair.failuresOf([...fault, parameter]).length === 0,
          );
          expect(passing).toEqual([]);
          checked++;
        }
      },
    ),
    runs(Number(process.env.RUNS ?? 100)),
  );
  expect(checked).toBeGreaterThan(100);
});

test.each([
  { unknowns: 0, alphabet: "01" },
  { unknowns: 0, alphabet: "010101x", constraints: { i0: 1 } },
  { unknowns: 1, alphabet: "01" },
])(
  "with neighbors at every output, verdicts are those of the search on all faults: %j",
  { timeout: 120_000 },
  ({ unknowns, alphabet, constraints }) =>
    fc.assert(
      fc.asyncProperty(
        withPatterns(models({ inputs: 7, gates: 12, minGates: 5, flops: 1, unknowns }), {
          alphabet,
          most: 4,
        }),
        async ([model, rows]) => {
          const { circuit, faultList } = load(toBench(model), { constraints });
          const pack = (tests) => packPatterns(circuit.inputCount, tests);
          const all = { multiplicity: Infinity };
          const check = (tests, options) => checkStuckAts(circuit, faultList.faults, pack(tests), options);
          const plainly = (tests) => checkModel(stuckAtModel(circuit, faultList.faults), pack(tests), all);
          const { verdict, added } = await check(rows, {
            ...all,
            topUp: true,
            hard: { suspects: 0, work: 0 },
          });
          const tests = [...rows, ...added];
          expect([verdict, (await plainly(tests)).verdict]).toEqual(["complete", "complete"]);
          if (constraints) expect(added.filter((row) => row[0] !== "1")).toEqual([]);
          const fewer = tests.slice(0, -1);
          expect((await check(fewer, all)).verdict).toBe((await plainly(fewer)).verdict);
        },
      ),
      runs(Number(process.env.RUNS ?? 10)),
    ),
);
