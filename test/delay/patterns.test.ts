import fc from "fast-check";
import { expect, test } from "vitest";
import { twoFrames } from "../../server/src/delay/two-frames";
import { packPatterns, patternRows } from "../../server/src/formats/patterns";
import { readPatterns } from "../../server/src/jobs/pattern-files";
import { writerFor } from "../../server/src/jobs/pattern-writers";
import { responses } from "../../server/src/simulation/stimulus";
import { Member } from "../../server/src/simulation/team";
import { context, load } from "../support/jobs";
import { runs, toBench } from "../support/models";
import { SCAN_DESIGN } from "../support/scan-design";
import { respondTwice, widthOf, withTwoCycles } from "./serial";

const read = (netlist, path, text, twoCycles = true) =>
  readPatterns(path, load(netlist), context({ [path]: text }).files, twoCycles);

function write(netlist, path, rows) {
  const { circuit } = load(netlist);
  const patterns = packPatterns(circuit.inputCount + circuit.primaryInputs, rows);
  return writerFor(path).format(circuit, new Member(circuit), patterns, { twoCycles: true });
}

test("the two frames respond as two cycles of the serial simulator", () => {
  fc.assert(
    fc.property(withTwoCycles({ flops: 3, unknowns: 1 }, "0101x"), ([model, rows]) => {
      const { graph } = twoFrames(load(toBench(model)).circuit);
      const ours = responses(new Member(graph), packPatterns(widthOf(model), rows));
      expect(patternRows(ours)).toEqual(rows.map((row) => respondTwice(model, row)));
    }),
    runs(60),
  );
});

test.each(["a.test", "a.stil"])("two-cycle patterns come back from %s", (path) => {
  fc.assert(
    fc.property(withTwoCycles({}, "0101x"), ([model, rows]) => {
      const file = read(toBench(model), path, write(toBench(model), path, rows));
      expect(patternRows(file.patterns)).toEqual(rows);
      expect(file.expected.map(({ bits }) => bits)).toEqual(rows.map((row) => respondTwice(model, row)));
    }),
    runs(40),
  );
});

const SCAN_ROWS = ["0100101" + "101" + "0100010", "0101010" + "011" + "0100111"];

test("STIL with a chain has the chain test, and then a launch and a capture for each pattern", () => {
  const file = read(SCAN_DESIGN, "a.stil", write(SCAN_DESIGN, "a.stil", SCAN_ROWS));
  const { graph } = twoFrames(load(SCAN_DESIGN).circuit);
  expect(file.hasChainTest).toBe(true);
  expect(patternRows(file.patterns).slice(1)).toEqual(SCAN_ROWS);
  expect(file.expected.map(({ bits }) => bits)).toEqual([
    "xxxxxx",
    ...patternRows(responses(new Member(graph), packPatterns(17, SCAN_ROWS))),
  ]);
});

test("the scan enable is off in both frames", () => {
  const { graph } = twoFrames(load(SCAN_DESIGN).circuit);
  expect([...graph.held]).toEqual(expect.arrayContaining([2 * 2, 2 * 12]));
});

const FLOP = "INPUT(a)\nOUTPUT(y)\nq = DFF(y)\ny = XOR(a, q)";

test.each([
  [FLOP, "a.test", ["011"]],
  [FLOP, "a.stil", ["011"]],
  ["INPUT(a)\nOUTPUT(y)\ny = NOT(a)", "a.stil", ["01"]],
  [SCAN_DESIGN, "a.stil", SCAN_ROWS],
])("two cycles are never taken for one (%#)", (netlist, path, rows) => {
  expect(() => read(netlist, path, write(netlist, path, rows), false)).toThrow("--model transition");
});

test("one cycle is never taken for two", () => {
  const { circuit } = load(FLOP);
  for (const path of ["a.test", "a.stil"]) {
    const text = writerFor(path).format(circuit, new Member(circuit), packPatterns(2, ["01"]));
    expect(() => read(FLOP, path, text)).toThrow("delay test needs two");
  }
});

test.each([
  ["1: 01 >", "1:7: error: Expected the second cycle's inputs"],
  ["1: 01 > 11", "1:9: error: Expected 1 bit here"],
  ["1: 01 > 1 > 0", "1:11: error: Expected 0, 1 or x"],
  ["* Two-cycle format 2\n1: 01 > 1", "1:1: error: This format needs a newer"],
])("%j is refused", (text, message) => {
  expect(() => read(FLOP, "a.test", text)).toThrow(message);
});
