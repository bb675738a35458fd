/**
 * Rules out most multiple stuck-at faults by simulation alone, given that a chip passes its tests (Karkouri and
 * Aboulhamid's frontier faults, with good responses).
 *
 * Push the constants of any multiple fault forward, and drop what no output can see. What is left is on pins: the
 * non-controlling value on an AND or OR, either value on an XOR or an output, never all pins of a gate, and each with a
 * fault-free path to an output.
 */
import { controllingValue, inversion, isParity, reaching, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultPin, pinFault, stemFault } from "../faults/fault-list";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import { FrontierDeduction } from "./frontier-deduction";
import { type Tests } from "./test-responses";

/** Rivals are sought this many gates ahead, so that a long chain does not have them by the square. */
const RIVAL_STEPS = 64;

/** Whether a constant on a pin stops there, unless the gate's other pins are constant too. */
function stopsAt({ type, faninStart, owner }: Graph, pin: number, value: number): boolean {
  const node = owner[pin];
  const gate: Gate = type[node];
  return (
    gate === Gate.Output || (faninStart[node + 1] - faninStart[node] > 1 && value !== controllingValue(gate))
  );
}

/** The values that a constant on a pin may give the gate's output. */
function pushed({ type, owner }: Graph, pin: number, value: number): number[] {
  return isParity(type[owner[pin]]) ? [0, 1] : [value ^ inversion(type[owner[pin]])];
}

/** The frontier faults that some combination of these faults may come to. */
export function frontierOf(graph: Graph, faults: Int32Array): number[] {
  const { fanin, owner } = graph;
  const observed = reaching(graph, Gate.Output);
  const canBe = new Uint8Array(2 * (graph.type.length + fanin.length));
  for (const fault of faults) canBe[fault] = 1;
  const frontier: number[] = [];
  for (let pin = 0; pin < fanin.length; pin++) {
    for (let value = 0; value < 2 && observed[owner[pin]]; value++) {
      if (!canBe[pinFault(graph, pin, value)] && !canBe[stemFault(fanin[pin], value)]) continue;
      if (stopsAt(graph, pin, value)) frontier.push(pinFault(graph, pin, value));
      for (const output of pushed(graph, pin, value)) canBe[stemFault(owner[pin], output)] = 1;
    }
  }
  return frontier;
}

/** For each node that an output can see, the nearest one on all its paths to outputs; the count of nodes if none. */
function dominatorsOf(graph: Graph, observed: Uint8Array): Int32Array {
  const { type, fanoutStart, fanout, owner } = graph;
  const dominators = new Int32Array(type.length).fill(type.length);
  for (let node = type.length - 1; node >= 0; node--) {
    let common = -1;
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) {
      let load = owner[fanout[at]];
      if (!observed[load]) continue;
      if (common < 0) common = load;
      while (common !== load) {
        if (common < load) common = dominators[common];
        else load = dominators[load];
      }
    }
    if (common >= 0) dominators[node] = common;
  }
  return dominators;
}

/**
 * For each frontier fault, others that are never there with it: on its own pin, on the only other pin of its gate, and
 * on a pin that all paths from one of the two must pass.
 */
export function rivalsAmong(graph: Graph, frontier: readonly number[]): Map<number, number[]> {
  const { type, faninStart, fanoutStart, fanout, owner } = graph;
  const dominators = dominatorsOf(graph, reaching(graph, Gate.Output));
  const rivals = new Map(frontier.map((fault) => [fault, new Array<number>()]));
  for (const fault of frontier) {
    const own = faultPin(graph, fault);
    const gate = owner[own];
    const pins =
      faninStart[gate + 1] - faninStart[gate] === 2 && own > faninStart[gate] ? [own, own - 1] : [own];
    for (
      let node = gate, steps = 0;
      node < type.length && steps < RIVAL_STEPS;
      node = dominators[node], steps++
    )
      if (fanoutStart[node + 1] - fanoutStart[node] === 1) pins.push(fanout[fanoutStart[node]]);
    for (const other of pins.flatMap((pin) => [pinFault(graph, pin, 0), pinFault(graph, pin, 1)])) {
      if (other === fault || !rivals.has(other)) continue;
      rivals.get(fault)!.push(other);
      rivals.get(other)!.push(fault);
    }
  }
  return rivals;
}

/** Those of the faults that can help to bring about one of the frontier faults. */
export function causesOf(graph: Graph, frontier: readonly number[], faults: Int32Array): Int32Array {
  const { fanin, owner } = graph;
  const helps = new Uint8Array(2 * (graph.type.length + fanin.length));
  for (const fault of frontier) helps[fault] = 1;
  for (let pin = fanin.length - 1; pin >= 0; pin--) {
    for (let value = 0; value < 2; value++) {
      const fault = pinFault(graph, pin, value);
      if (pushed(graph, pin, value).some((output) => helps[stemFault(owner[pin], output)])) helps[fault] = 1;
      helps[stemFault(fanin[pin], value)] |= helps[fault];
    }
  }
  return faults.filter((fault) => helps[fault]);
}

/** Those of the frontier faults that a chip which passes may still have. */
export function filterFrontier(
  graph: Graph,
  frontier: readonly number[],
  tests: Tests,
  limits?: { cancellation?: Cancellation; deadline?: Deadline },
): number[] {
  return new FrontierDeduction(graph, frontier, tests).filter(limits);
}

/** Some of the faults that together do just what one fault does, if its fan-out-free region has any. */
export function standFor(graph: Graph, fault: number, faults: ReadonlySet<number>): number[] | undefined {
  const { type, faninStart, fanin, fanoutStart } = graph;
  if (faults.has(fault)) return [fault];
  const pin = faultPin(graph, fault);
  if (pin >= 0) {
    const isSole = fanoutStart[fanin[pin] + 1] - fanoutStart[fanin[pin]] === 1;
    return isSole ? standFor(graph, stemFault(fanin[pin], fault & 1), faults) : undefined;
  }
  const node = fault >> 1;
  const value = (fault & 1) ^ inversion(type[node]);
  const parts: (number[] | undefined)[] = [];
  for (let each = faninStart[node]; each < faninStart[node + 1]; each++) {
    const isEven = isParity(type[node]) && parts.length > 0;
    parts.push(standFor(graph, pinFault(graph, each, isEven ? 0 : value), faults));
    if (value === controllingValue(type[node]) && parts.at(-1)) return parts.at(-1);
  }
  return parts.length > 0 && parts.every(Boolean) ? (parts as number[][]).flat() : undefined;
}
