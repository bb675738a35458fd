/**
 * Which injectors should sit near each other in the activator's grid: those that share a net or lie across a gate
 * (Sedaghat, "Fault Emulation: Reconfigurable Hardware Based Fault Simulation Using Logic Emulation Systems with
 * Optimized Mapping", 1999, section 5.4). Collapsing leaves lines without an injector, and we look through those.
 */
import type { Graph } from "../circuit/circuit";

/** Bounds the neighbours that one net or one stretch of bare logic makes, whose pairs are else quadratic. */
const MAX_JOINED = 15;

/** Injector `i` has `items[start[i]]` up to `items[start[i + 1]]`. */
export interface Adjacency {
  start: Int32Array;
  items: Int32Array;
}

export interface InjectorGraph {
  size: number;
  /** Along the signals. It has no cycle. */
  successors: Adjacency;
  /** Both ways, and between the branches of a net. */
  neighbors: Adjacency;
}

export const listOf = ({ start, items }: Adjacency, node: number) =>
  items.subarray(start[node], start[node + 1]);
export const degreeOf = ({ start }: Adjacency, node: number) => start[node + 1] - start[node];

/** `pairs` is flat: from, to, from, to. */
function adjacency(size: number, pairs: readonly number[], bothWays: boolean): Adjacency {
  const step = bothWays ? 1 : 2;
  const start = new Int32Array(size + 1);
  for (let at = 0; at < pairs.length; at += step) start[pairs[at] + 1]++;
  for (let node = 0; node < size; node++) start[node + 1] += start[node];
  const next = start.slice();
  const items = new Int32Array(start[size]);
  for (let at = 0; at < pairs.length; at += step) items[next[pairs[at]]++] = pairs[at ^ 1];
  return { start, items };
}

export function graphOfPairs(size: number, wires: number[], siblings: number[] = []): InjectorGraph {
  return {
    size,
    successors: adjacency(size, wires, false),
    neighbors: adjacency(size, wires.concat(siblings), true),
  };
}

export const NONE = -1;

/** Each line's injectors, in the order that the signal meets them: `first[line]`, then `next[injector]`, to `NONE`. */
export function injectorsByLine({ type, fanin }: Graph, faults: Int32Array) {
  const first = new Int32Array(type.length + fanin.length).fill(NONE);
  const next = new Int32Array(faults.length);
  for (let injector = faults.length - 1; injector >= 0; injector--) {
    next[injector] = first[faults[injector] >> 1];
    first[faults[injector] >> 1] = injector;
  }
  return { first, next };
}

/** Injector `i` injects `faults[i]`. */
export function injectorGraph(graph: Graph, faults: Int32Array): InjectorGraph {
  const { type, faninStart, fanin, fanoutStart, fanout } = graph;
  const { first, next } = injectorsByLine(graph, faults);
  const wires: number[] = [];
  /** The injectors that are nearest behind the end of a line, given those behind its start. */
  const pass = (line: number, behind: number[]) => {
    for (let injector = first[line]; injector !== NONE; injector = next[injector]) {
      for (const from of behind) wires.push(from, injector);
      behind = [injector];
    }
    return behind.length > MAX_JOINED ? behind.slice(-MAX_JOINED) : behind;
  };
  const behindNet = new Array<number[]>(type.length);
  const lastSeenAt = new Int32Array(faults.length).fill(NONE);
  for (let node = 0; node < type.length; node++) {
    const behind: number[] = [];
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      for (const injector of pass(type.length + pin, behindNet[fanin[pin]])) {
        if (lastSeenAt[injector] !== node) behind.push(injector);
        lastSeenAt[injector] = node;
      }
    }
    behindNet[node] = pass(node, behind);
  }

  const siblings: number[] = [];
  const branches: number[] = [];
  for (let node = 0; node < type.length; node++) {
    let count = 0;
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) {
      const injector = first[type.length + fanout[at]];
      if (injector === NONE) continue;
      for (let other = Math.max(0, count - MAX_JOINED); other < count; other++)
        siblings.push(branches[other], injector);
      branches[count++] = injector;
    }
  }
  return graphOfPairs(faults.length, wires, siblings);
}
