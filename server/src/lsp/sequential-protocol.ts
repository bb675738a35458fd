/** What the server and the client say to each other about sequential simulation. */
import type { SequentialOptions } from "../jobs/sequential/api";

export interface SequenceChoice extends Omit<SequentialOptions, "sequential" | "findings"> {
  /** The URI of a `.test`, STIL or VCD file. */
  patterns?: string;
  /** How many random vectors to grade in its place. */
  random?: number;
}

export interface SequentialCommands {
  /** Marks the faults that the sequence misses, and returns the report as text. */
  "faultlens.gradeSequence": (uri: string, choice: SequenceChoice) => string;
}
