import type { FailingChip } from "../diagnosis/chip";
import { detectionSets } from "../simulation/effects";
import type { PatternSet } from "../simulation/pattern-set";
import type { Stimulus } from "../simulation/stimulus";

/** For each line, the patterns in which a flip of it is seen. */
export function observedSets(
  { member, faultList: { classOf, targets } }: Pick<FailingChip, "member" | "faultList">,
  stimulus: Stimulus,
  lines: readonly number[],
): Map<number, PatternSet> {
  const distinct = [...new Set(lines)];
  const faults = distinct.flatMap((line) => [targets[classOf[2 * line]], targets[classOf[2 * line + 1]]]);
  const sets = detectionSets(member, stimulus, Int32Array.from(faults));
  return new Map(
    distinct.map((line, at) => [line, sets[2 * at].map((bits, row) => bits | sets[2 * at + 1][row])]),
  );
}
