/** What the server and the client say to each other about fault models and multiple faults. */
import type { ModelOptions } from "../jobs/models/api";

/** Files go by their URIs. */
export interface ModelChoice extends Omit<ModelOptions, "radius"> {
  /** To grade: by default, those chosen for the netlist. To generate: the tests to top up, by default none. */
  patterns?: string;
}

export interface ModelCommands {
  /** The user's own models for a netlist, each with its formula. */
  "faultlens.listModels": (uri: string) => Record<string, string>;
  /** Marks what the patterns miss, and returns the report as text. */
  "faultlens.gradeForModel": (uri: string, choice?: ModelChoice | null) => string;
  "faultlens.generateForModel": (uri: string, outputUri: string, choice?: ModelChoice | null) => string;
}
