/** Exact equivalence classes of stuck-at, negation and gate-replacement faults, as the chip has them. */
import type { Graph } from "../circuit/circuit";
import { NO_CLASS, stemFault, type FaultList } from "../faults/fault-list";
import { stuckLine, type Replacement } from "../faults/replacement";
import { FAULT_FREE, findClasses, splitBy, type RefinementOptions } from "./refinement";
import { faultIn, viewOf, type Viewed } from "./view";

/** A stuck-at fault by its number, or any other as it is in a view of the circuit. */
export type AnyFault = number | ((view: Viewed) => Replacement);

export interface FaultClasses {
  /** Indexes of faults. Classes are in the order of their first members. */
  classes: number[][];
  /** The class that no input detects, if there is one. */
  undetectable?: number;
  /** Classes that may yet be one, and whether they may be undetectable. */
  unresolved: { classes: number[]; mayBeUndetectable: boolean }[];
}

/** `focus` has indexes of faults. `classOf` gives the structural classes, which need no proof. */
export async function faultClasses(
  circuit: Graph,
  classOf: FaultList["classOf"],
  faults: readonly AnyFault[],
  options: RefinementOptions,
): Promise<FaultClasses> {
  const view = viewOf(circuit, "chip");
  const pads = padClasses(circuit, classOf);
  const members: Replacement[] = [];
  const structural = new Map<number, number>();
  const memberOf = faults.map((fault) => {
    if (typeof fault !== "number") return members.push(fault(view)) - 1;
    const faultClass = classOf[fault];
    if (pads.has(faultClass)) return FAULT_FREE - 1 - faultClass;
    const member =
      structural.get(faultClass) ?? members.push(stuckLine(view.graph, faultIn(view, fault))) - 1;
    if (faultClass !== NO_CLASS) structural.set(faultClass, member);
    return member;
  });
  const focus = options.focus && new Set(Array.from(options.focus, (index) => memberOf[index]));
  const { leaders, unresolved } = await findClasses(view.graph, members, { ...options, focus });

  const byLeader = splitBy([...faults.keys()], (index) =>
    memberOf[index] < 0 ? memberOf[index] : leaders[memberOf[index]],
  );
  const classes = [...byLeader.values()];
  const numbers = new Map<number, number>();
  for (const leader of byLeader.keys()) numbers.set(leader, numbers.size);
  return {
    classes,
    undetectable: numbers.get(FAULT_FREE),
    unresolved: unresolved.map((group) => ({
      classes: group.flatMap((leader) => numbers.get(leader) ?? []).sort((a, b) => a - b),
      mayBeUndetectable: group[0] === FAULT_FREE,
    })),
  };
}

/** A stuck pad spoils both the value driven and the value read. That is no one replacement, so it joins no other. */
function padClasses({ readBacks, fanin }: Graph, classOf: Int32Array): Set<number> {
  const classes = Array.from(readBacks ?? [], (pin) =>
    [0, 1].map((stuck) => classOf[stemFault(fanin[pin], stuck)]),
  );
  return new Set(classes.flat().filter((faultClass) => faultClass !== NO_CLASS));
}
