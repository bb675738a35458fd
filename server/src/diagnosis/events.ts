/**
 * Event analysis (Cox and Rajski, "A Method of Fault Analysis for Test Generation and Fault Diagnosis", 1988). A stuck
 * line never changes, so a line can fall from one pattern to another only along a path of normal lines from an input
 * that changes. Where it cannot, a 1 that is known in the first pattern holds in the second, whatever is stuck.
 */
import { inversion, isParity, type Graph } from "../circuit/circuit";
import { NORMAL } from "./stuck-lines";
import type { ValueSets } from "./value-sets";

/** What the lines may be in one row of patterns. */
export interface Row {
  nodes: ValueSets;
  pins: ValueSets;
  /** The patterns that the row holds. */
  valid: number;
}

/**
 * Narrows a row by its events from one pattern, which is `bit` of the row `from`. Returns whether that changed it.
 * `events` is room for each node's falls and rises.
 */
export function narrowByEvents(
  graph: Graph,
  states: Uint8Array,
  from: Row,
  bit: number,
  to: Row,
  events: Int32Array,
): boolean {
  const { type, faninStart, fanin } = graph;
  let changed = 0;
  /** Takes the patterns in which a line may come to a value, and returns those in which it may, after all. */
  const narrow = (before: ValueSets, after: ValueSets, at: number, arrives: number) => {
    if (!((before[at] >>> bit) & 1)) {
      changed |= after[at] & ~arrives;
      after[at] &= arrives;
    }
    return arrives & after[at] & -((before[at ^ 1] >>> bit) & 1);
  };
  for (let node = 0; node < type.length; node++) {
    const end = faninStart[node + 1];
    let falls = faninStart[node] === end ? -1 : 0;
    let rises = falls;
    for (let pin = faninStart[node]; pin < end; pin++) {
      const normal = states[pin] & NORMAL ? -1 : 0;
      falls |= narrow(from.pins, to.pins, 2 * pin, events[2 * fanin[pin]] & normal);
      rises |= narrow(from.pins, to.pins, 2 * pin + 1, events[2 * fanin[pin] + 1] & normal);
    }
    if (isParity(type[node])) falls = rises |= falls;
    const low = 2 * node + inversion(type[node]);
    events[low] = narrow(from.nodes, to.nodes, low, falls);
    events[low ^ 1] = narrow(from.nodes, to.nodes, low ^ 1, rises);
  }
  return (changed & to.valid) !== 0;
}
