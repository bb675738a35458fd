/** What `simulate` and `atpg` add to their reports under `model: "transition"`, as in `../api.ts`. */

/**
 * The faults are transition faults, with `stuck` 0 for slow-to-rise. None is ever `untestable`: one that is proved
 * to have no launch-on-capture test is `constrained`.
 */
export interface TransitionReport {
  launch: "capture";
  /** Detected, as a percentage of the collapsed faults that may have a launch-on-capture test. */
  efficiency: number;
  /** The time limit cut the work short. */
  timedOut?: true;
}

export type TransitionKind = "slow-to-rise" | "slow-to-fall";
