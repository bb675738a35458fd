/**
 * What a log says of each line if any number of lines may be stuck at once (Karkouri and Aboulhamid, "Multiple
 * Stuck-at Fault Diagnosis in Logic Circuits").
 *
 * Stuck lines force others: a gate with an input forced to its controlling value, or with all inputs forced. A gate
 * is *normal* if it is not forced and has a path of such gates to an output. The forced pins of normal gates are the
 * *frontier*. It alone decides how the chip behaves, and all that lies behind it is hidden.
 */
import { controllingValue, inversion, isParity, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultNet, pinFault, stemFault, stuckValue, type FaultList } from "../faults/fault-list";

/** Bits for what a pin of a normal gate may be. */
export const NORMAL = 4;
export const stuckBit = (value: number) => 1 << value;
export const STUCK = stuckBit(0) | stuckBit(1);

export interface Knowledge {
  /** For each pin, what it may be if its gate is normal. 0 if the gate never is. */
  states: Uint8Array;
  /** For each line: it is proved not to be stuck. */
  cleared: Uint8Array;
  /** For each node: it is proved to be normal. */
  isNormal: Uint8Array;
}

/** A line that is proved to be normal is not stuck. */
export function clearNormalLines({ type, owner }: Graph, known: Knowledge): Knowledge {
  const { states, cleared, isNormal } = known;
  isNormal.forEach((is, node) => (cleared[node] |= is));
  states.forEach(
    (state, pin) => (cleared[type.length + pin] |= Number(state === NORMAL) & isNormal[owner[pin]]),
  );
  return known;
}

/** A multiple fault, as faults on the pins of its frontier. */
export type Frontier = number[];

/** Where lines can be stuck. A clock line's faults lie on its stand-in. */
export class Sites {
  /** For each line of the graph, as `stuckBit`s. */
  readonly stuck: Uint8Array;
  /** The same, counting what other lines can force it to. */
  readonly forced: Uint8Array;

  constructor(
    private readonly circuit: Circuit,
    readonly faultList: FaultList,
  ) {
    const { type, faninStart, fanin } = circuit;
    this.stuck = new Uint8Array(type.length + fanin.length);
    for (const fault of faultList.faults) {
      const image = this.imageOf(fault);
      this.stuck[image >> 1] |= stuckBit(stuckValue(image));
    }
    const forced = (this.forced = this.stuck.slice());
    for (let node = 0; node < type.length; node++) {
      const pins = forced.subarray(type.length + faninStart[node], type.length + faninStart[node + 1]);
      pins.forEach((_, at) => (pins[at] |= forced[fanin[faninStart[node] + at]]));
      if (pins.length > 0) forced[node] |= forcible(type[node], pins);
    }
  }

  imageOf(fault: number): number {
    const standIn = this.circuit.standIns.get(fault >> 1);
    return standIn ? stemFault(standIn.node, standIn.isPulse ? 0 : stuckValue(fault)) : fault;
  }
}

/** The values that a gate can be forced to, given those of its pins. */
function forcible(type: Gate, pins: Uint8Array): number {
  const inverts = inversion(type);
  if (isParity(type)) {
    const sum = (a: number, b: number) => (a & 1 ? b : 0) | (a & 2 ? ((b & 1) << 1) | (b >> 1) : 0);
    return pins.reduce(sum, stuckBit(inverts));
  }
  const controlling = Math.max(controllingValue(type), 0);
  return (
    (pins.some((bits) => bits & stuckBit(controlling)) ? stuckBit(controlling ^ inverts) : 0) |
    (pins.every((bits) => bits & stuckBit(1 - controlling)) ? stuckBit(1 ^ controlling ^ inverts) : 0)
  );
}

/** The pins that one fault forces, at gates that it does not force. */
export function frontierOf(graph: Graph, fault: number): Frontier {
  const { type, faninStart, fanout, fanoutStart, owner } = graph;
  const pins = new Map<number, number>();
  const gates = new Set<number>();
  const forceNode = (node: number, value: number) => {
    gates.add(node);
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) pins.set(fanout[at], value);
  };
  if (fault >> 1 < type.length) forceNode(faultNet(graph, fault), stuckValue(fault));
  else pins.set((fault >> 1) - type.length, stuckValue(fault));
  for (const pin of pins.keys()) {
    const gate = owner[pin];
    if (gates.has(gate) || (type[gate] as Gate) === Gate.Output) continue;
    const inputs = new Uint8Array(faninStart[gate + 1] - faninStart[gate]).map((_, at) => {
      const value = pins.get(faninStart[gate] + at);
      return value === undefined ? 0 : stuckBit(value);
    });
    const output = forcible(type[gate], inputs);
    if (output) forceNode(gate, output >> 1);
  }
  return [...pins].flatMap(([pin, value]) => (gates.has(owner[pin]) ? [] : pinFault(graph, pin, value)));
}
