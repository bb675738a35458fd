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
  /** For each node: nothing is left to learn of it here. */
  isSettled: Uint8Array;
}

export class Events {
  /** For each node, the patterns in which it may fall, then those in which it may rise. */
  private readonly events: Int32Array;
  private readonly isOpen: Uint8Array;
  /** The gates with a pin of unknown value, and their drivers. The values of all others tell their events. */
  private readonly listed: Int32Array;
  private changed = 0;

  constructor(
    private readonly graph: Graph,
    private readonly states: Uint8Array,
  ) {
    this.events = new Int32Array(2 * graph.type.length);
    this.isOpen = new Uint8Array(graph.type.length);
    this.listed = new Int32Array(graph.type.length);
  }

  /** Narrows a row by its events from each pattern of another. Returns whether that changed it. */
  narrow(from: Row, to: Row): boolean {
    const listed = this.list(from, to);
    this.changed = 0;
    for (let bit = 0; bit < 32 && (from.valid >>> bit) & 1; bit++) this.sweep(listed, from, bit, to);
    return (this.changed & to.valid) !== 0;
  }

  private list(from: Row, to: Row): Int32Array {
    const { isOpen, listed, states } = this;
    const { type, faninStart, fanin } = this.graph;
    const isRead = new Uint8Array(type.length);
    let first = type.length;
    for (let node = type.length - 1; node >= 0; node--) {
      let unknown = 0;
      for (let pin = faninStart[node]; pin < faninStart[node + 1] && states[pin] !== 0; pin++) {
        unknown |= from.pins[2 * pin] & from.pins[2 * pin + 1] & from.valid;
        unknown |= to.pins[2 * pin] & to.pins[2 * pin + 1] & to.valid;
      }
      isOpen[node] = Number(unknown !== 0);
      for (let pin = faninStart[node]; unknown !== 0 && pin < faninStart[node + 1]; pin++)
        isRead[fanin[pin]] = 1;
      if (isOpen[node] || isRead[node]) listed[--first] = node;
    }
    return listed.subarray(first);
  }

  private sweep(listed: Int32Array, from: Row, bit: number, to: Row): void {
    const { events, isOpen, states } = this;
    const { type, faninStart, fanin } = this.graph;
    for (let at = 0; at < listed.length; at++) {
      const node = listed[at];
      let falls = isOpen[node] - 1;
      let rises = falls;
      for (let pin = faninStart[node]; isOpen[node] && pin < faninStart[node + 1]; pin++) {
        const normal = states[pin] & NORMAL ? -1 : 0;
        falls |= this.arrive(from.pins, bit, to.pins, 2 * pin, events[2 * fanin[pin]] & normal);
        rises |= this.arrive(from.pins, bit, to.pins, 2 * pin + 1, events[2 * fanin[pin] + 1] & normal);
      }
      if (isParity(type[node])) falls = rises |= falls;
      const low = 2 * node + inversion(type[node]);
      events[low] = this.arrive(from.nodes, bit, to.nodes, low, falls);
      events[low ^ 1] = this.arrive(from.nodes, bit, to.nodes, low ^ 1, rises);
    }
  }

  /** A line that did not have a value has it now only by an event. Returns the patterns in which there may be one. */
  private arrive(before: ValueSets, bit: number, after: ValueSets, at: number, event: number): number {
    const kept = after[at] & (event | -((before[at] >>> bit) & 1));
    this.changed |= kept ^ after[at];
    after[at] = kept;
    return event & kept & -((before[at ^ 1] >>> bit) & 1);
  }
}
