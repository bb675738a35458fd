/**
 * Puts a builder's gates in topological order by a depth-first search from the outputs, which also keeps each
 * cone together in memory and comes upon every loop.
 */
import type { Problem } from "../formats/problem";
import { NO_GATE, type CircuitBuilder, type FlopRecord, type NetProbe } from "./builder";
import type { Circuit, Graph } from "./circuit";
import { LoopCutter } from "./loops";

/** A circuit, and the way between its numbering and its builder's. */
export interface Levelized {
  circuit: Circuit;
  gateOf: readonly number[];
  /** -1 for a net that nothing drives or reads. */
  nodeOfNet: (net: number) => number;
}

/** May be called again after more gates are added. What only `test-access.ts` knows is left empty. */
export function levelize(builder: CircuitBuilder, problems: Problem[]): Levelized {
  const scanned = builder.flops.filter((flop) => flop.scanned);
  const order = sortGates(builder, scanned, problems);
  const [nodes, pins] = [order.length, builder.pinNets.length];
  const nodeOfGate = new Int32Array(nodes);
  order.forEach((gate, node) => (nodeOfGate[gate] = node));
  const nodeOfNet = (net: number) => (builder.driver[net] === NO_GATE ? -1 : nodeOfGate[builder.driver[net]]);
  const probe = (net?: NetProbe) =>
    net && { path: net.path, node: nodeOfNet(net.net), ...(net.isVariable && { isVariable: true }) };

  const circuit: Circuit = {
    type: new Uint8Array(nodes),
    faninStart: new Int32Array(nodes + 1),
    fanin: new Int32Array(pins),
    owner: new Int32Array(pins),
    fanoutStart: new Int32Array(nodes + 1),
    fanout: new Int32Array(pins),
    inputCount: builder.primaryInputs.length + scanned.length,
    outputs: Int32Array.from(
      [...builder.primaryOutputs, ...scanned.map(({ capture }) => capture)],
      (gate) => nodeOfGate[gate],
    ),
    names: order.map((gate) => builder.netNames[builder.gateNets[gate]]),
    primaryInputs: builder.primaryInputs.length,
    primaryOutputs: builder.primaryOutputs.length,
    held: new Int32Array(),
    ports: builder.ports,
    clocks: [],
    flops: scanned.map(({ q, qn, d }) => ({ clock: -1, q: probe(q), qn: probe(qn), d: probe(d) })),
    unscannedFlops: builder.flops.length - scanned.length,
    chains: [],
    shift: [],
    scanEnables: [],
    standIns: new Map(),
    cells: builder.cells,
    pinCell: new Int32Array(pins),
    nodeCell: new Int32Array(nodes).fill(-1),
    gateCount: builder.gateCount,
    stemSite: new Uint8Array(nodes),
    pinSite: new Uint8Array(pins),
    pinNumber: new Int32Array(pins),
    nodeSpans: new Int32Array(2 * nodes),
    pinSpans: new Int32Array(2 * pins),
    scope: new Int32Array(nodes),
    scopes: builder.scopes,
    mentions: new Int32Array(builder.mentions).map((value, i) => (i % 3 === 2 ? nodeOfNet(value) : value)),
    wholeMentions: builder.wholeMentions,
  };
  copyGates(builder, order, nodeOfGate, circuit);
  linkFanout(circuit);
  for (const [net, cell] of builder.netCells)
    if (nodeOfNet(net) >= 0) circuit.nodeCell[nodeOfNet(net)] = cell;
  return { circuit, gateOf: order, nodeOfNet };
}

function copyGates(builder: CircuitBuilder, order: number[], nodeOfGate: Int32Array, circuit: Circuit): void {
  let pin = 0;
  for (let node = 0; node < order.length; node++) {
    const gate = order[node];
    circuit.type[node] = builder.types[gate];
    circuit.stemSite[node] = builder.stemSites[gate];
    circuit.scope[node] = builder.gateScopes[gate];
    circuit.nodeSpans[2 * node] = builder.gateSpans[2 * gate];
    circuit.nodeSpans[2 * node + 1] = builder.gateSpans[2 * gate + 1];
    for (let from = builder.faninStart[gate]; from < builder.faninStart[gate + 1]; from++, pin++) {
      circuit.fanin[pin] = nodeOfGate[builder.driver[builder.pinNets[from]]];
      circuit.owner[pin] = node;
      circuit.pinSite[pin] = builder.pinSites[from];
      circuit.pinCell[pin] = builder.pinCells[from];
      circuit.pinNumber[pin] = builder.pinNumbers[from];
      circuit.pinSpans[2 * pin] = builder.pinSpans[2 * from];
      circuit.pinSpans[2 * pin + 1] = builder.pinSpans[2 * from + 1];
    }
    circuit.faninStart[node + 1] = pin;
  }
}

export function linkFanout({ fanin, fanout, fanoutStart }: Graph): void {
  for (let pin = 0; pin < fanin.length; pin++) fanoutStart[fanin[pin] + 1]++;
  for (let node = 1; node < fanoutStart.length; node++) fanoutStart[node] += fanoutStart[node - 1];
  const next = fanoutStart.slice();
  for (let pin = 0; pin < fanin.length; pin++) fanout[next[fanin[pin]]++] = pin;
}

function sortGates(builder: CircuitBuilder, scanned: FlopRecord[], problems: Problem[]): number[] {
  const { faninStart, pinNets, driver } = builder;
  const gates = builder.types.length;
  const order = [...builder.primaryInputs, ...scanned.map(({ state }) => state)];
  const [UNSEEN, PLACED] = [0, -1];
  /** For a gate on the search path, its depth counted from 1. */
  const state = new Int32Array(gates);
  const nextPin = Int32Array.from(faninStart);
  const path: number[] = [];
  const cutter = new LoopCutter(builder, problems);
  for (const gate of order) state[gate] = PLACED;

  /** For each depth, that of the last latch on the path so far. */
  const latchDepth = [0];
  const enter = (gate: number) => {
    const depth = (state[gate] = path.push(gate));
    latchDepth[depth] = builder.latches.has(gate) ? depth : latchDepth[depth - 1];
  };
  const visit = (root: number) => {
    if (state[root] === UNSEEN) enter(root);
    while (path.length > 0) {
      const gate = path[path.length - 1];
      if (nextPin[gate] === faninStart[gate + 1]) {
        state[gate] = PLACED;
        order.push(path.pop()!);
        continue;
      }
      const pin = nextPin[gate]++;
      const source = driver[pinNets[pin]];
      if (state[source] === UNSEEN) enter(source);
      else if (state[source] !== PLACED)
        order.push(cutter.cut(pin, path, state[source] - 1, latchDepth[path.length] >= state[source]));
    }
  };
  builder.primaryOutputs.forEach(visit);
  for (const { capture } of scanned) visit(capture);
  for (let gate = 0; gate < gates; gate++) visit(gate);
  return order.concat(cutter.sinks);
}
