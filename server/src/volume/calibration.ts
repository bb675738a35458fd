/**
 * Only a chip that fails has a log, and patterns catch some behaviours more often than others. The chance of being
 * caught is one less that of giving an empty log, which the same likelihoods tell for a sample of places.
 */
import type { FailingChip } from "../diagnosis/chip";
import { NetValues } from "../diagnosis/net-values";
import { rowsOf } from "../simulation/pattern-set";
import { Random } from "../simulation/random";
import type { Stimulus } from "../simulation/stimulus";
import { Likelihoods, type Chances } from "./likelihood";
import { observedSets } from "./observation";
import type { Sites } from "./sites";
import { TYPE_OF } from "./types";

const SAMPLE = 1000;

export interface Calibration {
  /** For each behaviour, the chance that the patterns catch it. */
  caught: number[];
  /** For each type of cell, the same for defects in those cells alone, and its share of all cell defects. */
  cellTypes: Map<string, { share: number; caught: number[] }>;
}

export function calibrate(
  bench: Pick<FailingChip, "member" | "faultList">,
  sites: Sites,
  stimulus: Stimulus,
): Calibration {
  const random = new Random(1);
  const sample = (places: ArrayLike<number>) =>
    Array.from(random.shuffle(Int32Array.from(places)).subarray(0, SAMPLE));
  const lines = sample(sites.lines);
  const pairs = lines.flatMap((line) => {
    const other = random.pick(sites.neighborsOf(sites.netOf(line)));
    return other === undefined ? [] : [[sites.netOf(line), other]];
  });
  const types = Array.from(sites.cellTypes(), ([name, pins]) => ({ name, pins, cells: sample(pins) }));
  const stems = [...pairs.flat(), ...types.flatMap(({ cells }) => cells)];
  const observed = observedSets(bench, stimulus, [...lines, ...stems]);
  const values = new NetValues(bench.member, stimulus);
  values.load([
    ...lines.flatMap((line) => [sites.netOf(line), ...sites.coupledTo(line)]),
    ...stems.flatMap((net) => [net, ...sites.inputsOf(net)]),
  ]);

  const none = new Int32Array(rowsOf(stimulus.count));
  const likelihoods = new Likelihoods(sites, values, none);
  const add = (into: number[], share: number, passing: Chances) => {
    for (const [behaviour, chance] of passing) into[behaviour] += share * (1 - chance);
  };
  const caught = TYPE_OF.map(() => 0);
  for (const line of lines) add(caught, 1 / lines.length, likelihoods.ofLine(line, observed.get(line)!));
  const view = (net: number) => ({ observed: observed.get(net)!, explained: none });
  for (const [a, b] of pairs) add(caught, 1 / lines.length, likelihoods.ofBridge(a, b, view(a), view(b)));
  const cellTypes: Calibration["cellTypes"] = new Map();
  for (const { name, pins, cells } of types) {
    const own = { share: pins.length / sites.cellPins.length, caught: TYPE_OF.map(() => 0) };
    for (const net of cells) add(own.caught, 1 / cells.length, likelihoods.ofCell(net, observed.get(net)!));
    own.caught.forEach((chance, behaviour) => (caught[behaviour] += own.share * chance));
    cellTypes.set(name, own);
  }
  // The sample cannot tell a smaller chance from none.
  return { caught: caught.map((chance) => Math.max(chance, 1 / SAMPLE)), cellTypes };
}
