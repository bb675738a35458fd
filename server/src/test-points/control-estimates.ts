/**
 * Which control points are worth a simulation. A fault needs a value on its line, and on the side inputs along its
 * most observable path. Tracing the rare ones back finds the nets whose bias holds it up, and COP says by how much.
 */
import { controllingValue, inversion, isParity, isSink, type Graph } from "../circuit/circuit";
import type { Gate } from "../circuit/gate";
import { faultNet, faultPin, stuckValue } from "../faults/fault-list";
import { detectionProbability, type Cop } from "../testability/cop";

/** A control point gives its value half of the time, so it does little for one that is commoner than this. */
const RARE = 0.3;
const MOST_TRACED = 400;
/** Detections in a set of patterns: what a missed fault is taken to have at best, and what makes it safe. */
const [MISSED, SAFE] = [0.3, 5];
/** COP gives 0 for a value that unknown nets rule out. */
const LEAST_CHANCE = 1e-30;

/** By `2 * node + value`, the promise of forcing that value: about 1 for each fault that it should make safe. */
export function estimateControls(
  graph: Graph,
  chances: Cop,
  faults: Int32Array,
  patterns: number,
): Map<number, number> {
  const promise = new Map<number, number>();
  for (const fault of faults) {
    const now = Math.min(patterns * detectionProbability(graph, chances, fault), MISSED);
    const needed = Math.log(SAFE / Math.max(now, LEAST_CHANCE));
    for (const [literal, boost] of boostsFor(graph, chances, fault)) {
      const progress = Math.min(1, Math.log(boost) / needed);
      promise.set(literal, (promise.get(literal) ?? 0) + progress ** 2);
    }
  }
  return promise;
}

/** The factors by which control points would raise the chance of detection. */
function boostsFor(graph: Graph, chances: Cop, fault: number): Map<number, number> {
  const { type, faninStart, fanin } = graph;
  const chanceOf = (literal: number) => Math.max(chances.controllability[literal], LEAST_CHANCE);
  const boosts = new Map<number, number>();
  const activation = 2 * faultNet(graph, fault) + 1 - stuckValue(fault);
  /** Each with the share that it has in the chance of what it is needed for. */
  const queue = [activation, ...sideValues(graph, chances, fault)].map((literal) => ({ literal, share: 1 }));
  for (const { literal, share } of queue) {
    const boost = (share * 0.5) / chanceOf(literal);
    if (boosts.size >= MOST_TRACED) break;
    if (boost < 0.5 / RARE || boosts.has(literal)) continue;
    boosts.set(literal, boost);
    const node = literal >> 1;
    const gate: Gate = type[node];
    const value = (literal & 1) ^ inversion(gate);
    const inputs = Array.from(
      fanin.subarray(faninStart[node], faninStart[node + 1]),
      (net) => 2 * net + value,
    );
    if (isParity(gate) && inputs.length > 1) continue;
    const anyWillDo = value === controllingValue(gate);
    for (const input of inputs)
      queue.push({
        literal: input,
        share: anyWillDo ? (share * chanceOf(input)) / chanceOf(literal) : share,
      });
  }
  // A control point comes after the stem, so it does nothing to activate the stem's own fault.
  if (faultPin(graph, fault) < 0) boosts.delete(activation);
  return boosts;
}

function sideValues(graph: Graph, { observability }: Cop, fault: number): number[] {
  const { type, faninStart, fanin, fanoutStart, fanout, owner } = graph;
  const bestLoad = (node: number) => {
    let best = -1;
    for (const pin of fanout.subarray(fanoutStart[node], fanoutStart[node + 1]))
      if (best < 0 || observability[type.length + pin] > observability[type.length + best]) best = pin;
    return best;
  };
  const values: number[] = [];
  let pin = faultPin(graph, fault) < 0 ? bestLoad(fault >> 1) : faultPin(graph, fault);
  for (; pin >= 0 && !isSink(type[owner[pin]]); pin = bestLoad(owner[pin])) {
    const controlling = controllingValue(type[owner[pin]]);
    for (let side = faninStart[owner[pin]]; controlling >= 0 && side < faninStart[owner[pin] + 1]; side++)
      if (side !== pin) values.push(2 * fanin[side] + 1 - controlling);
  }
  return values;
}
