import fc from "fast-check";
import { expect, it } from "vitest";
import { countFails } from "../../server/src/diagnosis/evidence";
import { testChip } from "../../server/src/diagnosis/virtual-chip";
import { Random } from "../../server/src/simulation/random";
import { Activation } from "../../server/src/volume/activation";
import { Classifier } from "../../server/src/volume/classifier";
import { majoritySizes, thresholdFits } from "../../server/src/volume/likelihood";
import { drawOfType } from "../../server/src/volume/population";
import { QuickChips } from "../../server/src/volume/quick-chips";
import { Behaviour, DEFECT_TYPES, TYPE_OF } from "../../server/src/volume/types";
import { models, runs, toBench, withPatterns } from "../support/models";
import { floorOf } from "./support";

const subsets = (items, size) =>
  size === 0
    ? [[]]
    : items.flatMap((item, at) => subsets(items.slice(at + 1), size - 1).map((rest) => [item, ...rest]));
const slowly = ({ circuit, member, program }, defect) => testChip(circuit, member, program, defect);

it("tests a virtual chip as the rewritten circuit does", { timeout: 60_000 }, () => {
  fc.assert(
    fc.property(
      withPatterns(models({ minGates: 6 }), { alphabet: "0101010101x", least: 4, most: 40 }),
      fc.nat(),
      ([model, patterns], seed) => {
        const { floor, sites } = floorOf(toBench(model), patterns);
        const quick = new QuickChips(floor, floor.program, sites.lines);
        const activation = new Activation(floor, floor.program.stimulus, Array.from(sites.lines));
        const random = new Random(seed);
        for (const type of DEFECT_TYPES) {
          const defect = drawOfType(sites, type, random);
          if (!defect) continue;
          const expected = slowly(floor, defect);
          expect(quick.test(defect).fails.ones).toEqual(expected.fails.ones);
          if (defect[0].kind !== "voting") expect(activation.isCaught(defect)).toBe(countFails(expected) > 0);
        }
      },
    ),
    runs(40),
  );
});

it("counts the votes that fit as trying each subset does", () => {
  const word = fc.nat(63);
  fc.assert(
    fc.property(fc.array(word, { maxLength: 7 }), word, word, (nets, patterns, wanted) => {
      const fits = thresholdFits(
        nets.map((ones) => [Int32Array.of(~ones), Int32Array.of(ones)]),
        Int32Array.of(patterns),
        Int32Array.of(wanted),
      );
      const bits = [0, 1, 2, 3, 4, 5].filter((bit) => (patterns >> bit) & 1);
      for (let size = 1; size < fits.length; size++) {
        for (let least = 1; least <= size; least++) {
          const all = subsets(nets, size);
          const right = all.filter((some) =>
            bits.every(
              (bit) => some.filter((net) => (net >> bit) & 1).length >= least === !!((wanted >> bit) & 1),
            ),
          );
          expect(fits[size][least]).toBeCloseTo(right.length / all.length, 9);
        }
      }
    }),
    runs(100),
  );
});

/** Every defect of some behaviours, each with its chance of being drawn. */
function* allDefects(sites) {
  for (const line of sites.lines) {
    const chance = 1 / sites.lines.length;
    for (const stuck of [0, 1])
      yield [Behaviour.Stuck, chance / 2, [{ kind: "stuck-at", fault: 2 * line + stuck }]];
    const coupled = sites.coupledTo(line);
    const sizes = majoritySizes(coupled.length);
    for (const size of sizes) {
      const all = subsets(coupled, size);
      for (const neighbors of all)
        yield [Behaviour.Majority, chance / sizes.length / all.length, [{ kind: "open", line, neighbors }]];
    }
    const others = sites.neighborsOf(sites.netOf(line));
    for (const other of others) {
      const bridge = (kind) => [{ kind, nets: [other, sites.netOf(line)] }];
      yield [Behaviour.WiredAnd, chance / others.length, bridge("wired-and")];
      yield [Behaviour.WiredOr, chance / others.length, bridge("wired-or")];
      yield [Behaviour.Dominant, chance / others.length, bridge("dominant")];
      for (const kind of ["dominant-and", "dominant-or"])
        yield [Behaviour.OneWay, chance / others.length / 2, bridge(kind)];
    }
  }
  for (const net of sites.cellPins) {
    const inputs = sites.inputsOf(net);
    yield [Behaviour.Inverted, 1 / sites.cellPins.length, [{ kind: "inversion", line: net }]];
    for (let state = 0; state < 2 ** inputs.length; state++) {
      const when = [inputs.map((input, at) => 2 * input + ((state >> at) & 1))];
      const defect = [0, 1].map((stuck) => ({ kind: "stuck-at", fault: 2 * net + stuck, when }));
      yield [Behaviour.OneState, 1 / sites.cellPins.length / 2 ** inputs.length, defect];
    }
  }
}

it("gives each behaviour the chance that trying all its defects does", { timeout: 60_000 }, () => {
  let checked = 0;
  fc.assert(
    fc.property(
      withPatterns(models({ gates: 6, minGates: 4, flops: 0, ties: false }), { least: 6, most: 12 }),
      ([model, patterns]) => {
        const { floor, sites } = floorOf(toBench(model), patterns);
        const quick = new QuickChips(floor, floor.program, sites.lines);
        const byLog = new Map();
        const tried = new Set();
        for (const [behaviour, chance, defect] of allDefects(sites)) {
          const failures = quick.test(defect);
          tried.add(behaviour);
          if (countFails(failures) === 0) continue;
          const key = failures.fails.ones.join();
          if (!byLog.has(key)) byLog.set(key, { failures, chances: TYPE_OF.map(() => 0) });
          byLog.get(key).chances[behaviour] += chance;
        }
        const classifier = new Classifier(sites, floor.member, floor.program.stimulus);
        for (const { failures, chances } of [...byLog.values()].slice(0, 20)) {
          const [clue] = classifier.classify({ ...floor, log: { ...floor.program, ...failures } });
          const highest = chances.indexOf(Math.max(...chances));
          for (const behaviour of tried)
            expect(
              Math.abs(
                clue.chances[behaviour] / clue.chances[highest] - chances[behaviour] / chances[highest],
              ),
            ).toBeLessThan(0.01);
          checked++;
        }
      },
    ),
    runs(8),
  );
  expect(checked).toBeGreaterThan(40);
});
