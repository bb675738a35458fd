/** BDDs while they fit, and then SAT. */
import { searchBounded } from "./bounded";
import { induce, MOST_STEPS } from "./induction";
import type { Effort, Outcome, System, Target } from "./system";
import { traverse } from "./traversal";

export function decide(
  system: System,
  targets: readonly Target[],
  effort: Effort,
  withTraces = true,
): Outcome[] {
  const { outcomes } = traverse(system, targets, effort, withTraces);
  return decideBySat(system, targets, effort, outcomes);
}

/** A proof is tried before the deep search, which could only fail, and slowly, where there is one. */
export function decideBySat(
  system: System,
  targets: readonly Target[],
  effort: Effort,
  outcomes = targets.map((): Outcome => ({ kind: "open", cycles: 0 })),
  everySignal = false,
): Outcome[] {
  const steps = [
    () => searchBounded(system, targets, outcomes, effort, Math.min(effort.depth, MOST_STEPS)),
    () => induce(system, targets, outcomes, effort),
    () => everySignal && induce(system, targets, outcomes, effort, true),
    () => searchBounded(system, targets, outcomes, effort, effort.depth),
  ];
  for (const step of steps) if (outcomes.some(({ kind }) => kind === "open") && !effort.isLate()) step();
  return outcomes;
}
