/** The circuit as the chip or the tester has it, where every unknown is one more input. Pins keep their numbers. */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import { cutReadBacks } from "../circuit/read-back";
import type { View } from "../logic/encoder";

export interface Viewed {
  graph: Graph;
  /** For each node of the circuit, its number here. */
  nodeOf: Int32Array;
}

/** The circuit as it is. */
export const unchanged = (graph: Graph): Viewed => ({
  graph,
  nodeOf: new Int32Array(graph.type.length).map((_, node) => node),
});

/** Whether the two views can differ at all. */
export const hasTwoViews = ({ type, held, readBacks }: Graph) =>
  type.includes(Gate.Hidden) || held.length > 0 || !!readBacks?.length;

/**
 * `chip`: hidden sinks are outputs, no pin is constrained and pads read anything, so what is equal here is equal in
 * the chip. `tester`: none of that, so what is equal here is equal under every pattern.
 */
export function viewOf(circuit: Graph, view: View, unknownsAs = Gate.Input): Viewed {
  if (!hasTwoViews(circuit) && !circuit.type.includes(Gate.Unknown)) return unchanged(circuit);
  const cut = view === "chip" ? cutReadBacks(circuit).graph : circuit;
  const types = cut.type.map((gate: Gate) =>
    gate === Gate.Unknown ? unknownsAs : gate === Gate.Hidden && view === "chip" ? Gate.Output : gate,
  );
  if (view === "tester")
    for (const literal of cut.held) types[literal >> 1] = literal & 1 ? Gate.One : Gate.Zero;
  const nodes = Array.from(types.keys());
  const inputs = nodes.filter((node) => (types[node] as Gate) === Gate.Input);
  const order = inputs.concat(nodes.filter((node) => (types[node] as Gate) !== Gate.Input));
  const moved = new Int32Array(order.length);
  const faninStart = new Int32Array(order.length + 1);
  order.forEach((node, to) => {
    moved[node] = to;
    faninStart[to + 1] = faninStart[to] + cut.faninStart[node + 1] - cut.faninStart[node];
  });
  const type = Uint8Array.from(order, (node) => types[node]);
  const graph: Graph = {
    type,
    faninStart,
    fanin: cut.fanin.map((node) => moved[node]),
    owner: cut.owner.map((node) => moved[node]),
    fanoutStart: new Int32Array(order.length + 1),
    fanout: new Int32Array(cut.fanin.length),
    inputCount: inputs.length,
    outputs: Int32Array.from(nodes.filter((node) => (type[node] as Gate) === Gate.Output)),
    held: new Int32Array(),
  };
  linkFanout(graph);
  const added = order.length - circuit.type.length;
  const nodeOf = Int32Array.from(
    circuit.type,
    (_, node) => moved[node < circuit.inputCount ? node : node + added],
  );
  return { graph, nodeOf };
}

/** The number that a stuck-at fault has in a view. */
export function faultIn({ graph, nodeOf }: Viewed, fault: number): number {
  const line = fault >> 1;
  return 2 * (line < nodeOf.length ? nodeOf[line] : line - nodeOf.length + graph.type.length) + (fault & 1);
}
