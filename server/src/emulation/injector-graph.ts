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

/** For each line that has any, its injectors in the order that the signal meets them. */
export function injectorsByLine(faults: Int32Array): Map<number, number[]> {
  const byLine = new Map<number, number[]>();
  faults.forEach((fault, injector) => {
    if (!byLine.get(fault >> 1)?.push(injector)) byLine.set(fault >> 1, [injector]);
  });
  return byLine;
}

/** Injector `i` injects `faults[i]`. */
export function injectorGraph(graph: Graph, faults: Int32Array): InjectorGraph {
  const { type, faninStart, fanin } = graph;
  const byLine = injectorsByLine(faults);
  const wires: number[] = [];
  const siblings: number[] = [];
  /** The injectors that are nearest behind the end of a line, given those behind its start. */
  const pass = (line: number, behind: number[]) => {
    for (const injector of byLine.get(line) ?? []) {
      for (const from of behind) wires.push(from, injector);
      behind = [injector];
    }
    return behind;
  };

  const behindNet = new Array<number[]>(type.length);
  const branches = new Map<number, number[]>();
  for (let node = 0; node < type.length; node++) {
    const behind = new Set<number>();
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      for (const injector of pass(type.length + pin, behindNet[fanin[pin]])) behind.add(injector);
      const first = byLine.get(type.length + pin)?.[0];
      if (first === undefined) continue;
      const earlier = branches.get(fanin[pin]) ?? [];
      for (const other of earlier.slice(-MAX_JOINED)) siblings.push(other, first);
      earlier.push(first);
      branches.set(fanin[pin], earlier);
    }
    behindNet[node] = pass(node, [...behind]).slice(-MAX_JOINED);
  }
  return graphOfPairs(faults.length, wires, siblings);
}
