/**
 * The reference for event-driven simulation. It shares no code with the product: one circuit at a time, every gate at
 * every tick, with the values 0, 1, "x" and "u" (unset).
 *
 * A model is { inputs, outputs, gates: [{ name, type, inputs, rise: [min, max], fall: [min, max] }] }, in any order.
 * A defect is { net, sink?, pin?, stuck } or { nets, dominant }.
 */
import fc from "fast-check";
import { GATES } from "../support/serial";

const CONTROLLING = { and: 0, nand: 0, or: 1, nor: 1 };
const may = (bit) => (value) => value === bit || value === "x";
const join = (a, b) => (a === "u" ? b : b === "u" || a === b ? a : "x");

function gateValue(type, inputs) {
  if (inputs.includes("u") && !inputs.includes(CONTROLLING[type])) return "u";
  return GATES[type](inputs);
}

function isOnLoop({ gates }, name) {
  const readBy = (net) => gates.find((gate) => gate.name === net)?.inputs ?? [];
  const behind = new Set(readBy(name));
  for (const net of behind) for (const input of readBy(net)) behind.add(input);
  return behind.has(name);
}

/** The outputs after each vector. `latches` are pairs of names. */
export function respondInTime(model, vectors, { settleLimit, latches, initial = {} }, defect = {}) {
  const { gates } = model;
  const depth = Math.max(...gates.flatMap(({ rise, fall }) => [...rise, ...fall]));
  const values = {};
  /** What each gate's function was at the last ticks, the latest first. */
  const past = {};
  const stem = (net, value) => (defect.net === net && defect.sink === undefined ? defect.stuck : value);
  const read = (net, sink, pin) => {
    if (defect.net === net && defect.sink === sink && defect.pin === pin) return defect.stuck;
    const other = defect.nets?.includes(net) ? values[defect.nets.find((each) => each !== net)] : "u";
    return other === "u" ? values[net] : gateValue(defect.dominant ? "or" : "and", [values[net], other]);
  };
  const force = (net, value) => (past[net] = new Array(depth).fill((values[net] = stem(net, value))));
  const evaluate = () => {
    for (const { name, type, inputs } of gates) {
      const value = stem(
        name,
        gateValue(
          type,
          inputs.map((net, pin) => read(net, name, pin)),
        ),
      );
      past[name] = [value === "u" ? past[name][0] : value, ...past[name].slice(0, -1)];
    }
  };
  const output = ({ name, rise, fall }) => {
    const canBe = (bit, toward, away) =>
      past[name].slice(0, toward[0]).every(may(bit)) ||
      (may(bit)(values[name]) && past[name].slice(0, away[1]).some(may(bit)));
    const next = join(canBe(0, fall, rise) ? 0 : "u", canBe(1, rise, fall) ? 1 : "u");
    return values[name] === "u" && next !== "u"
      ? past[name].slice(0, Math.max(rise[1], fall[1])).reduce(join)
      : next;
  };
  const races = (pair, next) => {
    const isBroken =
      pair.includes(defect.net) &&
      [undefined, ...pair.filter((net) => net !== defect.net)].includes(defect.sink);
    const unstable = gates.find(({ name }) => name === pair[0]).type === "nand" ? 0 : 1;
    const isUpset = (net) => next[net] !== values[net] && may(unstable)(next[net]);
    return !isBroken && pair.every(isUpset) && pair.some((net) => next[net] === unstable);
  };
  const run = () => {
    for (let tick = 1, quiet = 0; quiet <= depth; tick++) {
      const next = Object.fromEntries(gates.map((gate) => [gate.name, output(gate)]));
      for (const pair of latches) if (races(pair, next)) for (const net of pair) next[net] = "x";
      quiet++;
      for (const { name } of gates) {
        const value = tick > settleLimit ? join(values[name], next[name]) : next[name];
        if (value !== values[name]) [values[name], quiet] = [value, 0];
      }
      evaluate();
    }
  };
  const settle = () => [evaluate, run, run].forEach((step) => step());

  const isPreset = Object.keys(initial).length > 0;
  for (const net of [...model.inputs, ...gates.map(({ name }) => name)])
    force(net, initial[net] ?? (isPreset ? "u" : "x"));
  settle();
  for (const { name } of isPreset ? gates : [])
    if (isOnLoop(model, name)) force(name, values[name] === "u" ? "x" : values[name]);
  settle();
  return vectors.map((vector) => {
    model.inputs.forEach(
      (net, at) => (values[net] = stem(net, vector[at] === "x" ? "x" : Number(vector[at]))),
    );
    settle();
    return model.outputs
      .map((net) => read(net, net, 0))
      .join("")
      .replaceAll("u", "x");
  });
}

export function gradeInTime(good, faulty) {
  const first = (isShown) =>
    faulty.findIndex((row, index) =>
      [...row].some((value, at) => good[index][at] !== "x" && value !== good[index][at] && isShown(value)),
    );
  const [hard, possible] = [first((value) => value !== "x"), first((value) => value === "x")];
  if (hard >= 0) return { status: "detected", pattern: hard };
  return possible >= 0 ? { status: "possiblyDetected", pattern: possible } : { status: "undetected" };
}

/** Gates that read any net, with plenty of cross-coupled pairs, and vectors for them. */
export function loopedModels({ time, alphabet = "01", loops = true }) {
  const gate = fc.record({
    type: fc.constantFrom("nand", "nand", "nand", "nor", "nor", "and", "or", "xor", "not"),
    picks: fc.array(fc.nat(99), { minLength: 2, maxLength: 3 }),
    delays: time,
    isCoupled: fc.nat(2).map((value) => loops && value === 0),
  });
  const vector = fc.string({ unit: fc.constantFrom(...alphabet), minLength: 3, maxLength: 3 });
  return fc
    .tuple(
      fc.array(gate, { minLength: 2, maxLength: 8, size: "max" }),
      fc.array(vector, { minLength: 4, maxLength: 8 }),
    )
    .map(([specs, vectors]) => {
      const inputs = ["i0", "i1", "i2"];
      const names = specs.map((_, at) => `g${at}`);
      const gates = specs.map(({ type, picks, delays }, at) => {
        const nets = [...inputs, ...names.filter((_, other) => (loops ? other !== at : other < at))];
        const read = picks.map((pick, place) =>
          place === 0 && pick % 3 ? inputs[(pick % 4) % 3] : nets[pick % nets.length],
        );
        return {
          name: names[at],
          type,
          inputs: [...new Set(type === "not" ? read.slice(1, 2) : read)],
          ...delays,
        };
      });
      for (let at = 1; at < gates.length; at += 2) {
        const [a, b] = [gates[at - 1], gates[at]];
        if (!specs[at].isCoupled && !specs[at - 1].isCoupled) continue;
        Object.assign(a, {
          type: a.type === "nor" ? "nor" : "nand",
          inputs: [...new Set([a.inputs[0], b.name])],
        });
        Object.assign(b, {
          type: a.type,
          inputs: [...new Set([b.inputs[0], a.name])],
          rise: a.rise,
          fall: a.fall,
        });
      }
      return {
        model: { inputs, outputs: names.filter((_, at) => at % 3 === 0 || at === names.length - 1), gates },
        vectors,
      };
    });
}

export function toTimedVerilog({ inputs, outputs, gates }, name = "top") {
  const time = ([min, max]) => (min === max ? min : `${min}:${min}:${max}`);
  return [
    `module ${name} (input ${inputs.join(", ")}, output ${outputs.join(", ")});`,
    ...gates.filter((gate) => !outputs.includes(gate.name)).map((gate) => `wire ${gate.name};`),
    ...gates.map(
      (gate) =>
        `${gate.type} #(${time(gate.rise)}, ${time(gate.fall)}) (${gate.name}, ${gate.inputs.join(", ")});`,
    ),
    "endmodule",
  ].join("\n");
}
