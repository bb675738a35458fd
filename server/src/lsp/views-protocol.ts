/** What the fault explorer, the heat map and the inlay hints ask of the server. */
import type { Range } from "vscode-languageserver";
import type { StatusName } from "../faults/verdicts";
import type { Location } from "../formats/source";

export interface ViewSettings {
  heatMap?: boolean;
  inlayHints?: "off" | "scoap" | "values";
}

/** A stretch of the filtered faults of one analysis, and what to group it by. It is the server's to read. */
export interface Branch {
  analysis: number;
  filter: string;
  depth: number;
  from: number;
  to: number;
}

/** All its text is plain. */
export interface FaultRow {
  kind: "status" | "module" | "page" | "net" | "fault";
  label: string;
  description: string;
  tooltip: string[];
  status: StatusName;
  /** Uncollapsed. */
  count: number;
  children?: Branch;
  place?: Location;
  /** The document of `place`. */
  uri?: string;
  /** For a fault: its name, as a job takes it. */
  fault?: string;
  /** For a fault that a pattern detects. */
  test?: PatternChoice;
}

/** The bars grow with the random patterns that a line's hardest fault needs. Worse comes later. */
export const HEAT_LEVELS = ["easy", "fair", "hard", "resistant", "noTest", "untestable"] as const;
export type HeatLevel = (typeof HEAT_LEVELS)[number];

/** Lines count from 0, and `last` is included. */
export interface HeatRun {
  level: HeatLevel;
  first: number;
  last: number;
}

export interface HeatMap {
  /** Of the document. */
  version: number;
  /** For the ranges that were asked for. */
  gutter: HeatRun[];
  /** For the whole file, coarsely, from "hard" up. */
  ruler: HeatRun[];
}

/** One of the graded patterns, counted from 0; a value for each input; or the test of a row of the explorer. */
export type PatternChoice = { pattern: number } | { bits: string } | { analysis: number; fault: number };

export interface PatternOffer {
  /** Primary inputs and flops. */
  width: number;
  /** The first few of them. */
  inputs: string[];
  /** The file that is graded, and how many patterns it has. */
  graded?: { name: string; count: number };
}

/** Each gives null while the netlist has no results, or has newer ones than were asked about. */
export interface ViewCommands {
  /** The rows under a branch, or the top rows for a filter. */
  "faultlens.faultRows": (uri: string, under?: Branch | string | null) => FaultRow[] | null;
  "faultlens.heatMap": (uri: string, ranges: Range[]) => HeatMap | null;
  "faultlens.offerPatterns": (uri: string) => PatternOffer | null;
  /** Sets the pattern that the inlay hints simulate, and says what it is. */
  "faultlens.showValues": (uri: string, choice: PatternChoice) => string | null;
}
