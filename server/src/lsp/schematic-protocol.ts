/** What the server and the VS Code client say to each other about schematics. */
import type { SchematicReport, SchematicView } from "../jobs/schematic-api";

export interface Schematic extends SchematicReport {
  /** For each of `files`. */
  uris: string[];
}

/** A later request cancels an earlier one. */
export interface SchematicCommands {
  /** Where nothing is written at `at`, the rest of its line is tried, and then the outputs. */
  "faultlens.drawSchematic": (uri: string, view?: SchematicView | null) => Schematic;
  /** The candidates of a log's diagnosis, which must be up to date. */
  "faultlens.drawSuspects": (logUri: string, view?: SchematicView | null) => Schematic;
}
