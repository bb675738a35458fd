/** The public types of sequential simulation. */

export const START_STATES = ["unknown", "reset", "zero"] as const;
export type StartState = (typeof START_STATES)[number];

export interface StartOptions {
  /** What the flops hold before the first vector. */
  start?: StartState;
  /** The reset inputs and their active values, where names and wiring do not tell. */
  reset?: Record<string, 0 | 1>;
}

export interface StartSummary {
  from: StartState;
  /** The inputs that were held to reach the reset state. */
  reset?: Record<string, 0 | 1>;
}

export const ENGINE_NAMES = ["parallel"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];
