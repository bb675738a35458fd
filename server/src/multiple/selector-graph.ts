/**
 * A circuit in which each of some multiple faults is a single one: its selector, a node that is 0, stuck at 1. So the
 * simulator, the provers and the compaction of single faults all serve for tuples.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import { faultOrigin, faultPin, pinFault, stemFault, stuckValue } from "../faults/fault-list";
import type { Tuple } from "./tuple";

export interface SelectorGraph {
  /** It has the inputs and outputs of the circuit, and without a fault the same function. */
  graph: Graph;
  /** For each tuple, the single fault that stands for it. */
  faults: Int32Array;
}

export function selectorGraph(circuit: Graph, tuples: readonly Tuple[]): SelectorGraph {
  const type: Gate[] = [];
  const faninStart = [0];
  const fanin: number[] = [];
  const owner: number[] = [];
  const add = (gate: Gate, inputs: readonly number[]) => {
    for (const input of inputs) owner[fanin.push(input) - 1] = type.length;
    faninStart.push(fanin.length);
    return type.push(gate) - 1;
  };

  const { inputCount } = circuit;
  const pads = new Set(circuit.readBacks?.map((pin) => circuit.fanin[pin]));
  const copyOf = new Int32Array(circuit.type.length);
  for (let input = 0; input < inputCount; input++) copyOf[input] = add(Gate.Input, []);
  // A single fault needs no selector, unless it is on a pad's stem.
  const isPlain = (tuple: Tuple) => tuple.length === 1 && !pads.has(tuple[0] >> 1);
  const selectors = tuples.map((tuple) => (isPlain(tuple) ? -1 : add(Gate.Zero, [])));
  const forcing = new Map<number, [number[], number[]]>();
  tuples.forEach((tuple, index) => {
    if (isPlain(tuple)) return;
    for (const [pin, stuck] of stuckPins(circuit, tuple)) {
      if (!forcing.has(pin)) forcing.set(pin, [[], []]);
      forcing.get(pin)![stuck].push(selectors[index]);
    }
  });

  const isReadBack = new Set(circuit.readBacks);
  const readBacks: number[] = [];
  const read = (pin: number) => {
    let net = copyOf[circuit.fanin[pin]];
    if (isReadBack.has(pin)) {
      readBacks.push(fanin.length);
      net = add(Gate.Buf, [net]);
    }
    const [toZero, toOne] = forcing.get(pin) ?? [];
    if (toZero?.length) net = add(Gate.And, [net, add(Gate.Nor, toZero)]);
    return toOne?.length ? add(Gate.Or, [net, ...toOne]) : net;
  };
  for (let node = inputCount; node < circuit.type.length; node++) {
    const inputs: number[] = [];
    for (let pin = circuit.faninStart[node]; pin < circuit.faninStart[node + 1]; pin++)
      inputs.push(read(pin));
    copyOf[node] = add(circuit.type[node], inputs);
  }

  const graph: Graph = {
    type: Uint8Array.from(type),
    faninStart: Int32Array.from(faninStart),
    fanin: Int32Array.from(fanin),
    owner: Int32Array.from(owner),
    fanoutStart: new Int32Array(type.length + 1),
    fanout: new Int32Array(fanin.length),
    inputCount,
    outputs: circuit.outputs.map((node) => copyOf[node]),
    held: circuit.held,
    readBacks: Int32Array.from(readBacks),
  };
  linkFanout(graph);
  const imageOf = (fault: number) => {
    const [pin, node] = [faultPin(circuit, fault), faultOrigin(circuit, fault)];
    if (pin < 0) return stemFault(copyOf[node], stuckValue(fault));
    return pinFault(graph, faninStart[copyOf[node]] + pin - circuit.faninStart[node], stuckValue(fault));
  };
  const faults = Int32Array.from(selectors, (selector, at) =>
    selector < 0 ? imageOf(tuples[at][0]) : stemFault(selector, 1),
  );
  return { graph, faults };
}

/** A stem is stuck at each of its loads, so that those which read back a pad see it in every view. */
function stuckPins(graph: Graph, tuple: Tuple): Map<number, number> {
  const { fanout, fanoutStart } = graph;
  const pins = new Map<number, number>();
  // Stems have the lower numbers, so branches override them.
  for (const fault of tuple) {
    const [pin, node] = [faultPin(graph, fault), fault >> 1];
    const loads = pin < 0 ? fanout.subarray(fanoutStart[node], fanoutStart[node + 1]) : [pin];
    for (const load of loads) pins.set(load, stuckValue(fault));
  }
  return pins;
}
