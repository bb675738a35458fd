/** A machine, with how it is reset and what else a proof about it must allow for. */
import { isSink, type Circuit, type StateElement } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { Machine } from "../sequential/machine";

export interface Reset {
  /** For each bit of state 0, 1 or X, when the power comes on. */
  powerUp: Uint8Array;
  /** How many cycles of reset follow, and each input that they hold, as `2 * input + value`. Later ones win. */
  cycles: number;
  held: number[];
  /** Of those, the reset inputs themselves. */
  active: number[];
}

export interface Setup {
  machine: Machine;
  reset: Reset;
  /** The inputs that are clocks. A test keeps them at rest, and a proof does not count on that. */
  clocks: number[];
  /** The sinks beside the outputs that matter to the chip: pins of black boxes, latches, clocks and cut loops. */
  hidden: number[];
  /**
   * For each bit of state, `2 * clock + isFalling`, or a negative number if it has no clock. A gate that mixes clocks
   * counts as another, with a number past the inputs.
   */
  domains: number[];
  /** For each bit of state, the node whose value it keeps if its clock does not come. */
  kept: number[];
  /** Whether a set or a reset may come and go between two pulses. */
  isAsynchronous: boolean;
  /** The bits that a proof takes to have any value, since a latch can change between clocks. */
  latches: number[];
}

export function setupOf(circuit: Circuit, machine: Machine, elements: StateElement[], reset: Reset): Setup {
  const { type, faninStart, fanin, names, clocks } = circuit;
  const isClocked = new Uint8Array(type.length);
  for (const clock of clocks) isClocked[clock] = 1;
  for (let node = 0; node < type.length; node++)
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++)
      isClocked[node] |= isClocked[fanin[pin]];

  const flops = elements.filter(({ isLatch }) => !isLatch);
  const followed = new Set([...machine.outputs, ...flops.map(({ next }) => next)]);
  const flopNames = new Set(flops.map(({ name }) => name));
  // A flop's other hidden pins stand for what it holds, which is followed here. Its clock pin still counts.
  const isOwn = (node: number) =>
    (type[node] as Gate) === Gate.Hidden && flopNames.has(names[node]) && !isClocked[node];
  return {
    machine,
    reset,
    clocks,
    hidden: Array.from(type.keys()).filter(
      (node) => isSink(type[node]) && !followed.has(node) && !isOwn(node),
    ),
    domains: elements.map(
      ({ clock, mixedClock, isFalling }) =>
        2 * (mixedClock === undefined ? clock : machine.inputs.length + mixedClock) + Number(isFalling),
    ),
    kept: elements.map(({ value }) => value),
    isAsynchronous: flops.some(({ asynchronous }) => asynchronous.length > 0),
    latches: elements.flatMap(({ isLatch }, bit) => (isLatch ? bit : [])),
  };
}

/** The sources that are neither inputs nor state. */
export function unknownsOf({ graph: { type }, inputs, state }: Machine): number[] {
  const known = new Set([...inputs, ...state]);
  return Array.from(type.keys()).filter(
    (node) => [Gate.Input, Gate.Unknown].includes(type[node]) && !known.has(node),
  );
}

export const clockDomains = (domains: readonly number[]) => new Set(domains.filter((domain) => domain >= 0));

/** Marks the nodes that the given ones can change, in any number of cycles. */
export function spread({ graph, state, next }: Machine, from: readonly number[]): Uint8Array {
  const { fanout, fanoutStart, owner } = graph;
  const shownBy = new Map<number, number[]>();
  next.forEach((node, bit) => shownBy.set(node, [...(shownBy.get(node) ?? []), state[bit]]));
  const marked = new Uint8Array(graph.type.length);
  const stack = [...from];
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (marked[node]) continue;
    marked[node] = 1;
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) stack.push(owner[fanout[at]]);
    stack.push(...(shownBy.get(node) ?? []));
  }
  return marked;
}
