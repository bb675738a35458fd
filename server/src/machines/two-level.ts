/** A machine whose outputs and next states are sums of products, as a graph with a line for each literal. */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import type { Machine } from "../sequential/machine";

/** Literals, each `2 * variable + value`. The variables are the inputs, and then the bits of state. */
export type Product = readonly number[];

export interface Covers {
  inputs: number;
  bits: number;
  /** The products of each output, and then of each next state. One that is the same object in two is one gate. */
  sums: Product[][];
}

export interface TwoLevel {
  machine: Machine;
  /** Its pins are in the order of the literals. */
  gateOf: Map<Product, number>;
  /** With `apart`, for each function the node through which it reads each variable. */
  readers: Map<number, number>[];
}

export function twoLevelMachine({ inputs, bits, sums }: Covers, apart: boolean): TwoLevel {
  const types: Gate[] = [];
  const pins: number[][] = [];
  const add = (type: Gate, from: number[]) => (pins.push(from), types.push(type) - 1);
  const variables = Array.from({ length: inputs + bits }, () => add(Gate.Input, []));
  const once = <Key>(known: Map<Key, number>, key: Key, make: () => number) =>
    known.get(key) ?? known.set(key, make()).get(key)!;
  const inverters = new Map<number, number>();
  const gateOf = new Map<Product, number>();
  const readers = sums.map(() => new Map<number, number>());
  const sinks = sums.map((products, at) => {
    const read = (literal: number) => {
      const node = apart
        ? once(readers[at], literal >> 1, () => add(Gate.Buf, [literal >> 1]))
        : literal >> 1;
      return literal & 1 ? node : once(inverters, node, () => add(Gate.Not, [node]));
    };
    if (apart) gateOf.clear();
    const terms = products.map((product) =>
      once(gateOf, product, () => add(product.length > 0 ? Gate.And : Gate.One, product.map(read))),
    );
    return add(Gate.Output, [add(terms.length > 0 ? Gate.Or : Gate.Zero, terms)]);
  });

  const fanin = Int32Array.from(pins.flat());
  const graph: Graph = {
    type: Uint8Array.from(types),
    faninStart: new Int32Array(types.length + 1),
    fanin,
    owner: Int32Array.from(pins.flatMap((from, node) => from.map(() => node))),
    fanoutStart: new Int32Array(types.length + 1),
    fanout: new Int32Array(fanin.length),
    inputCount: variables.length,
    outputs: Int32Array.from(sinks),
    held: new Int32Array(),
  };
  pins.forEach(({ length }, node) => (graph.faninStart[node + 1] = graph.faninStart[node] + length));
  linkFanout(graph);
  const machine: Machine = {
    graph,
    inputs: Int32Array.from(variables.slice(0, inputs)),
    outputs: graph.outputs.slice(0, sums.length - bits),
    state: Int32Array.from(variables.slice(inputs)),
    next: graph.outputs.slice(sums.length - bits),
  };
  return { machine, gateOf, readers };
}
