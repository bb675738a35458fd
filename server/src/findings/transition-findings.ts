/**
 * Transition faults in words. Logic that no two cycles can test for speed is often needed all the same, so no
 * finding here calls a line redundant or marks it as unnecessary.
 */
import { TRANSITIONS } from "../delay/transition-faults";
import { Status } from "../faults/verdicts";
import type { Observation } from "./finding";
import type { RuleId } from "./rules";
import { gatherSites, type Subject } from "./sites";

const FINDINGS: [RuleId, Status, (fault: string) => string][] = [
  [
    "no-transition-test",
    Status.Constrained,
    (fault) => `There is no launch-on-capture test for ${fault}. The chip may still need this logic.`,
  ],
  ["undetected-transition", Status.Undetected, (fault) => `The patterns miss ${fault}.`],
  [
    "undetected-transition",
    Status.PossiblyDetected,
    (fault) => `The patterns may miss ${fault}: it only turns an output to X.`,
  ],
  [
    "aborted-transition",
    Status.Aborted,
    (fault) => `The search stopped at its limit on ${fault}: it may or may not have a test.`,
  ],
];

/** Each class is told once, at its member nearest the outputs. */
export function transitionFindings(subject: Subject, status: Uint8Array): Observation[] {
  const { representatives } = subject.faultList;
  return FINDINGS.flatMap(([rule, wanted, describe]) => {
    const holds = (faultClass: number) => (status[faultClass] as Status) === wanted;
    const causes = representatives.filter((_, faultClass) => holds(faultClass));
    const groups = new Map(Array.from(causes, (fault) => [fault, [fault]]));
    return gatherSites(subject, groups, holds).map(({ start, end, stuck, subject: line, instances }) => {
      const kinds = stuck.map((value) => TRANSITIONS[value]).join(" or ");
      return { rule, start, end, message: describe(`${kinds} on ${line}${instances}`) };
    });
  });
}
