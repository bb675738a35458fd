/** Fault models and multiple faults, on `simulate` and `atpg`. */
import type { MaskingReport } from "../multiple/api";

export interface ModelOptions {
  /** The most sites that are faulty at once. Default 1. */
  multiplicity?: number | "all";
  /** A built-in model, or one of `faultModels`. Default `stuck-at`. */
  model?: string;
  /** For the bridge models: pairs of nets, or a routed DEF file. By default, nets that are near in the netlist. */
  neighbors?: string;
  /** For DEF: how near neighbours are, in micrometres. */
  radius?: number;
  /** Seconds after which the search stops, keeps its tests and says that they are not proved complete. */
  timeLimit?: number;
}

/** What a faulty gate computes. With every parameter 0, that must be what the good gate does. */
export interface UserModel {
  /** Over `out` (the good output), the inputs and the parameters, with `! & ^ | ?:` as in Verilog. */
  formula: string;
  parameters: string[];
  /** Names for a gate's inputs, in order. The model then takes only gates with this many. */
  inputs?: string[];
  /** Primitives such as `nand`, or types of cell. By default, every gate that the formula fits. */
  gates?: string[];
}

export interface EscapeEntry {
  /** The faults that are present together. */
  faults: string[];
  /** A pattern that detects them. */
  test?: string;
}

export interface MultipleReport {
  model: string;
  multiplicity: number | "all";
  /** `complete` is a proof that the patterns detect every such fault that any pattern does. */
  verdict: "complete" | "incomplete" | "unproved";
  /** Faults that the patterns miss, though they have a test. Under `atpg`, those that more tests were added for. */
  escapes: EscapeEntry[];
  /** The search stopped before it had listed every escape. */
  moreEscapes?: boolean;
  /** How many places can be faulty. */
  sites?: number;
  /** The places that the model could not take in, and that the verdict is silent on. */
  leftOut?: string;
  /** Under `atpg`: the patterns that it started from, the user's or else those for single faults, and how many follow. */
  given?: number;
  added?: number;
  /** With `unproved`: what is not proved, and why. */
  unproved?: string;
  /** For stuck-at faults, under a multiplicity above 1. */
  masking?: MaskingReport;
}
