/** The editor's commands on state machines. Each returns its report as text. */
import type { MachineOptions } from "../jobs/machines/api";

export interface MachineCommands {
  /** These two also leave their findings in the editor. */
  "faultlens.exploreStates": (uri: string, options?: MachineOptions | null) => string;
  "faultlens.predictCoverage": (uri: string, options?: MachineOptions | null) => string;
  "faultlens.generateSequences": (uri: string, outputUri: string, options?: MachineOptions | null) => string;
  "faultlens.compareMachines": (uri: string, otherUri: string, options?: MachineOptions | null) => string;
}
