/** Multiple faults by brute force, on the serial simulator's named gates. */
import { expect } from "vitest";
import { allPatterns, columns, GATES } from "../support/serial";

/** `pin(net, sink, position, value)` and `stem(net, value, inputs)` say what a faulty chip has in place of a value. */
export function run(model, pattern, { pin = (...all) => all[3], stem = (...all) => all[1] } = {}) {
  const values = new Map();
  [...columns(model), ...model.unknowns].forEach((net, at) =>
    values.set(net, stem(net, pattern[at] === "0" ? 0 : pattern[at] === "1" ? 1 : "x")),
  );
  const read = (net, sink, position) => pin(net, sink, position, values.get(net));
  for (const { name, type, inputs } of model.gates) {
    const output = GATES[type](inputs.map((net, at) => read(net, name, at)));
    values.set(
      name,
      stem(
        name,
        output,
        inputs.map((net) => values.get(net)),
      ),
    );
  }
  const response = [
    ...model.outputs.map((net) => read(net, net, 0)),
    ...model.flops.map(({ name, data }) => read(data, name, 0)),
  ];
  return { values, response };
}

export const differs = (good, faulty) =>
  good.some((value, at) => value !== "x" && faulty[at] !== "x" && value !== faulty[at]);

/** Each way to take one choice from each of at most `most` sites. */
export function* combinations(sites, most, from = 0, chosen = []) {
  if (chosen.length > 0) yield chosen;
  if (chosen.length === most) return;
  for (let at = from; at < sites.length; at++)
    for (const choice of sites[at]) yield* combinations(sites, most, at + 1, [...chosen, choice]);
}

export const obeying = (model, constraints = {}) =>
  allPatterns(columns(model).length).filter((pattern) =>
    Object.entries(constraints).every(([net, value]) => pattern[model.inputs.indexOf(net)] === String(value)),
  );

/** The faults that some of `possible` detects, and none of `tests`. `respond` takes a pattern and a list of choices. */
export function escapesOf(faults, respond, tests, possible) {
  const good = new Map([...tests, ...possible].map((pattern) => [pattern, respond(pattern, [])]));
  const escapes = [];
  for (const fault of faults) {
    const detects = (pattern) => differs(good.get(pattern), respond(pattern, fault));
    if (!tests.some(detects) && possible.some(detects)) escapes.push(fault);
  }
  return escapes;
}

export function expectEscape(fault, test, respond, tests) {
  const detects = (pattern) => differs(respond(pattern, []), respond(pattern, fault));
  expect(detects(test)).toBe(true);
  expect(tests.filter(detects)).toEqual([]);
}
