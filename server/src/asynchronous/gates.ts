/**
 * Gates in LAMP's four values: a controlling input decides, else an unset input leaves the output unset, else an X
 * gives X.
 */
import { inversion } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { everywhere, map, merge, table, Value, type Signal } from "./signals";

/** What a network has beside gates. */
export enum Device {
  /** Reads an enable, the data and the value to hold. Unlike a multiplexer of gates, it has no hazard. */
  Latch = 100,
  /** A net as its loads see it. Reads its own driver, then those of the nets that it may be shorted to. */
  Short,
  /** Reads a clock and its own last value. It is the clock, but unset while that is X on its way down from 1. */
  Edge,
}

export type Operation = Gate | Device;

const decidedBy = (controlling: Value) =>
  table((a: Value, b: Value) => {
    if (a === controlling || b === controlling) return controlling;
    return a === Value.Unset || b === Value.Unset ? Value.Unset : a === b ? a : Value.X;
  });
const [AND, OR] = [decidedBy(Value.Zero), decidedBy(Value.One)];
const XOR = table((a: Value, b: Value) => {
  if (a === Value.Unset || b === Value.Unset) return Value.Unset;
  return a === Value.X || b === Value.X ? Value.X : a === b ? Value.Zero : Value.One;
});
const NOT = table((a) => ((a & 1) << 1) | ((a >> 1) & 1));
const PAIR = table((a, b) => ((a & 3) << 2) | (b & 3));
const LATCH = table((pair, held) => {
  const enable: Value = pair >> 2;
  return enable === Value.One ? pair & 3 : enable === Value.X ? (pair & 3) | held : held;
});

const EDGE = table((clock: Value, last: Value) =>
  clock === Value.X && (last === Value.One || last === Value.Unset) ? Value.Unset : clock,
);

const FOLDS: Partial<Record<Operation, Uint8Array>> = {
  [Gate.And]: AND,
  [Gate.Nand]: AND,
  [Gate.Or]: OR,
  [Gate.Nor]: OR,
  [Gate.Xor]: XOR,
  [Gate.Xnor]: XOR,
};

export function evaluate(operation: Operation, inputs: Signal[]): Signal {
  if (inputs.length === 0)
    return everywhere(operation === Gate.Zero ? Value.Zero : operation === Gate.One ? Value.One : Value.X);
  if (operation === Device.Latch) return merge(merge(inputs[0], inputs[1], PAIR), inputs[2], LATCH);
  if (operation === Device.Edge) return merge(inputs[0], inputs[1], EDGE);
  let [result] = inputs;
  const fold = FOLDS[operation];
  if (fold) for (let at = 1; at < inputs.length; at++) result = merge(result, inputs[at], fold);
  return inversion(operation as Gate) ? map(result, NOT) : result;
}

/** A net that is shorted to another. */
export function wired(own: Value, other: Value, dominant: 0 | 1): Value {
  return other === Value.Unset ? own : (dominant ? OR : AND)[(own << 4) | other];
}
