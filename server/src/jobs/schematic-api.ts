/** What goes into the `schematic` job and what comes out. */
import type { Note } from "../explanation/account";
import type { FaultName } from "../faults/names";
import type { Location } from "../formats/source";
import type { Drawing } from "../schematic/drawing";
import type { Extent } from "../schematic/neighbourhood";
import type { NetlistOptions, Position } from "./api";

export type { DrawnInput, DrawnOutput, DrawnPart, PartSymbol, Tag } from "../schematic/drawing";

/** As much of a diagnosis's candidate as a drawing needs. */
export interface DrawnCandidate {
  rank: number;
  description: string;
  suspects: { sites: Omit<FaultName, "stuck">[] }[];
}

/** At most one of `net`, `fault` and `at`. With none, the logic behind the outputs is drawn. */
export interface SchematicView extends Extent {
  net?: string;
  /** `NET/0` or `NET->SINK/1`. Without a value, the worse of the two. */
  fault?: string;
  /** Of the faults at this place, one with the worst verdict. */
  at?: Position;
  /** Which of the report's `cases` to draw, from 1. */
  case?: number;
}

export interface SchematicOptions extends NetlistOptions, SchematicView {
  /** In place of a net or a fault: the candidates that `diagnose` gave. */
  candidates?: DrawnCandidate[];
  /** Or a log to diagnose first, with its patterns. */
  failLog?: string;
  patterns?: string;
  /** The SVG file to write. */
  output?: string;
}

export interface SchematicReport extends Drawing {
  schema: 1;
  /** The fault that is drawn, as `fault` takes it. */
  fault?: string;
  /** That one and the others at its place, worst first. */
  faults: string[];
  /** The conflicts of a redundancy, or the candidates of a diagnosis, and which of them is drawn. */
  cases: string[];
  case: number;
  /** The argument, step by step. */
  notes: Note<Location>[];
  /** How many parts the whole circuit has. */
  totalParts: number;
  /** The files that the design was read from. */
  files: string[];
  svg: string;
}
