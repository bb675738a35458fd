/**
 * The reference for sequential simulation: `serial.ts`, a cycle at a time, with what the flops capture fed back.
 * Vectors, states and responses are strings of `0`, `1` and `x`.
 */
import fc from "fast-check";
import { expect } from "vitest";
import { nameFault } from "../../server/src/faults/names";
import { STATUS_NAMES } from "../../server/src/faults/verdicts";
import { packPatterns, patternRows } from "../../server/src/formats/patterns";
import { readMachine } from "../../server/src/jobs/sequential/machine";
import { Cancellation } from "../../server/src/runtime/cancellation";
import { NEVER } from "../../server/src/simulation/fault-simulation";
import { context } from "./jobs";
import { models, toBench } from "./models";
import { respond } from "./serial";

export function runSequence(model, vectors, start, fault?) {
  let state = start;
  const responses = vectors.map((vector) => {
    const response = respond(model, vector + state, fault);
    state = response.slice(model.outputs.length);
    return response.slice(0, model.outputs.length);
  });
  return { responses, state };
}

/** `masked` has a row for each vector, with a 1 for each output that is not measured. */
export function gradeSequence(
  model,
  { vectors, start, masked },
  fault,
  good = runSequence(model, vectors, start),
) {
  const faulty = runSequence(model, vectors, start, fault);
  const first = (shows) =>
    faulty.responses.findIndex((row, cycle) =>
      [...row].some((value, at) => {
        const expected = good.responses[cycle][at];
        return masked?.[cycle][at] !== "1" && expected !== "x" && value !== expected && shows(value);
      }),
    );
  const [hard, possible] = [first((value) => value !== "x"), first((value) => value === "x")];
  if (hard >= 0) return { status: "detected", pattern: hard, blocks: false };
  const blocks = [...faulty.state].some((value, at) => value === "x" && good.state[at] !== "x");
  return { status: possible >= 0 ? "possiblyDetected" : "undetected", pattern: possible, blocks };
}

/** Small random machines with a sequence: { model, vectors, start, masked? }. The rest goes to `models`. */
export function sequences({ alphabet = "01", starts = "01xx", cycles = 10, masks = false, ...shape } = {}) {
  const row = (units, length) =>
    fc.string({ unit: fc.constantFrom(...units), minLength: length, maxLength: length });
  const rows = (units, length, count) => fc.array(row(units, length), { minLength: count, maxLength: count });
  return fc
    .tuple(models({ flops: 5, ...shape }), fc.integer({ min: 1, max: cycles }))
    .chain(([model, count]) =>
      fc.record({
        model: fc.constant(model),
        vectors: rows(alphabet, model.inputs.length, count),
        start: row(starts, model.flops.length),
        ...(masks && { masked: rows("0001", model.outputs.length, count) }),
      }),
    );
}

export function loadMachine(text, options = {}, files = {}) {
  const netlist = /^\s*(module|`|\/\/)/m.test(text) ? "design.v" : "design.bench";
  return readMachine({ netlist, text, ...options }, context(files));
}

/** Checks an engine against the reference, on every uncollapsed fault of one of `sequences`. */
export async function checkEngine(engine, sequence) {
  const { model, vectors, start, masked } = sequence;
  const { circuit, machine, elements, faultList } = await loadMachine(toBench(model));
  const places = elements.map(({ name }) => model.flops.findIndex((flop) => flop.name === name));
  const run = {
    machine,
    faults: faultList.faults,
    vectors: packPatterns(machine.inputs.length, vectors),
    start: Uint8Array.from(places, (at) => "01x".indexOf(start[at])),
    masked: masked && packPatterns(machine.outputs.length, masked),
  };
  const grades = await engine(run, { cancellation: new Cancellation() });
  const good = runSequence(model, vectors, start);
  expect(patternRows(grades.responses)).toEqual(good.responses);
  expect(Array.from(grades.finalState, (value) => "01x"[value])).toEqual(places.map((at) => good.state[at]));
  const faults = Array.from(run.faults, (fault) => nameFault(circuit, fault));
  expect(
    faults.map((fault, at) => ({
      fault,
      status: STATUS_NAMES[grades.status[at]],
      pattern: grades.pattern[at] === NEVER ? -1 : grades.pattern[at],
      blocks: grades.blocksInitialisation[at] === 1,
    })),
  ).toEqual(faults.map((fault) => ({ fault, ...gradeSequence(model, sequence, fault, good) })));
}
