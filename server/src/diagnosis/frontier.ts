/**
 * Frontier-fault diagnosis (Karkouri and Aboulhamid). A forward pass finds what each line may carry with all the
 * faults that are still possible; a backward pass, what it must carry for the outputs to read as they did. A fault
 * whose value the line cannot always have is dropped, and a line that cannot follow its driver is stuck. Every
 * step takes its gate as normal, so it holds even where the gate turns out to be hidden.
 *
 * The paper's bits for "may carry an error" and "must carry one" are here the set of values that the line may
 * have, which also covers unknown values and gates of any width. When the passes tell no more, `events.ts` compares
 * patterns in pairs.
 */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { bitsBelow } from "../formats/patterns";
import { rowsOf } from "../simulation/pattern-set";
import type { Datalog } from "./datalog";
import { Events, type Row } from "./events";
import { clearNormalLines, NORMAL, STUCK, stuckBit, type Knowledge, type Sites } from "./stuck-lines";
import { readings, setSource, type ValueSets } from "./value-sets";

/** One round of event analysis visits about so many pins, or else pairs only patterns of one row. */
const EVENT_EFFORT = 20_000_000;

/** Undefined if no multiple stuck-at fault gives the log. `goOn` is asked before each row of patterns. */
export function diagnoseFrontier(
  graph: Graph,
  sites: Sites,
  log: Datalog,
  goOn: () => boolean,
): Knowledge | undefined {
  const { type, faninStart, fanin, outputs } = graph;
  const passes = new Passes(graph, sites);
  const { states, isNormal } = passes;
  const rows = Array.from({ length: rowsOf(log.stimulus.count) }, (_, row) => observedRow(graph, log, row));
  const events = new Events(graph, states);
  const reach = Math.min(rows.length, Math.ceil(EVENT_EFFORT / (log.stimulus.count * fanin.length)));
  const isRefuted = () => outputs.some((node) => states[faninStart[node]] === 0);
  const settle = () => {
    for (let at = 0, idle = 0; idle < rows.length && goOn() && !isRefuted(); at = (at + 1) % rows.length)
      idle = passes.analyse(rows[at]) ? 0 : idle + 1;
  };

  settle();
  for (let before = -1; passes.facts > before && !isRefuted();) {
    before = passes.facts;
    rows.forEach((row, at) => {
      for (let step = 0; step < reach && goOn(); step++) {
        if (events.narrow(rows[(at + step) % rows.length], row)) passes.analyse(row);
      }
    });
    settle();
  }
  const cleared = new Uint8Array(type.length + fanin.length);
  return isRefuted() ? undefined : clearNormalLines(graph, { states, cleared, isNormal });
}

/** Only the sources and the outputs are known at first. */
function observedRow({ type, faninStart, fanin, outputs }: Graph, log: Datalog, row: number): Row {
  const nodes = new Int32Array(2 * type.length).fill(-1);
  type.forEach((gate: Gate, node) => {
    if (faninStart[node] === faninStart[node + 1]) setSource(log, gate, node, row, nodes);
  });
  outputs.forEach((node, column) => {
    for (let value = 0; value < 2; value++) nodes[2 * node + value] = ~readings(log, column, row, 1 - value);
  });
  return {
    nodes,
    pins: new Int32Array(2 * fanin.length).fill(-1),
    valid: bitsBelow(log.stimulus.count, row),
    isSettled: new Uint8Array(type.length),
  };
}

class Passes {
  readonly states: Uint8Array;
  readonly isNormal: Uint8Array;
  /** How often those two have been sharpened. */
  facts = 0;
  private row!: Row;
  /** What each pin may be if it is normal. */
  private readonly follows: ValueSets;
  private readonly sides = new Int32Array(4);
  private hasNarrowed = false;

  constructor(
    private readonly graph: Graph,
    sites: Sites,
  ) {
    this.states = sites.forced.slice(graph.type.length).map((stuck) => stuck | NORMAL);
    graph.owner.forEach((gate, pin) => {
      const type: Gate = graph.type[gate];
      if (type === Gate.Output) return;
      // A pin that decides its gate is on no frontier: the gate is then forced too.
      if (graph.faninStart[gate + 1] - graph.faninStart[gate] === 1) this.states[pin] = NORMAL;
      else if (controllingValue(type) >= 0) this.states[pin] &= ~stuckBit(controllingValue(type));
    });
    this.isNormal = graph.type.map((type: Gate) => Number(type === Gate.Output));
    this.follows = new Int32Array(2 * graph.fanin.length);
  }

  /** Repeats both passes on one row until they tell no more. Returns whether they told anything of the faults. */
  analyse(row: Row): boolean {
    const before = this.facts;
    this.row = row;
    do {
      this.forward();
      this.hasNarrowed = false;
      this.backward();
    } while (this.hasNarrowed);
    this.markSettled();
    return this.facts > before;
  }

  /** Most of a large circuit is soon known to be normal from the inputs on, and needs no more passes. */
  private markSettled(): void {
    const { nodes, valid, isSettled } = this.row;
    const { type, faninStart, fanin } = this.graph;
    for (let node = 0; node < type.length; node++) {
      if (isSettled[node] || !this.isNormal[node] || ~(nodes[2 * node] ^ nodes[2 * node + 1]) & valid)
        continue;
      let pin = faninStart[node];
      while (pin < faninStart[node + 1] && this.states[pin] === NORMAL && isSettled[fanin[pin]]) pin++;
      isSettled[node] = Number(pin === faninStart[node + 1]);
    }
  }

  private forward(): void {
    const { states, follows, sides } = this;
    const { nodes, pins, valid, isSettled } = this.row;
    const { type, faninStart, fanin } = this.graph;
    for (let node = 0; node < type.length; node++) {
      if (isSettled[node] || faninStart[node] === faninStart[node + 1]) continue;
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        const driver = 2 * fanin[pin];
        if (~((nodes[driver] & pins[2 * pin]) | (nodes[driver + 1] & pins[2 * pin + 1])) & valid)
          this.drop(pin, NORMAL);
        for (let value = 0, at = 2 * pin; value < 2; value++, at++) {
          follows[at] = states[pin] & NORMAL ? nodes[driver + value] & pins[at] : 0;
          if (!(states[pin] & stuckBit(value))) pins[at] = follows[at];
        }
      }
      this.combine(node, -1);
      const forced = 2 * node + (Math.max(controllingValue(type[node]), 0) ^ inversion(type[node]));
      const from = (type[node] as Gate) === Gate.Output ? 0 : 2;
      nodes[forced] &= sides[from];
      nodes[forced ^ 1] &= sides[from + 1];
    }
  }

  private backward(): void {
    const { nodes } = this.row;
    const { type, faninStart } = this.graph;
    for (let node = type.length - 1; node >= 0; node--) {
      if (this.row.isSettled[node]) continue;
      const isOutput = (type[node] as Gate) === Gate.Output;
      if (!isOutput) this.joinBranches(node);
      const [first, end] = [faninStart[node], faninStart[node + 1]];
      if (~(nodes[2 * node] | nodes[2 * node + 1]) & this.row.valid) {
        for (let pin = first; pin < end; pin++) this.drop(pin, NORMAL | STUCK);
        continue;
      }
      for (let pin = first; pin < end; pin++) this.imply(node, pin);
    }
  }

  /** A normal stem has the value of one of its branches, and of each that is proved to be normal. */
  private joinBranches(node: number): void {
    const { states, isNormal } = this;
    const { nodes, pins } = this.row;
    const { fanout, fanoutStart, owner } = this.graph;
    let [some0, some1, all0, all1] = [0, 0, -1, -1];
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) {
      const pin = fanout[at];
      if (!(states[pin] & NORMAL)) continue;
      some0 |= pins[2 * pin];
      some1 |= pins[2 * pin + 1];
      if (states[pin] !== NORMAL || !isNormal[owner[pin]]) continue;
      all0 &= pins[2 * pin];
      all1 &= pins[2 * pin + 1];
      this.facts += 1 - isNormal[node];
      isNormal[node] = 1;
    }
    this.narrow(nodes, 2 * node, some0 & all0);
    this.narrow(nodes, 2 * node + 1, some1 & all1);
  }

  /** Leaves a pin the values that go with the gate's output and its other pins. */
  private imply(node: number, pin: number): void {
    const { sides } = this;
    const { nodes, pins } = this.row;
    const type: Gate = this.graph.type[node];
    const controlling = Math.max(controllingValue(type), 0);
    const forced = 2 * node + (controlling ^ inversion(type));
    this.combine(node, pin);
    for (let passes = 0; passes < 2; passes++) {
      // With this value on the pin, the outputs that go with each of the two outcomes of the others.
      const first = nodes[isParity(type) ? forced ^ passes : forced];
      const second = nodes[isParity(type) ? forced ^ passes ^ 1 : forced ^ passes];
      const value = controlling ^ passes;
      this.narrow(pins, 2 * pin + value, (first & sides[0]) | (second & sides[1]));
      const allowsStuck = type === Gate.Output ? -1 : (first & sides[2]) | (second & sides[3]);
      if (~(pins[2 * pin + value] & allowsStuck) & this.row.valid) this.drop(pin, stuckBit(value));
    }
  }

  /**
   * Leaves in `sides` the patterns in which a gate's pins, but for one, may hold its controlling value, and those in
   * which they may not; for a parity gate, may be even and odd. Then the same two with at least one pin normal, as a
   * normal gate must have.
   */
  private combine(node: number, but: number): void {
    const { follows, sides } = this;
    const { pins } = this.row;
    const { type, faninStart } = this.graph;
    const controlling = Math.max(controllingValue(type[node]), 0);
    const parity = isParity(type[node]);
    let first = parity ? -1 : 0;
    let second = ~first;
    let normalFirst = 0;
    let normalSecond = 0;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      if (pin === but) continue;
      const at = 2 * pin + controlling;
      if (parity) {
        const even =
          (normalFirst & pins[at]) |
          (normalSecond & pins[at + 1]) |
          (first & follows[at]) |
          (second & follows[at + 1]);
        normalSecond =
          (normalFirst & pins[at + 1]) |
          (normalSecond & pins[at]) |
          (first & follows[at + 1]) |
          (second & follows[at]);
        normalFirst = even;
        const anyEven = (first & pins[at]) | (second & pins[at + 1]);
        second = (first & pins[at + 1]) | (second & pins[at]);
        first = anyEven;
      } else {
        normalFirst = first |= pins[at];
        normalSecond = (normalSecond & pins[at ^ 1]) | (second & follows[at ^ 1]);
        second &= pins[at ^ 1];
      }
    }
    sides[0] = first;
    sides[1] = second;
    sides[2] = normalFirst;
    sides[3] = normalSecond;
  }

  private narrow(sets: ValueSets, at: number, to: number): void {
    if (sets[at] & ~to & this.row.valid) this.hasNarrowed = true;
    sets[at] &= to;
  }

  private drop(pin: number, bits: number): void {
    if (!(this.states[pin] & bits)) return;
    this.states[pin] &= ~bits;
    this.facts++;
    this.hasNarrowed = true;
  }
}
