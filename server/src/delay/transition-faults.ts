/**
 * Transition faults (Waicukauski et al., "Transition Fault Simulation", IEEE Design & Test, 1987). A line that is
 * slow to rise is stuck at 0 in the second cycle, provided that it was 0 in the first. So the faults keep the numbers
 * of `fault-list.ts`, with 0 for slow-to-rise and 1 for slow-to-fall, and the engines get each net's first-cycle
 * node as `Graph.launch`.
 */
import { isSink, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { linkFanout } from "../circuit/levelize";
import {
  equivalentSuccessor,
  faultNet,
  faultPin,
  NO_CLASS,
  stuckValue,
  type FaultList,
} from "../faults/fault-list";
import { twoFrames } from "./two-frames";

export type Transition = "slow-to-rise" | "slow-to-fall";

/** By the value that the line is late to leave. */
export const TRANSITIONS = ["slow-to-rise", "slow-to-fall"] as const satisfies Transition[];

/**
 * The stuck-at list's sites, less the clock lines, which make the cycles and so have no transition between them.
 * Faults are equivalent only along a wire, a buffer or an inverter: a wider gate's output can switch without
 * any one input.
 */
export function listTransitionFaults(circuit: Circuit, { faults: sites }: FaultList): FaultList {
  const { faninStart, owner, standIns, clocks } = circuit;
  const isClock = (fault: number) =>
    standIns.get(fault >> 1)?.isPulse ?? clocks.includes(faultNet(circuit, fault));
  const faults = sites.filter((fault) => !isClock(fault));
  const successor = (fault: number) => {
    const pin = faultPin(circuit, fault);
    const isWide = pin >= 0 && faninStart[owner[pin] + 1] - faninStart[owner[pin]] > 1;
    return isWide ? -1 : equivalentSuccessor(circuit, fault);
  };

  // Each site comes before those that it drives, so a backward pass meets the end of a chain first.
  const classOf = new Int32Array(2 * (circuit.type.length + owner.length)).fill(NO_CLASS);
  const found: number[] = [];
  for (const fault of faults.toReversed()) {
    let end = fault;
    while (classOf[end] === NO_CLASS && successor(end) >= 0) end = successor(end);
    classOf[fault] = classOf[end] === NO_CLASS ? found.push(fault) - 1 : classOf[end];
  }
  for (const fault of faults) classOf[fault] = found.length - 1 - classOf[fault];
  const representatives = Int32Array.from(found.reverse());
  const targets = representatives.map((fault) => {
    const standIn = standIns.get(fault >> 1);
    return standIn ? 2 * standIn.node + stuckValue(fault) : fault;
  });
  return { faults, classOf, representatives, targets };
}

export interface TransitionGraph {
  graph: Graph;
  /** What faults of the circuit are in that graph. */
  imagesOf: (faults: Int32Array) => Int32Array;
}

/**
 * The two frames as the tester sees them, and no more: that a fault has no test says nothing of what the chip
 * needs, so there is no second view to prove anything in.
 */
export function transitionGraph(circuit: Circuit): TransitionGraph {
  const { graph: frames, first, second, secondLine } = twoFrames(circuit);
  const { type, fanin, faninStart } = frames;
  const launch = new Int32Array(type.length);
  circuit.type.forEach((gate: Gate, node) => {
    launch[second[node]] = first[node];
    // The kernel implies only through logic that reaches an output. No fault reaches these, so none is seen there.
    if (isSink(gate)) type[first[node]] = gate === Gate.Output ? Gate.Output : Gate.Buf;
    if (gate === Gate.Hidden) type[second[node]] = Gate.Buf;
  });
  for (let flop = circuit.primaryInputs; flop < circuit.inputCount; flop++) {
    const pin = faninStart[second[flop]];
    fanin[pin] = fanin[faninStart[fanin[pin]]];
  }
  const graph = { ...frames, fanoutStart: new Int32Array(type.length + 1), readBacks: undefined, launch };
  linkFanout(graph);
  return {
    graph,
    imagesOf: (faults) => faults.map((fault) => 2 * secondLine(fault >> 1) + stuckValue(fault)),
  };
}
