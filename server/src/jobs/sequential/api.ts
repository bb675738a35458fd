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

export const ENGINE_NAMES = ["parallel", "concurrent", "deductive", "deductive-gates", "backtraced"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export interface SequentialOptions extends StartOptions {
  /** Take the patterns as one sequence, a clock cycle each, in which the flops keep their state. */
  sequential?: boolean;
  /** Default `parallel`. Results do not depend on it. Without `sequential`, it grades the scan view. */
  engine?: EngineName;
  /** The flops that the netlist and the settings make scanned are loaded and observed in every cycle. */
  partialScan?: boolean;
  /** For a VCD dump: the path of the design's instance, such as `tb.dut`. By default its ports' names find it. */
  scope?: string;
  /** For a VCD dump: the signal to sample at. By default, the design's own clocks. */
  clock?: string;
  /** Add a finding for each cause of undetected faults. */
  findings?: boolean;
}

export interface SequentialSummary {
  engine: EngineName;
  /** `file` if the pattern file states it. */
  start: StartSummary | { from: "file" };
  /** The flops and latches that keep their state, and how many of them the good machine knows at the end. */
  stateBits: number;
  knownAtEnd: number;
  /** Flops and latches that are taken as always unknown. */
  unmodelled: number;
  /** Collapsed faults, none of them detected, under which some of the state that should be known is not. */
  blockInitialisation: number;
  /** Where a VCD dump was sampled. */
  dump?: { scope: string; clocks: string[] };
}
