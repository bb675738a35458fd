/**
 * Multiple stuck-at faults, as lists of single ones.
 *
 * A fault that is moved to its structural equivalent nearer the outputs either does the same there, whatever other
 * faults there are, or was hidden by one that it meets. So every multiple fault equals a tuple of no more
 * representatives, and the collapsed list serves.
 */
import type { Graph } from "../circuit/circuit";
import { faultOrigin, faultPin } from "../faults/fault-list";

/** In rising order, each on a line of its own. A stuck branch overrides its stuck stem. */
export type Tuple = readonly number[];

export const tupleOf = (faults: Iterable<number>): Tuple => [...faults].sort((a, b) => a - b);

/** Smaller tuples first. */
export function compareTuples(a: Tuple, b: Tuple): number {
  const at = a.findIndex((fault, index) => fault !== b[index]);
  return a.length - b.length || (at < 0 ? 0 : a[at] - b[at]);
}

/** Sorted, and each once. */
export function distinctTuples(tuples: readonly Tuple[]): Tuple[] {
  return tuples
    .toSorted(compareTuples)
    .filter((tuple, at, all) => at === 0 || compareTuples(all[at - 1], tuple));
}

/** Those that hold no other of the list, which must be as `distinctTuples` leaves it. */
export function minimalTuples(tuples: readonly Tuple[]): Tuple[] {
  const byFirst = new Map<number, Tuple[]>();
  return tuples.filter((tuple) => {
    const isPart = (other: Tuple) =>
      other.length < tuple.length && other.every((each) => tuple.includes(each));
    if (tuple.some((fault) => byFirst.get(fault)?.some(isPart))) return false;
    if (!byFirst.get(tuple[0])?.push(tuple)) byFirst.set(tuple[0], [tuple]);
    return true;
  });
}

/** The lines from a fault's own up to the stem of its fan-out-free region. Every path from it passes them all. */
export function linesAhead(graph: Graph, fault: number): number[] {
  const { type, fanoutStart, fanout, owner } = graph;
  const lines = faultPin(graph, fault) < 0 ? [] : [fault >> 1];
  for (let node = faultOrigin(graph, fault); ; node = owner[fanout[fanoutStart[node]]]) {
    lines.push(node);
    if (fanoutStart[node + 1] - fanoutStart[node] !== 1) return lines;
    lines.push(type.length + fanout[fanoutStart[node]]);
  }
}

/** Whether two faults share a line or one hides the other, so that they make no new fault together. */
export function overlap(graph: Graph, a: number, b: number): boolean {
  return linesAhead(graph, a).includes(b >> 1) || linesAhead(graph, b).includes(a >> 1);
}
