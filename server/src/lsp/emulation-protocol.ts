/** What the server and the client say to each other about fault emulation. */
import type { EmulateOptions } from "../jobs/emulation/api";

/** `patterns` is a URI. Without it or `lfsr`, the patterns that were chosen for the netlist serve. */
export type EmulatorChoices = Pick<
  EmulateOptions,
  "patterns" | "lfsr" | "mode" | "activator" | "assignment" | "sequential" | "partialScan" | "start"
>;

/** Each returns its report as text. */
export interface EmulationCommands {
  "faultlens.emulate": (uri: string, folderUri: string, choices?: EmulatorChoices | null) => string;
  /** The faults that the run missed become findings, until the design or the results change. */
  "faultlens.readEmulation": (uri: string, resultsUri: string) => string;
}
