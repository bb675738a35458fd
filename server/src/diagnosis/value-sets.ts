/** The values that each node may have in each pattern of a log, 32 patterns to a word. */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultPin, stuckValue } from "../faults/fault-list";
import { bitsBelow } from "../formats/patterns";
import { lowestBit, rowsOf } from "../simulation/pattern-set";
import type { Datalog } from "./datalog";
import type { Frontier } from "./stuck-lines";

/** A set is two words: at `2 * n` the patterns in which node or pin `n` may be 0, and next those in which it may be 1. */
export type ValueSets = Int32Array;

/** What a source may be in one row of patterns. */
export function setSource(
  { stimulus }: Datalog,
  type: Gate,
  node: number,
  row: number,
  sets: ValueSets,
): void {
  const at = row * stimulus.width + node;
  const ones = type === Gate.Input ? stimulus.ones[at] : type === Gate.One ? -1 : 0;
  const unknown = type === Gate.Input ? (stimulus.unknown?.[at] ?? 0) : type === Gate.Unknown ? -1 : 0;
  sets[2 * node] = ~ones | unknown;
  sets[2 * node + 1] = ones | unknown;
}

/** The patterns of a row in which the tester read a value at an output. */
export function readings(
  { stimulus, good, fails }: Datalog,
  column: number,
  row: number,
  value: number,
): number {
  const at = row * good.width + column;
  const measured = bitsBelow(stimulus.count, row) & ~(stimulus.masked?.ones[at] ?? 0);
  return measured & (good.ones[at] ^ fails.ones[at] ^ (value - 1));
}

/** Sets what a gate may put out, given what its pins may be. */
function evaluate({ type, faninStart }: Graph, node: number, pins: ValueSets, nodes: ValueSets): void {
  const end = faninStart[node + 1];
  const controlling = Math.max(controllingValue(type[node]), 0);
  let [some, all] = [0, -1];
  if (isParity(type[node])) {
    [some, all] = [-1, 0];
    for (let pin = faninStart[node]; pin < end; pin++) {
      const even = (some & pins[2 * pin]) | (all & pins[2 * pin + 1]);
      all = (some & pins[2 * pin + 1]) | (all & pins[2 * pin]);
      some = even;
    }
  } else {
    for (let pin = faninStart[node]; pin < end; pin++) {
      some |= pins[2 * pin + controlling];
      all &= pins[2 * pin + 1 - controlling];
    }
  }
  const forced = controlling ^ inversion(type[node]);
  nodes[2 * node + forced] = some;
  nodes[2 * node + 1 - forced] = all;
}

/** A pattern in which a chip with this fault could not have given the log, or -1. An X matches either reading. */
export function firstMisfit(graph: Graph, log: Datalog, frontier: Frontier): number {
  const { type, faninStart, fanin, outputs } = graph;
  const stuck = new Int8Array(fanin.length).fill(-1);
  for (const fault of frontier) stuck[faultPin(graph, fault)] = stuckValue(fault);
  const nodes = new Int32Array(2 * type.length);
  const pins = new Int32Array(2 * fanin.length);
  for (let row = 0; row < rowsOf(log.stimulus.count); row++) {
    for (let node = 0; node < type.length; node++) {
      for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
        pins[2 * pin] = stuck[pin] < 0 ? nodes[2 * fanin[pin]] : stuck[pin] - 1;
        pins[2 * pin + 1] = stuck[pin] < 0 ? nodes[2 * fanin[pin] + 1] : -stuck[pin];
      }
      if (faninStart[node] === faninStart[node + 1]) setSource(log, type[node], node, row, nodes);
      else evaluate(graph, node, pins, nodes);
    }
    let wrong = 0;
    outputs.forEach((node, column) => {
      for (let value = 0; value < 2; value++)
        wrong |= readings(log, column, row, value) & ~nodes[2 * node + value];
    });
    if (wrong !== 0) return 32 * row + lowestBit(wrong);
  }
  return -1;
}
