/** Gates as the user wrote them, where one may be several nodes, and the other gates that could stand there. */
import { controllingValue, inversion, isParity, isSink, PinSite, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Replacement } from "../faults/replacement";
import { MAX_TABLE_PINS, sameTable, truthTable } from "../formats/cells/truth-table";
import { constant, not, pin, xor, type Formula } from "../formats/formula";
import type { Viewed } from "./view";

export const PRIMITIVES = {
  buf: Gate.Buf,
  not: Gate.Not,
  and: Gate.And,
  nand: Gate.Nand,
  or: Gate.Or,
  nor: Gate.Nor,
  xor: Gate.Xor,
  xnor: Gate.Xnor,
};
export type Primitive = keyof typeof PRIMITIVES;

export interface WrittenGate {
  /** Its output. Each output of a cell is a gate of its own. */
  node: number;
  /** In the order of its inputs. */
  pins: number[];
  /** Gates that are alike share one object. */
  formula: Formula;
}

export const isConstant = (type: Gate) => type === Gate.Zero || type === Gate.One;

export const indexes = (length: number) => Array.from({ length }, (_, at) => at);

function combine(type: Gate, operands: Formula[]): Formula {
  if (operands.length === 0) return constant(type === Gate.One ? 1 : 0);
  const op = isParity(type) ? "xor" : controllingValue(type) === 1 ? "or" : "and";
  const plain: Formula = operands.length === 1 ? operands[0] : { op, operands };
  return inversion(type) ? not(plain) : plain;
}

/** A formula with its pins replaced. */
export function substitute(formula: Formula, by: (pin: number) => Formula): Formula {
  if (formula.op === "pin") return by(formula.pin);
  if (formula.op === "constant") return formula;
  if (formula.op === "not") return not(substitute(formula.operand, by));
  return { op: formula.op, operands: formula.operands.map((operand) => substitute(operand, by)) };
}

/** Remembers what a function gave for each key. */
export function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}

/** A cell whose model takes more terms than this to write out is not treated as a gate. */
const MAX_TERMS = 2000;

export class Gates {
  private readonly primitives = memoized((kind: number) => combine(kind & 15, indexes(kind >> 4).map(pin)));
  private readonly interned = memoized((text: string) => JSON.parse(text) as Formula);
  private readonly differences = memoized((from: Formula) => memoized((to: Formula) => xor([from, to])));
  private readonly others = memoized((from: Formula) =>
    memoized((width: number) => {
      const names = Object.keys(PRIMITIVES) as Primitive[];
      return (width === 1 ? names.slice(0, 2) : names.slice(2)).filter(
        (name) => !sameFunction(from, this.primitive(PRIMITIVES[name], width), width),
      );
    }),
  );

  /** A cell that reads its own pad computes no function of its inputs. */
  private readonly readBacks: Set<number>;

  constructor(private readonly circuit: Circuit) {
    this.readBacks = new Set(circuit.readBacks);
  }

  all(): WrittenGate[] {
    return indexes(this.circuit.type.length).flatMap((node) => this.at(node) ?? []);
  }

  /** Nothing for an input, a flop, a latch or a tri-state bus. */
  at(node: number): WrittenGate | undefined {
    const { type, faninStart, pinSite, pinNumber, stemSite } = this.circuit;
    if (!stemSite[node] || isSink(type[node])) return undefined;
    const pins: number[] = [];
    for (let each = faninStart[node]; each < faninStart[node + 1]; each++) pins.push(each);
    if (pins.some((each) => (pinSite[each] as PinSite) === PinSite.Never)) return this.lowered(node);
    if (pins.length === 0 && !isConstant(type[node])) return undefined;
    pins.sort((a, b) => pinNumber[a] - pinNumber[b]);
    return { node, pins, formula: this.primitive(type[node], pins.length) };
  }

  private lowered(output: number): WrittenGate | undefined {
    const { type, faninStart, fanin, pinSite, pinNumber } = this.circuit;
    const found = new Set<number>();
    let terms = 0;
    const read = (node: number): Formula | undefined => {
      const gate: Gate = type[node];
      if (gate === Gate.Input || gate === Gate.Unknown || ++terms > MAX_TERMS) return undefined;
      const operands: Formula[] = [];
      for (let each = faninStart[node]; each < faninStart[node + 1]; each++) {
        const isInner = (pinSite[each] as PinSite) === PinSite.Never;
        if (!isInner) found.add(each);
        else if (this.readBacks.has(each)) return undefined;
        const operand = isInner ? read(fanin[each]) : pin(each);
        if (!operand) return undefined;
        operands.push(operand);
      }
      return combine(gate, operands);
    };
    const formula = read(output);
    if (!formula || found.size === 0) return undefined;
    const pins = [...found].sort((a, b) => pinNumber[a] - pinNumber[b]);
    const text = JSON.stringify(substitute(formula, (each) => pin(pins.indexOf(each))));
    return { node: output, pins, formula: this.interned(text) };
  }

  primitive(type: Gate, width: number): Formula {
    return this.primitives(16 * width + type);
  }

  /** The primitives with as many inputs and another function. */
  substitutes({ formula, pins }: WrittenGate): Primitive[] {
    return pins.length === 0 ? [] : this.others(formula)(pins.length);
  }

  /** The gate computing another function. A pin after the gate's own reads the circuit's node `extra`. */
  replace({ graph, nodeOf }: Viewed, gate: WrittenGate, to: Formula, extra?: number): Replacement {
    const nets = gate.pins.map((each) => graph.fanin[each]);
    if (extra !== undefined) nets.push(nodeOf[extra]);
    return { node: nodeOf[gate.node], flips: this.differences(gate.formula)(to), nets };
  }
}

/** Functions too wide for a table count as the same only if they are written alike. */
export function sameFunction(a: Formula, b: Formula, width: number): boolean {
  if (width > MAX_TABLE_PINS) return JSON.stringify(a) === JSON.stringify(b);
  return sameTable(truthTable(a, indexes(width)), truthTable(b, indexes(width)));
}
