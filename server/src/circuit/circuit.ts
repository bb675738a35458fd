/**
 * The one circuit model: a flat, acyclic graph in typed arrays.
 *
 * A node is a gate together with the net that it drives. Nodes are numbered in topological order, the
 * inputs first. A pin is an index into `fanin`: node `n` has pins `faninStart[n]` up to `faninStart[n + 1]`.
 */
import type { Span } from "../formats/source";
import { Gate } from "./gate";
import type { Timing } from "./timing";

/** All that an algorithm needs. It is cheap to send to another thread. */
export interface Graph {
  type: Uint8Array;
  faninStart: Int32Array;
  /** For each pin, the node that drives it. */
  fanin: Int32Array;
  /** For each pin, the node that it belongs to. */
  owner: Int32Array;
  fanoutStart: Int32Array;
  /** The pins that each node drives. */
  fanout: Int32Array;
  /** Nodes below this are the columns of a pattern: the primary inputs, then the flops. */
  inputCount: number;
  /** The columns of a response: the primary outputs, then the flops. */
  outputs: Int32Array;
  /** Pin constraints, each `2 * input + value`. Every pattern that we make obeys them. */
  held: Int32Array;
  /** Pins that read a bidirectional port that the design drives. A proof must use `cutReadBacks`. */
  readBacks?: Int32Array;
  /** Makes every fault a transition fault: it acts only if this node, by its net, has the stuck value. */
  launch?: Int32Array;
}

/** Whether a pin carries faults of its own. */
export enum PinSite {
  /** Inside a look-up table or another lowered construct. */
  Never,
  /** A primitive's pin: only as a branch of a net with more than one load. */
  Branch,
  Always,
}

/** One instance of a module. The top module is scope 0. */
export interface Scope {
  path: string;
  module: string;
  parent: number;
}

/** Instance names from the top module down, then a net's name, then its index if it is a bus. */
export type NetPath = readonly (string | number)[];

/** A net as a test bench can name it. */
export interface Probe {
  path: NetPath;
  node: number;
  /** A register of RTL. A bench can assign it, but has no name for its data input. */
  isVariable?: boolean;
}

/** A scanned flop. Flop `f` is input `primaryInputs + f` and output `primaryOutputs + f`. */
export interface ScanFlop {
  /** The primary input that clocks it, or -1 if there is no single one. */
  clock: number;
  q?: Probe;
  qn?: Probe;
  d?: Probe;
}

/** A flop or latch, scanned or not, as simulation over many clock cycles sees it. */
export interface StateElement extends Span {
  name: string;
  /** The source that shows what it holds, and the node whose value it holds one cycle later. */
  state: number;
  next: number;
  /** What it keeps if no clock comes: the state, once any set or reset has acted. */
  value: number;
  isScanned: boolean;
  isLatch: boolean;
  /** The primary input that clocks it, or -1 if there is no single one. */
  clock: number;
  /** If several clocks reach it, as through a multiplexer: a number that the flops behind the same gate share. */
  mixedClock?: number;
  /** Whether it stores as that input falls. */
  isFalling: boolean;
  /** Nodes that set or reset it while they are 1. */
  asynchronous: number[];
  /** `2 * node + value` that makes it shift. */
  scanEnable?: number;
  /** Why one pulse of every clock does not tell what it holds next, to follow its name. */
  obstacle?: string;
}

export interface ScanChain {
  /** Columns of a pattern and of a response. */
  scanIn: number;
  scanOut: number;
  /** From scan-in to scan-out. */
  flops: number[];
  /** For each flop, and last for scan-out, whether the path from scan-in inverts. */
  inverted: boolean[];
}

export interface CellInstance {
  name: string;
  type: string;
  /** The names that `pinNumber` indexes. */
  pins: readonly string[];
}

export interface TopPort {
  name: string;
  direction: "input" | "output" | "inout";
  range?: { left: number; right: number };
}

/** A graph with its names, its fault sites and its way back to the text. */
export interface Circuit extends Graph {
  /** Hierarchical net names. An output is named after its port or flop. */
  names: string[];
  primaryInputs: number;
  primaryOutputs: number;
  ports: TopPort[];
  /** Primary inputs that clock the flops. Every pattern pulses them, and may leave their columns out. */
  clocks: number[];
  flops: ScanFlop[];
  unscannedFlops: number;
  /** The flops in the order of their columns under full scan, then the latches. Absent unless asked for. */
  stateElements?: StateElement[];
  /** Empty if the netlist has none, and its flops are only taken to be scanned. */
  chains: ScanChain[];
  /** The inputs while the chains shift, as in `held`, and of those the ones that enable shifting. */
  shift: number[];
  scanEnables: number[];
  /**
   * A stuck clock line shows as a missing pulse, which a level cannot express. For such a line, this gives
   * the node that stands in for it in simulation; see `clocks.ts`.
   */
  standIns: Map<number, { node: number; isPulse: boolean }>;
  cells: CellInstance[];
  /** For each pin, an index into `cells`, or -1. */
  pinCell: Int32Array;
  /** For each node that is a cell's output, an index into `cells`, or -1. */
  nodeCell: Int32Array;
  /** The gates that the user wrote, without flops. */
  gateCount: number;
  stemSite: Uint8Array;
  pinSite: Uint8Array;
  /** Each pin's position among the inputs of the gate as written. */
  pinNumber: Int32Array;
  /** Start and end of the text where each node is driven. */
  nodeSpans: Int32Array;
  pinSpans: Int32Array;
  /** For each node, an index into `scopes`. */
  scope: Int32Array;
  scopes: Scope[];
  /** Start, end and node of each mention of a net or gate. Empty unless asked for. */
  mentions: Int32Array;
  /** The stretches of `mentions`, as from and to, that give whole wires from the left. The rest go from the right. */
  wholeMentions: number[];
  /** Absent unless asked for. */
  timing?: Timing;
}

export function spanAt(spans: Int32Array, index: number): Span {
  return { start: spans[2 * index], end: spans[2 * index + 1] };
}

export function graphOf(circuit: Graph): Graph {
  const {
    type,
    faninStart,
    fanin,
    owner,
    fanoutStart,
    fanout,
    inputCount,
    outputs,
    held,
    readBacks,
    launch,
  } = circuit;
  return {
    type,
    faninStart,
    fanin,
    owner,
    fanoutStart,
    fanout,
    inputCount,
    outputs,
    held,
    readBacks,
    launch,
  };
}

/** The input value that decides a gate alone, or -1 if there is none. */
export function controllingValue(type: Gate): number {
  if (type === Gate.And || type === Gate.Nand) return 0;
  return type === Gate.Or || type === Gate.Nor ? 1 : -1;
}

export function inversion(type: Gate): 0 | 1 {
  return type === Gate.Not || type === Gate.Nand || type === Gate.Nor || type === Gate.Xnor ? 1 : 0;
}

export function isSink(type: Gate): boolean {
  return type === Gate.Output || type === Gate.Hidden;
}

export function isParity(type: Gate): boolean {
  return type === Gate.Xor || type === Gate.Xnor;
}

/** Marks the nodes that have a path to a sink of one of the given types. */
export function reaching({ type, faninStart, fanin }: Graph, ...sinks: Gate[]): Uint8Array {
  const reaches = new Uint8Array(type.length);
  for (let node = type.length - 1; node >= 0; node--) {
    if (isSink(type[node]) && sinks.includes(type[node])) reaches[node] = 1;
    if (!reaches[node]) continue;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) reaches[fanin[pin]] = 1;
  }
  return reaches;
}
