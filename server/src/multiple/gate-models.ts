/**
 * Gates that compute the wrong function: the seven models of Fujita, Taguchi, Iwata and Mishchenko's section IV, and
 * users' own. The paper puts them on the ANDs of an and-inverter graph. Here they are on the gates as written.
 */
import { spanAt, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { evaluate } from "../formats/cells/truth-table";
import type { Formula } from "../formats/formula";
import { counted } from "../formats/wording";
import type { FaultModel } from "./fault-model";
import { ParametricBuilder } from "./parametric";
import { outputOf, writtenGates, type WrittenGate } from "./written-gates";

/** One gate under construction. Values are nodes of the parametric graph. */
interface Site {
  builder: ParametricBuilder;
  /** Makes a parameter, with the words that follow the gate's name when it is 1. */
  parameter: (words: string) => number;
}

interface GateRule {
  input?(site: Site, value: number, position: number): number;
  output(site: Site, good: number, inputs: number[]): number;
}

/** A gate gets a parameter for each row of its truth table. */
const MOST_TABLE_INPUTS = 6;

const stuck = (value: number): GateRule => ({
  output: ({ builder, parameter }, good) => builder.force(good, value, parameter(`is always ${value}`)),
});

const turnsInto = (type: Gate, name: string): GateRule => ({
  output: ({ builder, parameter }, good, inputs) =>
    builder.choose(parameter(`acts as ${name}`), builder.gate(type, ...inputs), good),
});

const RULES = {
  "gate-zero": stuck(0),
  "gate-one": stuck(1),
  "gate-or": turnsInto(Gate.Or, "OR"),
  "gate-nor": turnsInto(Gate.Nor, "NOR"),
  "gate-nand": turnsInto(Gate.Nand, "NAND"),
  "gate-pins": {
    ...stuck(1),
    input: ({ builder, parameter }, value, position) =>
      builder.force(value, 0, parameter(`reads 0 on input ${position}`)),
  },
  "gate-any": {
    output({ builder, parameter }, good, inputs) {
      const inverted = inputs.map((input) => builder.gate(Gate.Not, input));
      const flips = Array.from({ length: 1 << inputs.length }, (_, row) => {
        const bits = inputs.map((_, at) => (row >> at) & 1);
        const literals = bits.map((bit, at) => (bit ? inputs : inverted)[at]);
        return builder.gate(Gate.And, parameter(`is wrong for ${bits.join("")}`), ...literals);
      });
      return builder.gate(Gate.Xor, good, builder.gate(Gate.Or, ...flips));
    },
  },
} satisfies Record<string, GateRule>;

export type GateModelName = keyof typeof RULES;

/** Buffers and inverters are no gates to the paper, and none here. */
export function gateModel(circuit: Circuit, name: GateModelName): FaultModel {
  const gates = writtenGates(circuit).filter(({ pins }) => pins.length > 1);
  const fitting = gates.filter(({ pins }) => name !== "gate-any" || pins.length <= MOST_TABLE_INPUTS);
  const model = alterGates(circuit, fitting, RULES[name]);
  if (fitting.length < gates.length)
    model.leftOut = `${counted(gates.length - fitting.length, "gate")} with more than ${MOST_TABLE_INPUTS} inputs`;
  return model;
}

/** The formula's pins are the good output, then the inputs, then the parameters. */
export interface FormulaModel {
  formula: Formula;
  /** Absent if it takes gates with any number of inputs, and reads none. */
  inputs?: number;
  parameters: readonly string[];
}

/** Whether a gate has the model's number of inputs, and with every parameter 0 its function. */
export function fitsFormula(circuit: Circuit, gate: WrittenGate, { formula, inputs }: FormulaModel): boolean {
  if (inputs !== undefined && gate.pins.length !== inputs) return false;
  for (let row = 0; row < 1 << (inputs ?? 1); row++) {
    const good = inputs === undefined ? row : outputOf(circuit, gate, row);
    const valueOf = (pin: number) =>
      (pin === 0 ? good : pin <= (inputs ?? 0) ? (row >> (pin - 1)) & 1 : 0) === 1;
    if (evaluate(formula, valueOf) !== (good === 1)) return false;
  }
  return true;
}

export function formulaModel(circuit: Circuit, gates: WrittenGate[], model: FormulaModel): FaultModel {
  return alterGates(circuit, gates, {
    output({ builder, parameter }, good, inputs) {
      const parameters = model.parameters.map((name) => parameter(`with ${name}=1`));
      const faulty = express(builder, model.formula, [
        good,
        ...inputs.slice(0, model.inputs ?? 0),
        ...parameters,
      ]);
      // The formula may give X where the good gate does not.
      return builder.choose(builder.gate(Gate.Or, ...parameters), faulty, good);
    },
  });
}

const OPERATORS = { and: Gate.And, or: Gate.Or, xor: Gate.Xor };

function express(builder: ParametricBuilder, root: Formula, pins: readonly number[]): number {
  const made = new Map<Formula, number>();
  const make = (formula: Formula): number => {
    if (formula.op === "pin") return pins[formula.pin];
    if (formula.op === "constant") return builder.gate(formula.value ? Gate.One : Gate.Zero);
    if (formula.op === "not") return builder.gate(Gate.Not, visit(formula.operand));
    return builder.gate(OPERATORS[formula.op], ...formula.operands.map(visit));
  };
  const visit = (formula: Formula) => made.get(formula) ?? made.set(formula, make(formula)).get(formula)!;
  return visit(root);
}

/** A site is the node of a gate's output. */
function alterGates(circuit: Circuit, gates: WrittenGate[], rule: GateRule): FaultModel {
  const builder = new ParametricBuilder(circuit);
  const words: string[] = [];
  const siteOf = ({ node }: WrittenGate): Site => ({
    builder,
    parameter(text) {
      words.push(text);
      return builder.parameter(node);
    },
  });
  const byNode = new Map(gates.map((gate) => [gate.node, gate]));
  const byPin = new Map(gates.flatMap((gate) => gate.pins.map((pin) => [pin, gate])));
  const model = builder.build({
    pin(pin, value) {
      const gate = byPin.get(pin);
      return gate && rule.input ? rule.input(siteOf(gate), value, gate.pins.indexOf(pin)) : value;
    },
    stem(node, value) {
      const gate = byNode.get(node);
      const inputs = gate?.pins.map((pin) => builder.wire(circuit.fanin[pin]));
      return gate ? rule.output(siteOf(gate), value, inputs!) : value;
    },
  });
  return {
    ...model,
    describe(parameter) {
      const node = model.siteOf[parameter];
      return { ...spanAt(circuit.nodeSpans, node), name: `${circuit.names[node]} ${words[parameter]}` };
    },
  };
}
