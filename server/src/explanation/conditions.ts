/**
 * Mandatory assignments: what every test must do. It sets the line against the fault, and at each gate that all
 * paths pass, a dominator, it holds the inputs that the fault cannot change at their non-controlling value
 * (Kirkland and Mercer, "A Topological Search Algorithm for ATPG", DAC 1987).
 */
import { controllingValue, type Graph } from "../circuit/circuit";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";

export interface Assignment {
  node: number;
  value: number;
}

/** In place of a value: the node differs between the good and the faulty circuit. */
export const CHANGED = 2;

export interface Condition extends Assignment {
  /** The pin at which it is needed, or -1 for the one that activates the fault. */
  pin: number;
}

export function pinsOf({ faninStart }: Graph, node: number): number[] {
  return Array.from({ length: faninStart[node + 1] - faninStart[node] }, (_, at) => faninStart[node] + at);
}

export const loadsOf = ({ fanout, fanoutStart, owner }: Graph, node: number) =>
  fanout.subarray(fanoutStart[node], fanoutStart[node + 1]).map((pin) => owner[pin]);

/** What it takes for a fault to change one of the `targets`, when it can change only the nodes in `live` on the way. */
export function mandatoryConditions(
  graph: Graph,
  fault: number,
  live: ReadonlySet<number>,
  targets: readonly number[],
): Condition[] {
  const { type, fanin } = graph;
  const conditions = [{ node: faultNet(graph, fault), value: 1 - stuckValue(fault), pin: -1 }];
  const faultyPin = faultPin(graph, fault);
  for (const gate of dominators(graph, live, targets)) {
    const controlling = controllingValue(type[gate]);
    if (controlling < 0 || (faultyPin < 0 && gate === faultOrigin(graph, fault))) continue;
    for (const pin of pinsOf(graph, gate)) {
      if (pin !== faultyPin && !live.has(fanin[pin]))
        conditions.push({ node: fanin[pin], value: 1 - controlling, pin });
    }
  }
  return conditions;
}

/** In topological order, a node on the way to the targets is a dominator if no wire leaps over it. */
function dominators(graph: Graph, live: ReadonlySet<number>, targets: readonly number[]): number[] {
  const onTheWay = new Set(targets);
  for (const node of onTheWay)
    for (const pin of pinsOf(graph, node)) if (live.has(graph.fanin[pin])) onTheWay.add(graph.fanin[pin]);
  const firstTarget = targets.reduce((a, b) => Math.min(a, b), Infinity);
  const found: number[] = [];
  let furthest = -1;
  for (const node of Int32Array.from(onTheWay).sort()) {
    if (node > firstTarget) break;
    if (furthest <= node) found.push(node);
    for (const load of loadsOf(graph, node)) if (onTheWay.has(load)) furthest = Math.max(furthest, load);
  }
  return found;
}
