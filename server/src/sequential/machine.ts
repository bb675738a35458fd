/**
 * The sequential view of the one circuit model, after Huffman: its graph is the logic of one clock cycle, and
 * lists of nodes say how one cycle leads to the next. Nodes, pins and faults keep their numbers.
 *
 * A cycle: the sources take the vector and the state, the logic settles, the outputs are measured, and every
 * clock pulses once. Asynchronous sets and resets, gated clocks and scan multiplexers are gates of the graph.
 */
import { graphOf, type Circuit, type Graph, type StateElement } from "../circuit/circuit";

/** A value is 0, 1 or this. */
export const X = 2;

/**
 * Plain data, cheap to send to another thread. The lists decide, not the types: an `Input` or `Unknown` node that is
 * in neither `inputs` nor `state` is always X, and `Output` and `Hidden` nodes are buffers.
 */
export interface Machine {
  graph: Graph;
  /** The sources that a vector sets: the primary inputs, clocks at rest among them, then any scanned flops. */
  inputs: Int32Array;
  /** The nodes that are measured in each cycle: the primary outputs, then what any scanned flops capture. */
  outputs: Int32Array;
  /** For each bit of state, the source that shows it, and the node whose value it takes at the clock. */
  state: Int32Array;
  next: Int32Array;
}

/** The scan view: every flop that is scanned is a column, and nothing is remembered. */
export function scanMachine(graph: Graph): Machine {
  const inputs = new Int32Array(graph.inputCount).map((_, node) => node);
  const none = new Int32Array();
  return { graph: graphOf(graph), inputs, outputs: graph.outputs, state: none, next: none };
}

/** With `partialScan`, the scanned flops stay columns. `elements` names each bit of the state. */
export function machineOf(
  circuit: Circuit,
  partialScan = false,
): { machine: Machine; elements: StateElement[] } {
  if (!circuit.stateElements) throw new Error("The circuit was not elaborated for sequential simulation.");
  const elements = circuit.stateElements.filter(
    ({ obstacle, isScanned }) => !obstacle && !(partialScan && isScanned),
  );
  const { graph, inputs, outputs } = scanMachine(circuit);
  const machine = {
    graph,
    inputs: partialScan ? inputs : inputs.slice(0, circuit.primaryInputs),
    outputs: partialScan ? outputs : outputs.slice(0, circuit.primaryOutputs),
    state: Int32Array.from(elements, ({ state }) => state),
    next: Int32Array.from(elements, ({ next }) => next),
  };
  return { machine, elements };
}

export const uniformState = ({ state }: Machine, value: number) => new Uint8Array(state.length).fill(value);
