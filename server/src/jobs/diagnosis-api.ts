/** What goes into the jobs of diagnosis and what comes out, as in `api.ts`. */
import type { Evidence, Model } from "../diagnosis/chip";
import type { FaultName } from "../faults/names";
import type { Finding } from "../findings/finding";
import type { Location } from "../formats/source";
import type { CircuitSummary, NetlistOptions } from "./api";
import type { Method, MethodOptions } from "./methods-api";
import type { StuckLinesReport } from "./stuck-lines/api";

export type { Evidence, Model };

export interface ChipOptions extends NetlistOptions {
  /** The patterns that the chip is tested with. By default, those of `faultlens.json`. */
  patterns?: string;
  /** A list of pairs of nets, or a routed DEF file. By default, neighbours come from the netlist's structure. */
  neighbors?: string;
  /** For DEF: how near wires must be to be neighbours, in micrometres. */
  radius?: number;
}

export interface InjectOptions extends ChipOptions {
  /** Such as `n3/1` or `wired-and:a,b`. A kind alone, or `random`, is placed by the seed. Default `stuck-at`. */
  defects?: string[];
  /** The fail log to write. */
  output: string;
  format?: "fail" | "tessent-pattern" | "tessent-cycle";
  /** Cut the log after this many fails, as a tester's full buffer does. */
  limit?: number;
}

export interface LogOptions extends ChipOptions {
  failLog: string;
  /** The tester cut the log short, though the log does not say so. */
  truncated?: boolean;
  /** Further tests of the same chip. Their patterns are numbered on from those before. */
  retests?: { patterns: string; failLog: string }[];
}

export interface DiagnoseOptions extends LogOptions, MethodOptions {
  /** How many candidates to report. Default 10. */
  candidates?: number;
  /** Add `coverForest`. */
  coverForest?: boolean;
}

/** A net, or one of its branches, and where it is in the text. */
export interface SiteEntry extends Omit<FaultName, "stuck">, Location {}

export interface SuspectEntry {
  model: Model;
  /** For people, such as "n3 stuck at 1 when s7 = 1". */
  description: string;
  /** As `inject` takes them. */
  defects: string[];
  sites: SiteEntry[];
  /** A passing pattern meets the condition under which it seems to act. */
  refuted?: true;
}

/** Suspects that the patterns cannot tell apart. `model` and `description` are those of the likeliest. */
export interface CandidateEntry extends Evidence {
  rank: number;
  model: Model;
  description: string;
  /** The nets of all its suspects. */
  nets: string[];
  /** By the method's own measure. Lower is better. */
  score: number;
  suspects: SuspectEntry[];
}

/** Faults that explain the same failing patterns. */
export interface VertexEntry {
  patterns: number[];
  /** The index of the nearest vertex whose patterns include these. A root has none. */
  parent?: number;
  faults: (FaultName & { refuted: boolean })[];
}

export interface ChipReport {
  schema: 1;
  circuit: CircuitSummary;
  patterns: number;
  failingPatterns: number;
  /** Pairs of a pattern and an output. */
  fails: number;
  findings: Finding[];
}

export interface InjectReport extends ChipReport {
  defects: SuspectEntry[];
}

export interface DiagnoseReport extends ChipReport {
  method: Method;
  neighbors: "layout" | "pairs" | "structure";
  /** Best first. */
  candidates: CandidateEntry[];
  /** Where the log looks like several defects: the candidates that explain it best together. */
  multiplet?: Evidence & { ranks: number[] };
  /** What a reader should know about this result, in sentences. */
  notes: string[];
  coverForest?: VertexEntry[];
  /** For `suspension`: the blocks and pairs that the effort limit left neither suspected nor cleared. */
  undecided?: string[];
  /** For `frontier` and `deduction`. The candidates are then one set of faults, all present together. */
  stuckLines?: StuckLinesReport;
}
