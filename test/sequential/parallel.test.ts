import fc from "fast-check";
import { expect, test } from "vitest";
import { Cancellation } from "../../server/src/runtime/cancellation";
import { uniformState, X } from "../../server/src/sequential/machine";
import { parallelEngine } from "../../server/src/sequential/parallel";
import { Random } from "../../server/src/simulation/random";
import { runs, toBench } from "../support/models";
import { checkEngine, loadMachine, sequences } from "../support/sequential";

const agrees = (shape, count) =>
  fc.assert(
    fc.asyncProperty(sequences(shape), (sequence) => checkEngine(parallelEngine, sequence)),
    runs(count),
  );

test("agrees with the serial reference", () => agrees({}, 60), 60_000);

test(
  "agrees on unknown inputs, undriven nets and outputs that are not measured",
  () => agrees({ alphabet: "000111x", unknowns: 1, masks: true }, 60),
  60_000,
);

test("agrees over several rows of vectors", () => agrees({ cycles: 80, gates: 14, masks: true }, 12), 60_000);

/** Many machines side by side: a group then disturbs little of the whole, and there are groups to pack. */
function sideBySide(parts) {
  const all = { inputs: parts[0].model.inputs, outputs: [], flops: [], gates: [], unknowns: [] };
  parts.forEach(({ model }, at) => {
    const own = (net) => (net[0] === "i" ? all.inputs[net.slice(1) % all.inputs.length] : `${net}_${at}`);
    all.outputs.push(...model.outputs.map(own));
    all.flops.push(...model.flops.map(({ name, data }) => ({ name: own(name), data: own(data) })));
    all.gates.push(
      ...model.gates.map((gate) => ({ ...gate, name: own(gate.name), inputs: gate.inputs.map(own) })),
    );
  });
  return all;
}

test.each([0, X])(
  "a fault's result does not depend on the others, from state %d",
  async (value) => {
    const parts = fc.sample(sequences({ inputs: 12, flops: 8, minGates: 15, ties: false }), runs(30));
    const { machine, faultList } = await loadMachine(toBench(sideBySide(parts)));
    const run = {
      machine,
      vectors: new Random(1).patterns(machine.inputs.length, 100),
      start: uniformState(machine, value),
    };
    const grade = (faults) => {
      const { status, pattern, blocksInitialisation } = parallelEngine(
        { ...run, faults },
        { cancellation: new Cancellation() },
      );
      return Array.from(faults, (_, at) => [status[at], pattern[at], blocksInitialisation[at]]);
    };
    const together = grade(faultList.targets);
    const isLate = (at) => together[at][1] > 31 && together[at][1] < 100;
    const sample = together.map((_, at) => at).filter((at) => at % 29 === 0 || isLate(at));
    expect(sample.filter(isLate).length).toBeGreaterThan(5);
    expect(sample.map((at) => grade(faultList.targets.slice(at, at + 1))[0])).toEqual(
      sample.map((at) => together[at]),
    );
  },
  60_000,
);
