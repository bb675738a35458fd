import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assignInjectors } from "../../server/src/emulation/assignment";
import { cutPaths, layerForest } from "../../server/src/emulation/delta-path";
import { gridFor, wireLength } from "../../server/src/emulation/grid";
import { graphOfPairs, injectorGraph, listOf } from "../../server/src/emulation/injector-graph";
import { formatFault, nameFault } from "../../server/src/faults/names";
import { patternRows } from "../../server/src/formats/patterns";
import { leap, lfsrPatterns, RECURRENCE } from "../../server/src/simulation/lfsr";
import { load } from "../support/jobs";
import { models, runs, toBench } from "../support/models";

const METHODS = ["delta-path", "annealing", "min-cut"];

describe("the thesis's example of Delta-Path", () => {
  const LETTERS = "abcdefghi";
  const numbers = (text) => [...text.replaceAll(" ", "")].map((letter) => LETTERS.indexOf(letter));
  const letters = (nodes) => Array.from(nodes, (node) => LETTERS[node]).join("");
  const graph = graphOfPairs(9, numbers("ae bc bd ce cf cg dg ei fh gh hi"));

  it("has its layers and its paths", () => {
    const forest = layerForest(graph);
    expect(forest.layers.map(letters)).toEqual(["ab", "ecd", "ifg", "h"]);
    expect(letters(cutPaths(graph, forest))).toBe("aeibcfdgh");
  });

  it("costs 14 at best, which Delta-Path and annealing reach", () => {
    expect(wireLength(graph, Int32Array.from(numbers("aei bcf dgh")))).toEqual({ squared: 14, linear: 12 });
    for (const method of ["delta-path", "annealing"])
      expect(assignInjectors(graph, method, 1).length.squared).toBe(14);
  });
});

describe("the assignment", () => {
  it("joins injectors along a line, across a gate and between branches, and looks through bare lines", () => {
    const { circuit, faultList } = load(
      "INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\nn = NOT(a)\ny = XOR(n, n)\nz = NOT(y)",
    );
    const name = (injector) => formatFault(nameFault(circuit, faultList.targets[injector]));
    const chosen = faultList.faults.filter(
      (fault) => fault % 2 === 0 && nameFault(circuit, fault).net !== "n",
    );
    const { neighbors } = injectorGraph(circuit, (faultList.targets = chosen));
    const near = Object.fromEntries(
      Array.from(chosen, (_, at) => [name(at), Array.from(listOf(neighbors, at), name).sort()]),
    );
    expect(near).toEqual({
      "a /0": ["y /0"],
      "y /0": ["a /0", "y->y /0", "y->z /0"],
      "y->y /0": ["y /0", "y->z /0"],
      "y->z /0": ["y /0", "y->y /0", "z /0"],
      "z /0": ["y->z /0"],
    });
  });

  it.each(METHODS)(
    "by %s gives every injector one address, the same each time",
    { timeout: 60_000 },
    (method) => {
      fc.assert(
        fc.property(models(), (model) => {
          const { circuit, faultList } = load(toBench(model));
          const graph = injectorGraph(circuit, faultList.targets);
          const { assignment } = assignInjectors(graph, method, 3);
          expect([...assignment.toSorted()]).toEqual([...faultList.targets.keys()]);
          expect(assignInjectors(graph, method, 3).assignment).toEqual(assignment);
        }),
        runs(method === "annealing" ? 4 : 30),
      );
    },
  );

  it.each(METHODS)("by %s finds much of the order in a mesh", (method) => {
    const side = 14;
    const cell = (at) => (at * 37) % side ** 2;
    const pairs = Array.from({ length: side ** 2 }, (_, at) => [
      ...(at % side > 0 ? [cell(at - 1), cell(at)] : []),
      ...(at >= side ? [cell(at - side), cell(at)] : []),
    ]).flat();
    const { length, randomLength } = assignInjectors(graphOfPairs(side ** 2, pairs), method, 1);
    expect(length.squared).toBeLessThan(randomLength.squared * (method === "annealing" ? 0.03 : 0.2));
  });

  it.each(["annealing", "min-cut"])("by %s is whole when it is stopped early", (method) => {
    const graph = graphOfPairs(50, [0, 1, 1, 2, 2, 40]);
    const { assignment } = assignInjectors(graph, method, 1, (done) => done < 2);
    expect(new Set(assignment).size).toBe(50);
  });

  it("leaves no row of the grid empty", () => {
    expect([1, 2, 5, 9, 10].map((size) => Object.values(gridFor(size)).join("x"))).toEqual([
      "1x1",
      "1x2",
      "2x3",
      "3x3",
      "3x4",
    ]);
  });
});

describe("the LFSR", () => {
  it("leaps through the sequence of the thesis's x^4 + x + 1", () => {
    const register = Uint8Array.of(0, 0, 0, 1);
    const sequence = [...register];
    for (let leaps = 0; leaps < 4; leaps++) {
      leap(register, { degree: 4, lag: 1 });
      sequence.push(...register);
    }
    const states = Array.from({ length: 16 }, (_, at) =>
      sequence
        .slice(at, at + 4)
        .reverse()
        .join(""),
    );
    expect(states.slice(0, 5)).toEqual(["1000", "1100", "1110", "1111", "0111"]);
    expect([new Set(states).size, states[15]]).toEqual([15, states[0]]);
  });

  it("has an irreducible polynomial: x to the 2^89 is x", () => {
    const { degree, lag } = RECURRENCE;
    const modulus = (1n << BigInt(degree)) | (1n << BigInt(degree - lag)) | 1n;
    let power = 2n;
    for (let times = 0; times < degree; times++) {
      power = BigInt(`0b${[...power.toString(2)].join("0")}`);
      for (let bit = 2n * BigInt(degree); bit >= degree; bit--)
        if ((power >> bit) & 1n) power ^= modulus << (bit - BigInt(degree));
    }
    expect(power).toBe(2n);
  });

  it("gives every input both values about as often, and no two inputs the same", () => {
    const rows = patternRows(lfsrPatterns({ count: 1000, seed: 0 }, 200, []));
    const columns = Array.from({ length: 200 }, (_, at) => rows.map((row) => row[at]).join(""));
    for (const column of columns) expect(Math.abs(column.split("1").length - 501)).toBeLessThan(100);
    expect(new Set(columns).size).toBe(200);
  });
});
