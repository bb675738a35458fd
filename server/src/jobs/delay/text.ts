/** What the text report says otherwise of transition faults. */
import { percent } from "../../formats/wording";
import type { TransitionReport } from "./api";

export const NO_TEST = "no launch-on-capture test";

export function transitionLines({ efficiency, timedOut }: TransitionReport, noTest: number): string[] {
  return [
    `These are transition faults, launched on capture. Of those that may have such a test, ${percent(efficiency)} are detected.`,
    ...(noTest > 0 ? [`A constrained fault has ${NO_TEST}. The chip may still need its line.`] : []),
    ...(timedOut
      ? ["The time limit ran out, so faults may be unresolved, and a test set larger than it need be."]
      : []),
  ];
}
