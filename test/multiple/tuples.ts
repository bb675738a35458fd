/** Multiple stuck-at faults by brute force, on the models of the serial simulator and with none of the product's code. */
import { formatFault } from "../../server/src/faults/names";
import { allFaults, allPatterns, columns } from "../support/serial";

/** Values are pairs: the patterns in which a line is 0, and those in which it is 1. */
const CONSTANTS = [
  [-1, 0],
  [0, -1],
];
const not = ([zero, one]) => [one, zero];
const and = (values) => values.reduce((a, b) => [a[0] | b[0], a[1] & b[1]], CONSTANTS[1]);
const or = (values) => not(and(values.map(not)));
const xor = (values) => values.reduce((a, b) => or([and([a, not(b)]), and([not(a), b])]));
const PLAIN = { and, or, xor, buf: and, gnd: or, vdd: and };
const INVERTING = { nand: and, nor: or, xnor: xor, not: and };

/** For some faults together, the patterns that detect them, as the bits of a word. */
export function detector(model, patterns) {
  if (patterns.length > 32) throw new Error("The patterns must fit in a word.");
  const having = (at, bit) =>
    patterns.reduce((word, row, index) => word | (Number(row[at] === bit) << index), 0);
  const sources = [...columns(model), ...model.unknowns].map((net, at) => ({
    net,
    value: [having(at, "0"), having(at, "1")],
  }));
  const respond = (faults) => {
    const values = new Map();
    const stuckAt = (net, sink?, pin?) =>
      CONSTANTS[
        faults.find((fault) => fault.net === net && fault.sink === sink && fault.pin === pin)?.stuck ?? 2
      ];
    const read = (net, sink, pin) => stuckAt(net, sink, pin) ?? values.get(net);
    for (const { net, value } of sources) values.set(net, stuckAt(net) ?? value);
    for (const { name, type, inputs } of model.gates) {
      const pins = inputs.map((net, pin) => read(net, name, pin));
      values.set(name, stuckAt(name) ?? PLAIN[type]?.(pins) ?? not(INVERTING[type](pins)));
    }
    return [
      ...model.outputs.map((net) => read(net, net, 0)),
      ...model.flops.map(({ name, data }) => read(data, name, 0)),
    ];
  };
  const good = respond([]);
  const given = (2 ** patterns.length - 1) | 0;
  return (faults) =>
    given &
    respond(faults).reduce((word, [zero, one], at) => word | (zero & good[at][1]) | (one & good[at][0]), 0);
}

export function* tuples(faults, most, from = 0, chosen = []) {
  for (let at = from; at < faults.length && chosen.length < most; at++) {
    const { net, sink, pin } = faults[at];
    if (chosen.some((other) => other.net === net && other.sink === sink && other.pin === pin)) continue;
    yield [...chosen, faults[at]];
    yield* tuples(faults, most, at + 1, [...chosen, faults[at]]);
  }
}

/** The tuples of uncollapsed faults that the patterns miss, though some pattern that `obeys` detects them. */
export function escapes(model, patterns, most, obeys: (pattern: string) => boolean = () => true) {
  const [isDetected, hasTest] = [patterns, allPatterns(columns(model).length).filter(obeys)].map((each) =>
    detector(model, each),
  );
  return [...tuples(allFaults(model), most)].filter((tuple) => !isDetected(tuple) && hasTest(tuple));
}

/** The ways to read a report's names, which do not say which pin of a gate that reads a net twice is meant. */
export function readings(model, names) {
  return names.reduce(
    (found, name) =>
      allFaults(model)
        .filter((fault) => formatFault(fault) === name)
        .flatMap((fault) => found.map((tuple) => [...tuple, fault])),
    [[]],
  );
}
