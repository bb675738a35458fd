/**
 * Until a fault shows at an output or in the next state, its machine goes through the good one's states. So the
 * combinational simulator, given those states, tells which faults ever show, 256 cycles at a time. Functional
 * vectors leave many that never do, and these need no sequential simulation.
 */
import type { Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import type { Patterns } from "../formats/patterns";
import { Kernel } from "../simulation/kernel";
import type { Machine } from "./machine";

/** One cycle as a graph whose inputs are the vector and the state, and whose outputs include the next state. */
function frameOf({ graph: old, inputs, state, outputs, next }: Machine) {
  const [sources, sinks] = [
    [...inputs, ...state],
    [...outputs, ...next],
  ];
  const nodes = sources.length + old.type.length + sinks.length;
  const pins = sources.length + old.fanin.length + sinks.length;
  const graph: Graph = {
    type: new Uint8Array(nodes).fill(Gate.Input),
    faninStart: new Int32Array(nodes + 1),
    fanin: new Int32Array(pins),
    owner: new Int32Array(pins),
    fanoutStart: new Int32Array(nodes + 1),
    fanout: new Int32Array(pins),
    inputCount: sources.length,
    outputs: Int32Array.from(sinks, (_, at) => nodes - sinks.length + at),
    held: new Int32Array(),
  };
  const columnOf = new Int32Array(old.type.length).fill(-1);
  sources.forEach((node, column) => (columnOf[node] = column));
  let [node, pin] = [sources.length, 0];
  const read = (driver: number) => {
    graph.fanin[pin] = driver;
    graph.owner[pin++] = node;
  };
  const close = (type: Gate) => {
    graph.type[node] = type;
    graph.faninStart[++node] = pin;
  };
  for (let each = 0; each < old.type.length; each++) {
    const type: Gate = old.type[each];
    if (columnOf[each] >= 0) read(columnOf[each]);
    for (let at = old.faninStart[each]; at < old.faninStart[each + 1]; at++)
      read(sources.length + old.fanin[at]);
    if (columnOf[each] >= 0 || type === Gate.Output || type === Gate.Hidden) close(Gate.Buf);
    else close(type === Gate.Input ? Gate.Unknown : type);
  }
  for (const sink of sinks) {
    read(sources.length + sink);
    close(Gate.Output);
  }
  linkFanout(graph);

  const imageOf = (fault: number) => {
    const at = (fault >> 1) - old.type.length;
    if (at < 0) return fault + 2 * sources.length;
    const owner = old.owner[at];
    return 2 * (nodes + graph.faninStart[sources.length + owner] + at - old.faninStart[owner]) + (fault & 1);
  };
  return { kernel: new Kernel(graph), imageOf, hasUnknowns: graph.type.includes(Gate.Unknown) };
}

const frames = new WeakMap<Machine, ReturnType<typeof frameOf>>();

export class Excitation {
  private readonly frame: ReturnType<typeof frameOf>;
  private idle: Int32Array;

  constructor(machine: Machine, faults: Int32Array) {
    if (!frames.has(machine)) frames.set(machine, frameOf(machine));
    this.frame = frames.get(machine)!;
    this.idle = Int32Array.from(new Set(faults.map(this.frame.imageOf)));
  }

  /** Takes a three-valued block of cycles: the vector, then the good machine's state. */
  observe(block: Patterns): void {
    const { kernel, hasUnknowns } = this.frame;
    if (this.idle.length === 0) return;
    const isThreeValued = hasUnknowns || block.unknown!.some((word) => word !== 0);
    kernel.simulate(block, isThreeValued);
    const first = kernel.detect(this.idle);
    this.idle = this.idle.filter((_, at) => first[at] < 0);
    if (isThreeValued) this.idle = this.idle.filter((fault) => kernel.firstPossibleDetection(fault) < 0);
  }

  /** Tells whether a fault has changed a known output or next state, if only to X. */
  result(): (fault: number) => boolean {
    const idle = new Set(this.idle);
    return (fault) => !idle.has(this.frame.imageOf(fault));
  }
}
