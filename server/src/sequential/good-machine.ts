/** The fault-free machine, a cycle at a time, with one value for each node. */
import { controllingValue, inversion, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { createPatterns, hasBit, setBit, type Patterns } from "../formats/patterns";
import { X, type Machine } from "./machine";

export function valueAt(patterns: Patterns, index: number, column: number): number {
  if (hasBit(patterns, index, column)) return 1;
  return patterns.unknown && (patterns.unknown[(index >> 5) * patterns.width + column] >>> index) & 1 ? X : 0;
}

/** In a table that is still 0 there. */
export function putValue(patterns: Patterns, index: number, column: number, value: number): void {
  if (value === 1) setBit(patterns, index, column);
  else if (value === X)
    (patterns.unknown ??= new Int32Array(patterns.ones.length))[(index >> 5) * patterns.width + column] |=
      1 << index;
}

/** Gives every gate its value, from those of the sources. */
export function settle({ type, faninStart, fanin }: Graph, values: Uint8Array): void {
  for (let node = 0; node < type.length; node++) {
    const gate: Gate = type[node];
    if (gate === Gate.Input || gate === Gate.Unknown) continue;
    const controlling = controllingValue(gate);
    let value = gate === Gate.One || controlling === 0 ? 1 : 0;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      const input = values[fanin[pin]];
      if (input === controlling) {
        value = input;
        break;
      }
      if (input === X) value = X;
      else if (controlling < 0 && value !== X) value ^= input;
    }
    values[node] = value === X ? X : value ^ inversion(gate);
  }
}

export class GoodMachine {
  /** Of every node, in the last cycle. */
  readonly values: Uint8Array;
  /** After the last cycle's clock. */
  readonly state: Uint8Array;

  constructor(
    private readonly machine: Machine,
    start: Uint8Array,
  ) {
    this.values = new Uint8Array(machine.graph.type.length).fill(X);
    this.state = start.slice();
  }

  /** One cycle, with the value that `input` gives each column. */
  step(input: (column: number) => number): void {
    const { machine, values } = this;
    machine.inputs.forEach((node, column) => (values[node] = input(column)));
    machine.state.forEach((node, bit) => (values[node] = this.state[bit]));
    settle(machine.graph, values);
    machine.next.forEach((node, bit) => (this.state[bit] = values[node]));
  }

  /** One cycle under a vector, whose outputs go into `responses`. */
  apply(vectors: Patterns, index: number, responses?: Patterns): void {
    this.step((column) => valueAt(vectors, index, column));
    if (responses)
      this.machine.outputs.forEach((node, column) => putValue(responses, index, column, this.values[node]));
  }
}

export function goodResponses(machine: Machine, vectors: Patterns, start: Uint8Array): Patterns {
  const good = new GoodMachine(machine, start);
  const responses = createPatterns(machine.outputs.length, vectors.count);
  for (let index = 0; index < vectors.count; index++) good.apply(vectors, index, responses);
  return responses;
}
