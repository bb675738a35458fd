/**
 * The chip's view of a circuit, in which lines are tied to constants one after another. A line with an untestable
 * fault can be tied to the stuck value, but that may make other faults testable (Abramovici, Breuer and Friedman,
 * "Digital Systems Testing and Testable Design", 1990, 4.2). So each tie is proved with all the earlier ones made.
 */
import { controllingValue, inversion, isParity, isSink, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import { faultPin, pinFault, stemFault, stuckValue } from "../faults/fault-list";
import { Encoder } from "../logic/encoder";
import type { Solver } from "../logic/solver";
import { selectorGraph } from "../multiple/selector-graph";

export type Bit = 0 | 1;
const VARIES = -1;

interface Boundary {
  /** Pins that no proof may look through: each reads an unknown, and what drove it is in view. */
  cuts?: readonly number[];
  /** Nodes that must keep their function, even if nothing reads them. */
  watched?: readonly number[];
}

/** Takes and gives the circuit's own nodes, pins and faults. */
export class TiedGraph {
  /**
   * The two constants follow the inputs, then an unknown for each net that is cut. Pins keep their numbers.
   * A tie changes `fanin` alone: to the encoder, a load that is no longer there only makes a cone larger.
   */
  private readonly graph: Graph;
  private readonly added: number;
  private readonly encoder: Encoder;
  private readonly watched: Set<number>;
  private readonly tiedStems = new Map<number, Bit>();

  constructor(
    private readonly circuit: Graph,
    { cuts = [], watched = [] }: Boundary,
    private readonly solver: Solver,
    private readonly conflictLimit: number,
  ) {
    const { inputCount, type, faninStart, fanin, owner } = circuit;
    const cutPins = [...(circuit.readBacks ?? []), ...cuts];
    const cutNets = [...new Set([...cutPins.map((pin) => fanin[pin]), ...watched])];
    const sources = [Gate.Zero, Gate.One, ...cutNets.map(() => Gate.Unknown)];
    this.watched = new Set(watched);
    this.added = sources.length;
    const moved = (node: number) => this.moved(node);
    const firstSink = type.length + this.added;
    const graph = (this.graph = {
      type: Uint8Array.from([
        ...type.subarray(0, inputCount),
        ...sources,
        ...type.subarray(inputCount),
        ...cutNets.map(() => Gate.Hidden),
      ]),
      faninStart: Int32Array.from([
        ...sources.map(() => 0),
        ...faninStart,
        ...cutNets.map((_, at) => fanin.length + at + 1),
      ]),
      fanin: Int32Array.from([...fanin, ...cutNets], moved),
      owner: Int32Array.from([...owner.map(moved), ...cutNets.map((_, at) => firstSink + at)]),
      fanoutStart: new Int32Array(firstSink + cutNets.length + 1),
      fanout: new Int32Array(fanin.length + cutNets.length),
      inputCount,
      outputs: circuit.outputs.map(moved),
      held: new Int32Array(),
    });
    const unknowns = new Map(cutNets.map((net, at) => [net, inputCount + 2 + at]));
    for (const pin of cutPins) graph.fanin[pin] = unknowns.get(fanin[pin])!;
    linkFanout(graph);
    this.encoder = new Encoder(graph);
  }

  /** Ties the lines of all the faults to their stuck values, or of none. Each is proved after those before it. */
  tie(faults: readonly number[]): boolean {
    return this.connect(faults, false);
  }

  /** The same for lines that need not be redundant one by one. Stems must come before their branches. */
  tieTogether(faults: readonly number[]): boolean {
    const fanoutStart = new Int32Array(this.graph.fanoutStart.length);
    const now = { ...this.graph, fanoutStart, fanout: new Int32Array(this.graph.fanout.length) };
    linkFanout(now);
    const all = selectorGraph(now, [faults.map((fault) => this.imageOf(fault))]);
    return this.isRedundant(new Encoder(all.graph), all.faults[0]) && this.connect(faults, true);
  }

  private imageOf(fault: number): number {
    const [pin, stuck] = [faultPin(this.circuit, fault), stuckValue(fault)];
    return pin < 0 ? stemFault(this.moved(fault >> 1), stuck) : pinFault(this.graph, pin, stuck);
  }

  private isRedundant(encoder: Encoder, fault: number): boolean {
    return this.solver.solve(encoder.encode(fault, "chip").cnf, this.conflictLimit) === "unsatisfiable";
  }

  private connect(faults: readonly number[], isProved: boolean): boolean {
    const { graph, circuit } = this;
    // Such a tie would take the node out of view, while its text stays.
    if (faults.some((fault) => this.watched.has(fault >> 1))) return false;
    const undo: [pin: number, driver: number][] = [];
    for (const fault of faults) {
      const [pin, stuck, node] = [faultPin(circuit, fault), stuckValue(fault), this.moved(fault >> 1)];
      if (!isProved && !this.isRedundant(this.encoder, this.imageOf(fault))) {
        for (const [tied, driver] of undo.reverse()) graph.fanin[tied] = driver;
        return false;
      }
      const loads =
        pin < 0 ? graph.fanout.subarray(graph.fanoutStart[node], graph.fanoutStart[node + 1]) : [pin];
      for (const load of loads) {
        if (pin < 0 && graph.fanin[load] !== node) continue;
        undo.push([load, graph.fanin[load]]);
        graph.fanin[load] = graph.inputCount + stuck;
      }
    }
    for (const fault of faults)
      if (faultPin(circuit, fault) < 0) this.tiedStems.set(this.moved(fault >> 1), stuckValue(fault));
    return true;
  }

  /** What follows from the ties by implication; if asked, from the constants that the circuit had as well. */
  constants(withWritten: boolean): Constants {
    const { type, faninStart, fanin, inputCount } = this.graph;
    const values = new Int8Array(type.length).fill(VARIES);
    for (let node = inputCount; node < type.length; node++) {
      const gate: Gate = type[node];
      if (gate === Gate.Zero || gate === Gate.One) {
        if (withWritten || node < inputCount + 2) values[node] = Number(gate === Gate.One);
      } else if (gate !== Gate.Unknown && !isSink(gate)) {
        const controlling = controllingValue(gate);
        let [parity, varies, isForced] = [0, false, false];
        for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
          const value = values[fanin[pin]];
          if (value === VARIES) varies = true;
          else if (value === controlling) isForced = true;
          else parity = isParity(gate) ? parity ^ value : value;
        }
        if (isForced || !varies) values[node] = (isForced ? controlling : parity) ^ inversion(gate);
      }
      values[node] = this.tiedStems.get(node) ?? values[node];
    }
    const valueOf = (node: number) => (values[node] === VARIES ? undefined : (values[node] as Bit));
    return { ofPin: (pin) => valueOf(fanin[pin]), ofNode: (node) => valueOf(this.moved(node)) };
  }

  private moved(node: number): number {
    return node < this.circuit.inputCount ? node : node + this.added;
  }
}

export interface Constants {
  ofPin(pin: number): Bit | undefined;
  ofNode(node: number): Bit | undefined;
}
