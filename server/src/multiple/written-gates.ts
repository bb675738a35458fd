/** The gates and cells as the user wrote them, which may each be several nodes. */
import { controllingValue, inversion, isParity, isSink, PinSite, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";

export interface WrittenGate {
  /** Its output. */
  node: number;
  /** In the order written. */
  pins: number[];
  /** `and`, `nand`, …, the type of a cell, or `other`. */
  kind: string;
}

const KINDS = new Map([
  [Gate.Buf, "buf"],
  [Gate.Not, "not"],
  [Gate.And, "and"],
  [Gate.Nand, "nand"],
  [Gate.Or, "or"],
  [Gate.Nor, "nor"],
  [Gate.Xor, "xor"],
  [Gate.Xnor, "xnor"],
]);

export const isWrittenPin = ({ pinSite }: Circuit, pin: number) =>
  (pinSite[pin] as PinSite) !== PinSite.Never;

/** The lines of a clock tree are simulated at rest, which says nothing of what a fault does to the pulse. */
export function isClockLine({ standIns, clocks, fanin, type }: Circuit, line: number): boolean {
  return standIns.has(line) || clocks.includes(line < type.length ? line : fanin[line - type.length]);
}

/** Those whose output is a function of their pins alone, and so no flop, latch or bus; nor a gate of a clock tree. */
export function writtenGates(circuit: Circuit): WrittenGate[] {
  const { type, faninStart, fanin, stemSite, pinNumber, nodeCell, cells } = circuit;
  const gates: WrittenGate[] = [];
  for (let node = 0; node < type.length; node++) {
    if (!stemSite[node] || isSink(type[node]) || isClockLine(circuit, node)) continue;
    const inside = new Set([node]);
    const pins: number[] = [];
    for (const each of inside) {
      for (let pin = faninStart[each]; pin < faninStart[each + 1]; pin++) {
        if (isWrittenPin(circuit, pin)) pins.push(pin);
        else inside.add(fanin[pin]);
      }
    }
    const isForeign = (each: number) =>
      [Gate.Input, Gate.Unknown].includes(type[each]) || (each !== node && stemSite[each] === 1);
    if (pins.length === 0 || [...inside].some(isForeign)) continue;
    const plain = inside.size === 1 ? KINDS.get(type[node]) : undefined;
    gates.push({
      node,
      pins: pins.sort((a, b) => pinNumber[a] - pinNumber[b]),
      kind: nodeCell[node] >= 0 ? cells[nodeCell[node]].type : (plain ?? "other"),
    });
  }
  return gates;
}

/** The good output when bit `i` of `row` is on the gate's pin `i`. */
export function outputOf(
  { type, faninStart, fanin }: Circuit,
  { node, pins }: WrittenGate,
  row: number,
): number {
  const valueOf = (each: number): number => {
    const gate: Gate = type[each];
    if (gate === Gate.Zero || gate === Gate.One) return Number(gate === Gate.One);
    const inputs: number[] = [];
    for (let pin = faninStart[each]; pin < faninStart[each + 1]; pin++)
      inputs.push(pins.includes(pin) ? (row >> pins.indexOf(pin)) & 1 : valueOf(fanin[pin]));
    const join = (a: number, b: number) =>
      isParity(gate) ? a ^ b : controllingValue(gate) === 1 ? a | b : a & b;
    return inputs.reduce(join) ^ inversion(gate);
  };
  return valueOf(node);
}
