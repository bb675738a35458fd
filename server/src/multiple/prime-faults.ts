/**
 * Prime faults (Cha, "Multiple Fault Diagnosis in Combinational Networks", 1974, chapter 3). A stuck stem is all its
 * branches stuck, and a gate's output stuck at the value that no input forces is all its inputs stuck. The faults that
 * are neither are prime, and every multiple fault equals a set of them.
 *
 * A fault is cleared if some test detects it whichever of the faults not yet cleared are there too. It is then in no
 * multiple fault that the tests miss. Cha lists the sets that mask it; here the lines that they could change are X.
 */
import { controllingValue, inversion, isParity, type Graph } from "../circuit/circuit";
import { NO_CLASS, pinFault, stemFault, type FaultList } from "../faults/fault-list";
import { linesAhead, tupleOf, type Tuple } from "./tuple";
import type { TupleSimulator } from "./tuple-simulator";

/** Faults go by their targets in the list. */
export class PrimeFaults {
  /** For each fault that is not prime, others that equal it together. */
  private readonly parts = new Map<number, number[]>();

  constructor(graph: Graph, { classOf, targets, representatives }: FaultList) {
    const { type, faninStart, fanoutStart, fanout } = graph;
    // A clock line's faults are simulated elsewhere, so its gates say nothing of them.
    const isPlain = (fault: number) =>
      classOf[fault] !== NO_CLASS && targets[classOf[fault]] === representatives[classOf[fault]];
    const offer = (fault: number, parts: number[]) => {
      if (parts.length < 2 || !isPlain(fault) || !parts.every(isPlain)) return;
      const targetsOfParts = parts.map((part) => targets[classOf[part]]);
      this.parts.set(targets[classOf[fault]], targetsOfParts);
    };
    for (let node = 0; node < type.length; node++) {
      const pins = Array.from(
        { length: faninStart[node + 1] - faninStart[node] },
        (_, at) => faninStart[node] + at,
      );
      const branches = [...fanout.subarray(fanoutStart[node], fanoutStart[node + 1])];
      const controlling = controllingValue(type[node]);
      for (const stuck of [0, 1]) {
        const inner = stuck ^ inversion(type[node]);
        const atPin = (pin: number, at: number) =>
          pinFault(graph, pin, controlling < 0 && at > 0 ? 0 : inner);
        if (isParity(type[node]) || controlling === 1 - inner) offer(stemFault(node, stuck), pins.map(atPin));
        const atBranch = (pin: number) => pinFault(graph, pin, stuck);
        offer(stemFault(node, stuck), branches.map(atBranch));
      }
    }
  }

  isPrime(fault: number): boolean {
    return !this.parts.has(fault);
  }

  /** The same for two tuples only if they are one fault under two names. */
  keyOf(tuple: Tuple): string {
    const faults = new Set(tuple);
    for (const fault of faults) for (const part of this.parts.get(fault) ?? []) faults.add(part);
    return tupleOf([...faults].filter((fault) => this.isPrime(fault))).join();
  }
}

/** The faults that are not cleared, in order. With none, the tests detect every combination. */
export function unclearedFaults(
  simulator: TupleSimulator,
  faults: readonly number[],
  step: (cleared: number) => boolean,
): number[] {
  let left = faults;
  for (let before = Infinity; left.length < before && !step(faults.length - left.length);) {
    before = left.length;
    simulator.suspect(left);
    // What lies ahead of a fault would hide it, and the combination is then one without it.
    left = left.filter((fault) => !simulator.detects([fault], linesAhead(simulator.graph, fault)));
  }
  simulator.suspect([]);
  return [...left];
}
