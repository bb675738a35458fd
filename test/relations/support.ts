/** Exhaustive simulation of the serial simulator's models, all patterns at once: a net's value is its truth table. */
import { expect } from "vitest";
import { classesJob } from "../../server/src/jobs/classes";
import { designErrorsJob } from "../../server/src/jobs/design-errors";
import { runJob } from "../../server/src/jobs/job";
import { context } from "../support/jobs";
import { columns, faultKey } from "../support/serial";

const run =
  (job) =>
  (text, options = {}, files = {}) => {
    const netlist = /^\s*(module|`)/m.test(text) ? "design.v" : "design.bench";
    return runJob(job, { netlist, text, ...options }, context(files));
  };
export const classes = run(classesJob);
export const designErrors = run(designErrorsJob);

export const substitutes = ({ type, inputs: { length } }) =>
  (length === 0 ? [] : length === 1 ? ["buf", "not"] : ["and", "nand", "or", "nor", "xor", "xnor"]).filter(
    (other) => other !== type,
  );

export const memberKey = (member) =>
  "stuck" in member ? faultKey(member) : `${member.net} ${member.replacement ?? "negated"}`;

/** Sorted, so that two can be compared. */
export const partition = (groups) => groups.map((group) => group.map(memberKey).sort().join(", ")).sort();

export const changed = (model, name, change) => ({
  ...model,
  gates: model.gates.map((gate) => (gate.name === name ? { ...gate, ...change(gate) } : gate)),
});

/** The model as an error that `design-errors` lists leaves it. */
export function mistaken(model, { kind, gate, replacement, pin, net, otherPin, otherNet }) {
  const faulty = changed(model, gate, ({ inputs }) => {
    if (kind === "wrong-gate") return { type: replacement };
    expect(inputs[pin]).toBe(net);
    if (kind === "missing-input") return { inputs: inputs.toSpliced(pin, 1) };
    if (kind === "swapped-inputs") return { inputs: inputs.with(pin, otherNet).with(otherPin, net) };
    return { inputs: inputs.with(pin, kind === "wrong-wire" ? replacement : "inverse") };
  });
  const gates = [...faulty.gates, ...(net ? [{ name: "inverse", type: "not", inputs: [net] }] : [])];
  const [byName, ordered] = [new Map(gates.map((each) => [each.name, each])), new Set()];
  const place = (each) => {
    if (!each || ordered.has(each)) return;
    for (const input of each.inputs) place(byName.get(input));
    ordered.add(each);
  };
  gates.forEach(place);
  return { ...faulty, gates: [...ordered] };
}

/** Makes each input the AND or the OR of several, so that random patterns leave much to the search. */
export function narrowed(model, width) {
  const groups = model.inputs.map((name, at) => ({
    name,
    type: at % 2 ? "or" : "and",
    inputs: Array.from({ length: width }, (_, bit) => `${name}_${bit}`),
  }));
  return { ...model, inputs: groups.flatMap(({ inputs }) => inputs), gates: [...groups, ...model.gates] };
}

/** Gives the whole response of a model with these inputs, as text. Unknown nets count as inputs. */
export function exhaustive(original) {
  const free = [...columns(original), ...original.unknowns];
  let [tables, all] = [[], 1n];
  for (let size = 1n; tables.length < free.length; size *= 2n) {
    tables = [...tables.map((table) => table | (table << size)), all << size];
    all |= all << size;
  }
  const and = (values) => values.reduce((a, b) => a & b, all);
  const or = (values) => values.reduce((a, b) => a | b, 0n);
  const xor = (values) => values.reduce((a, b) => a ^ b);
  const plain = { and, nand: and, or, nor: or, xor, xnor: xor, buf: or, not: or, gnd: or, vdd: and };

  return (model, fault?) => {
    const values = new Map();
    const forced = (value) => (fault.negated ? value ^ all : fault.stuck ? all : 0n);
    const drive = (net, value) =>
      values.set(net, fault?.net === net && fault.sink === undefined ? forced(value) : value);
    const read = (net, sink, pin) =>
      fault?.net === net && fault.sink === sink && fault.pin === pin ? forced(0n) : values.get(net);
    free.forEach((net, at) => drive(net, tables[at]));
    for (const { name, type, inputs } of model.gates) {
      const value = plain[type](inputs.map((net, pin) => read(net, name, pin)));
      drive(name, ["nand", "nor", "xnor", "not"].includes(type) ? value ^ all : value);
    }
    return [
      ...model.outputs.map((net) => read(net, net, 0)),
      ...model.flops.map(({ name, data }) => read(data, name, 0)),
    ]
      .map((table) => table.toString(32))
      .join();
  };
}

/** Two parity chains in different orders: `a` and `b` are always equal, which is not quick to prove. */
export function twoParities(width, rest) {
  const inputs = Array.from({ length: width }, (_, at) => `i${at}`);
  const chain = (name, order) =>
    order
      .slice(1)
      .map(
        (net, at) =>
          `${name}${at < width - 2 ? at : ""} = XOR(${at ? `${name}${at - 1}` : order[0]}, ${net})`,
      );
  const shuffled = inputs.map((_, at) => inputs[(at * 5) % width]);
  return [...inputs.map((net) => `INPUT(${net})`), ...chain("a", inputs), ...chain("b", shuffled), rest].join(
    "\n",
  );
}
