/** The defects of a population of virtual chips: of a type, at a place and with a function that are drawn at random. */
import { BRIDGES, type Condition, type LogicDefect } from "../faults/defects";
import type { Random } from "../simulation/random";
import { majoritySizes } from "./likelihood";
import type { Sites } from "./sites";
import type { DefectType } from "./types";

const TWO_LINE_BRIDGES = BRIDGES.filter((kind) => kind !== "three-line");
/** A wider cell is wrong in one state only. */
const MOST_TABLE_INPUTS = 6;

/** One defect, which takes two entries if its line is at times stuck at 0 and at times at 1. None if the place has no room. */
export function drawOfType(sites: Sites, type: DefectType, random: Random): LogicDefect[] | undefined {
  if (type === "cell") return drawInCell(sites, sites.cellPins, random);
  const line = random.pick(sites.lines);
  if (line === undefined) return undefined;
  const net = sites.netOf(line);
  const fault = 2 * line + random.below(2);
  switch (type) {
    case "supply":
      return [{ kind: "stuck-at", fault }];
    case "bridge": {
      const other = random.pick(sites.neighborsOf(net));
      return other === undefined ? undefined : [{ kind: random.pick(TWO_LINE_BRIDGES)!, nets: [other, net] }];
    }
    case "open": {
      const coupled = random.shuffle(Int32Array.from(sites.coupledTo(line)));
      const size = random.pick(majoritySizes(coupled.length));
      return [{ kind: "open", line, neighbors: Array.from(coupled.subarray(0, size)) }];
    }
    case "unknown": {
      // One or two nets from anywhere in the design decide when it acts.
      const far = Array.from({ length: 1 + random.below(2) }, () => sites.netOf(random.pick(sites.lines)!));
      if (new Set([net, ...far]).size <= far.length) return undefined;
      return [{ kind: "stuck-at", fault, when: [far.map((each) => 2 * each + random.below(2))] }];
    }
  }
}

/** An input pattern fault. Half are wrong in one state of the inputs, and half in each state by the toss of a coin. */
export function drawInCell(
  sites: Sites,
  cells: ArrayLike<number>,
  random: Random,
): LogicDefect[] | undefined {
  const net = random.pick(cells);
  if (net === undefined) return undefined;
  const inputs = sites.inputsOf(net);
  let when: Condition = [];
  if (inputs.length > MOST_TABLE_INPUTS || random.below(2) === 0)
    when = [inputs.map((input) => 2 * input + random.below(2))];
  while (when.length === 0) {
    when = Array.from({ length: 2 ** inputs.length }, (_, state) =>
      inputs.map((input, at) => 2 * input + ((state >> at) & 1)),
    ).filter(() => random.below(2) === 1);
  }
  return [0, 1].map((stuck) => ({ kind: "stuck-at", fault: 2 * net + stuck, when }));
}

/** Whole numbers in the given proportions, by largest remainders. */
export function apportion(count: number, weights: readonly number[]): number[] {
  const sum = weights.reduce((so, weight) => so + weight, 0);
  const exact = weights.map((weight) => (count * weight) / sum);
  const counts = exact.map(Math.floor);
  const left = counts.reduce((so, each) => so - each, count);
  const order = [...exact.keys()].sort((a, b) => exact[b] - counts[b] - (exact[a] - counts[a]));
  for (const at of order.slice(0, left)) counts[at]++;
  return counts;
}
