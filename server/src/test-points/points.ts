/** Test points, and a graph with some of them in it. A control point forces its net while its input is 1. */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";

export type PointKind = "observe" | "control-0" | "control-1";

/** One edit of a module. It has a node, and takes a port, for each instance of that module. */
export interface Point {
  kind: PointKind;
  nodes: readonly number[];
}

/** The point that the text allows on a node, if any. The same question gets the same object. */
export type PointAt<Site extends Point = Point> = (node: number, kind: PointKind) => Site | undefined;

export const portsOf = (points: readonly Point[]) => points.reduce((sum, { nodes }) => sum + nodes.length, 0);

export interface Instrumented {
  /** Its inputs and outputs are the design's, then those of the points in order. */
  graph: Graph;
  /** For each node, the design's node that it is; -1 for those of a point. */
  original: Int32Array;
  /** A fault of the design, in this graph. A stem lies ahead of its control point. */
  faultOf: (fault: number) => number;
}

export function instrument(design: Graph, points: readonly Point[]): Instrumented {
  const controls = new Map<number, { input: number; kind: PointKind }>();
  const observed = points.flatMap(({ kind, nodes }) => (kind === "observe" ? nodes : []));
  let inverters = 0;
  for (const { kind, nodes } of points) {
    if (kind === "observe") continue;
    for (const node of nodes) controls.set(node, { input: design.inputCount + controls.size, kind });
    if (kind === "control-0") inverters += nodes.length;
  }
  const size = design.type.length + 2 * controls.size + inverters + observed.length;
  const pins = design.fanin.length + 2 * controls.size + inverters + observed.length;
  const graph: Graph = {
    type: new Uint8Array(size),
    faninStart: new Int32Array(size + 1),
    fanin: new Int32Array(pins),
    owner: new Int32Array(pins),
    fanoutStart: new Int32Array(size + 1),
    fanout: new Int32Array(pins),
    inputCount: design.inputCount + controls.size,
    outputs: new Int32Array(design.outputs.length + observed.length),
    held: design.held,
  };
  let [nextNode, nextPin] = [0, 0];
  const read = (input: number) => {
    graph.fanin[nextPin] = input;
    graph.owner[nextPin++] = nextNode;
  };
  const close = (type: Gate) => {
    graph.type[nextNode] = type;
    graph.faninStart[nextNode + 1] = nextPin;
    return nextNode++;
  };
  const add = (type: Gate, ...inputs: number[]) => {
    inputs.forEach(read);
    return close(type);
  };

  const original = new Int32Array(size).fill(-1);
  const driver = new Int32Array(design.type.length);
  const wire = new Int32Array(design.type.length);
  for (let node = 0; node < design.type.length; node++) {
    if (node === design.inputCount) controls.forEach(() => add(Gate.Input));
    for (let pin = design.faninStart[node]; pin < design.faninStart[node + 1]; pin++)
      read(wire[design.fanin[pin]]);
    wire[node] = driver[node] = close(design.type[node]);
    original[driver[node]] = node;
    const control = controls.get(node);
    if (control?.kind === "control-1") wire[node] = add(Gate.Or, driver[node], control.input);
    else if (control) wire[node] = add(Gate.And, driver[node], add(Gate.Not, control.input));
  }
  graph.outputs.set(design.outputs.map((node) => driver[node]));
  observed.forEach((node, at) => (graph.outputs[design.outputs.length + at] = add(Gate.Output, wire[node])));
  linkFanout(graph);

  const lineOf = (line: number) => {
    const pin = line - design.type.length;
    if (pin < 0) return driver[line];
    const node = design.owner[pin];
    return size + graph.faninStart[driver[node]] + pin - design.faninStart[node];
  };
  return { graph, original, faultOf: (fault) => 2 * lineOf(fault >> 1) + (fault & 1) };
}
