/** The points that could come next, each tried by simulation on some hard faults. */
import { isSink } from "../circuit/circuit";
import { faultOrigin } from "../faults/fault-list";
import { cop } from "../testability/cop";
import { estimateControls } from "./control-estimates";
import { instrument, type Point, type PointAt } from "./points";
import type { Trials } from "./trials";

export interface Candidate<Site extends Point> {
  point: Site;
  /** Each fault that it gets detected, with the number of patterns that do so. */
  detections: Map<number, number>;
}

export interface Question<Site extends Point> {
  /** The points so far. */
  points: readonly Site[];
  faults: Int32Array;
  sample: number;
  pointAt: PointAt<Site>;
}

export function observeCandidates<Site extends Point>(
  trials: Trials,
  { points, faults, sample, pointAt }: Question<Site>,
): Candidate<Site>[] {
  const { type, fanoutStart, fanout, owner } = trials.design;
  const cone = new Set(Array.from(faults, (fault) => faultOrigin(trials.design, fault)));
  for (const node of cone)
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) cone.add(owner[fanout[at]]);
  // The fault on a pin that only a black box or an unscanned flop reads cannot be seen from anywhere.
  const nodes = [...cone].filter((node) => !isSink(type[node]));
  const visible = faults.filter((fault) => !isSink(type[faultOrigin(trials.design, fault)]));
  const found = new Map<Site, Map<number, number>>();
  trials.reach(points, visible, sample, nodes).forEach((counts, at) => {
    for (const [node, count] of counts) {
      const point = pointAt(node, "observe");
      if (!point) continue;
      const detections = found.get(point) ?? new Map<number, number>();
      found.set(point, detections.set(visible[at], Math.max(count, detections.get(visible[at]) ?? 0)));
    }
  });
  return Array.from(found, ([point, detections]) => ({ point, detections }));
}

/** The most promising first. */
export function controlCandidates<Site extends Point>(
  trials: Trials,
  { points, faults, sample, pointAt }: Question<Site>,
  most: number,
): Candidate<Site>[] {
  const instrumented = instrument(trials.design, points);
  const { graph, original, faultOf } = instrumented;
  const chances = cop(graph, trials.frequencies(instrumented, sample));
  const promises = new Map<Site, number>();
  for (const [literal, promise] of estimateControls(
    graph,
    chances,
    faults.map(faultOf),
    trials.options.patterns,
  )) {
    const node = original[literal >> 1];
    const point = node < 0 ? undefined : pointAt(node, literal & 1 ? "control-1" : "control-0");
    if (point) promises.set(point, (promises.get(point) ?? 0) + promise / point.nodes.length);
  }
  return [...promises]
    .sort((a, b) => b[1] - a[1])
    .slice(0, most)
    .map(([point]) => {
      const counts = trials.detections([...points, point], faults, sample);
      const pairs = counts.flatMap((count, at) => (count > 0 ? [[faults[at], count] as const] : []));
      return { point, detections: new Map(pairs) };
    });
}
