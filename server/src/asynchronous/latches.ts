/** Cross-coupled NAND or NOR gates. LAMP has the designer declare them; here they are found. */
import { Gate } from "../circuit/gate";
import { Device } from "./gates";
import type { Network } from "./network";
import { merge, table, Value, type Signal } from "./signals";

export interface GateLatch {
  gates: [number, number];
  /** The value that both outputs can only have for an instant: 0 for NAND, and 1 for NOR. */
  unstable: Value;
  /** The stems and pins of the coupling, as lines of the fault list. With one of them stuck, there is no latch. */
  lines: number[];
}

export function findLatches({ circuit, operations, inputs, delays, looped }: Network): GateLatch[] {
  const nodes = circuit.type.length;
  const isWire = (node: number) =>
    !delays[node] && (operations[node] === Gate.Buf || operations[node] === Device.Short);
  /** What a gate reads, through wires, with the lines on the way. */
  const sources = (gate: number) =>
    inputs[gate].map((input, position) => {
      const lines = [gate, nodes + circuit.faninStart[gate] + position];
      for (; isWire(input); input = inputs[input][0])
        if (input < nodes)
          lines.push(
            input,
            ...(circuit.stemSite[input] || circuit.pinCell[circuit.faninStart[input]] >= 0
              ? [nodes + circuit.faninStart[input]]
              : []),
          );
      return { input, lines };
    });
  const latches: GateLatch[] = [];
  const paired = new Set<number>();
  for (const gate of [...looped].sort((a, b) => a - b)) {
    const operation = operations[gate];
    if ((operation !== Gate.Nand && operation !== Gate.Nor) || !delays[gate]) continue;
    for (const { input: other, lines } of sources(gate)) {
      if (other <= gate || operations[other] !== operation || !delays[other]) continue;
      const back = sources(other).find(({ input }) => input === gate);
      if (!back || paired.has(gate) || paired.has(other)) continue;
      const unstable = operation === Gate.Nand ? Value.Zero : Value.One;
      latches.push({ gates: [gate, other], unstable, lines: [...lines, ...back.lines] });
      paired.add(gate).add(other);
    }
  }
  return latches;
}

/** Of an output's old and new value: the new one, or unset if it does not change. */
export const CHANGE = table((old, next) => (old === next ? Value.Unset : next));
const racing = (unstable: Value) =>
  table((a: Value, b: Value) => {
    const isRace = (a === unstable && (b === unstable || b === Value.X)) || (a === Value.X && b === unstable);
    return isRace ? Value.X : Value.Unset;
  });
const [NAND_RACE, NOR_RACE] = [racing(Value.Zero), racing(Value.One)];

/** LAMP's race analysis (sections 3.3 and 4.2), from the `CHANGE` of each output: X where they race, else unset. */
export function races({ unstable }: GateLatch, first: Signal, second: Signal): Signal {
  return merge(first, second, unstable === Value.Zero ? NAND_RACE : NOR_RACE);
}
