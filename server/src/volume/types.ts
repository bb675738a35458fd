/** The types of defect that volume diagnosis tells apart, and the ways in which each may behave. */

export const DEFECT_TYPES = ["supply", "bridge", "open", "cell", "unknown"] as const;
export type DefectType = (typeof DEFECT_TYPES)[number];

/** A number for each type. */
export type Mix = Record<DefectType, number>;

export const TYPE_NAMES: Record<DefectType, string> = {
  supply: "supply bridge",
  bridge: "signal bridge",
  open: "open",
  cell: "cell",
  unknown: "unknown",
};

export function byType<Value>(valueOf: (type: DefectType, at: number) => Value): Record<DefectType, Value> {
  const entries = DEFECT_TYPES.map((type, at) => [type, valueOf(type, at)]);
  return Object.fromEntries(entries) as Record<DefectType, Value>;
}

export const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);

/** Each is a family of functions of its type's relevant neighbourhood. `likelihood.ts` defines them. */
export enum Behaviour {
  Stuck,
  WiredAnd,
  WiredOr,
  Dominant,
  OneWay,
  Strength,
  Majority,
  Threshold,
  OneState,
  AnyStates,
  Inverted,
  OtherGate,
  Erratic,
}

const BEHAVIOURS_OF: Record<DefectType, Behaviour[]> = {
  supply: [Behaviour.Stuck],
  bridge: [Behaviour.WiredAnd, Behaviour.WiredOr, Behaviour.Dominant, Behaviour.OneWay, Behaviour.Strength],
  open: [Behaviour.Majority, Behaviour.Threshold],
  cell: [Behaviour.OneState, Behaviour.AnyStates, Behaviour.Inverted, Behaviour.OtherGate],
  unknown: [Behaviour.Erratic],
};

/** For each behaviour, its type as an index into `DEFECT_TYPES`. */
export const TYPE_OF = DEFECT_TYPES.flatMap((type, at) => BEHAVIOURS_OF[type].map(() => at));
/** For each behaviour, its share of its type until the logs say otherwise. */
export const PRIOR = TYPE_OF.map((type) => 1 / BEHAVIOURS_OF[DEFECT_TYPES[type]].length);

/** Adds up a number for each behaviour to one for each type. */
export function sumByType(values: ArrayLike<number>): number[] {
  const sums = DEFECT_TYPES.map(() => 0);
  TYPE_OF.forEach((type, behaviour) => (sums[type] += values[behaviour]));
  return sums;
}
