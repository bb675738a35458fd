/**
 * A launch-on-capture test (Savir and Patil, "Broad-Side Delay Test", 1994) loads the flops, applies one input
 * vector and clocks, then applies another and clocks again at speed. Two copies of the circuit, the second fed by
 * what the first captures, make that one combinational problem for the same kernel and prover.
 *
 * A two-cycle pattern has the columns of an ordinary one, then the primary inputs again for the second cycle.
 * Its response is the second cycle's: the primary outputs, then what the flops capture.
 */
import { isSink, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";

export interface TwoFrames {
  graph: Graph;
  /** For each node of the circuit, its copy in each frame. A copy has its pins in the same order. */
  first: Int32Array;
  second: Int32Array;
  /** For a line of the circuit, numbered as in `fault-list.ts`, its copy in the second frame. */
  secondLine: (line: number) => number;
}

/**
 * The first frame's sinks, and the second frame's flops, are buffers. An unknown is another unknown in each frame.
 * Pin constraints hold in both, and so do the scan enables, since a test that shifts launches nothing by capture.
 */
export function twoFrames(circuit: Circuit): TwoFrames {
  const { inputCount, primaryInputs, primaryOutputs, outputs } = circuit;
  const nodes = circuit.type.length;
  const first = new Int32Array(nodes).map((_, node) => (node < inputCount ? node : node + primaryInputs));
  const second = first.map((_, node) => node + (node < primaryInputs ? inputCount : nodes));
  const pins = 2 * circuit.fanin.length + inputCount - primaryInputs;
  const held = heldInCapture(circuit);
  const graph: Graph = {
    type: new Uint8Array(2 * nodes).fill(Gate.Input),
    faninStart: new Int32Array(2 * nodes + 1),
    fanin: new Int32Array(pins),
    owner: new Int32Array(pins),
    fanoutStart: new Int32Array(2 * nodes + 1),
    fanout: new Int32Array(pins),
    inputCount: inputCount + primaryInputs,
    outputs: outputs.map((node) => second[node]),
    held: Int32Array.from([...held, ...held.map((literal) => literal + 2 * inputCount)]),
  };

  let pin = 0;
  const connect = (node: number, driver: number) => {
    graph.fanin[pin] = driver;
    graph.owner[pin++] = node;
  };
  for (const frame of [first, second]) {
    for (let node = frame === first ? inputCount : primaryInputs; node < nodes; node++) {
      const [copy, type]: [number, Gate] = [frame[node], circuit.type[node]];
      const isFlop = node < inputCount;
      graph.type[copy] = isFlop || (frame === first && isSink(type)) ? Gate.Buf : type;
      if (isFlop) connect(copy, first[outputs[primaryOutputs + node - primaryInputs]]);
      for (let at = circuit.faninStart[node]; at < circuit.faninStart[node + 1]; at++)
        connect(copy, frame[circuit.fanin[at]]);
      graph.faninStart[copy + 1] = pin;
    }
  }
  linkFanout(graph);

  const secondPin = (own: number) => own + pins - circuit.fanin.length;
  if (circuit.readBacks)
    graph.readBacks = Int32Array.from([...circuit.readBacks, ...circuit.readBacks.map(secondPin)]);
  const secondLine = (line: number) => (line < nodes ? second[line] : 2 * nodes + secondPin(line - nodes));
  return { graph, first, second, secondLine };
}

function heldInCapture({ held, shift, scanEnables }: Circuit): number[] {
  const capturing = shift
    .filter((literal) => scanEnables.includes(literal >> 1))
    .map((literal) => literal ^ 1);
  return [...new Map([...capturing, ...held].map((literal) => [literal >> 1, literal])).values()];
}
