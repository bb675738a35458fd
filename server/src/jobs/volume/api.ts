/** What goes into the jobs of volume diagnosis and what comes out, as in `jobs/api.ts`. */
import type { Finding } from "../../findings/finding";
import type { DefectType, Mix } from "../../volume/types";
import type { CircuitSummary } from "../api";
import type { ChipOptions, SiteEntry } from "../diagnosis-api";

export type { DefectType, Mix };

/** With these, `inject` writes a folder of logs. */
export interface PopulationOptions {
  /** How many failing chips. */
  chips?: number;
  /** Weights, by type or by any kind of defect that `inject` knows. */
  mix?: Record<string, number>;
  /** A defect that many of the chips have in place of a random one, or `cell:TYPE` for any in such a cell. */
  systematic?: string;
  /** In percent of the chips. Default 3. */
  systematicShare?: number;
}

export interface Population {
  folder: string;
  /** The random defects, by the keys of the mix. */
  counts: Record<string, number>;
  systematic?: { description: string; nets: string[]; chips: number };
  /** `kind` is a key of the mix, or `systematic`. */
  chips: { log: string; kind: string; defects: string[]; nets: string[] }[];
}

export interface VolumeOptions extends ChipOptions {
  /** A folder with one fail log for each chip. Folders in it are read too. */
  logs: string;
  /** The tester cut the logs short, though they do not say so. */
  truncated?: boolean;
  /** Where to save the result as JSON, for `dppm`. */
  output?: string;
  /** Where to write it as a page. */
  html?: string;
}

/** Shares are in percent. */
export interface TypeEntry {
  /** Of the defects in failing chips, estimated from all logs together. */
  share: number;
  /** Two standard errors of `share`. */
  margin: number;
  /** The defects for which this is the likeliest type, by their own log alone. */
  likeliest: number;
}

export interface OutlierEntry {
  /** How many defects seem to be there. */
  defects: number;
  /** How many would be, if they fell at random. */
  expected: number;
  /** The most often that defects which fall at random give such a sign, anywhere in the design. */
  chance: number;
}

export interface HotNetEntry extends OutlierEntry, SiteEntry {
  type: DefectType;
  /** The nets that the logs cannot tell from this one, such as the other net of a bridge. */
  alike: SiteEntry[];
  /** The logs that point to it. */
  logs: string[];
}

export interface HotCellEntry extends OutlierEntry {
  cellType: string;
  instances: number;
}

/** A log's defects, each by its own log alone. */
export interface LogEntry {
  log: string;
  defects: { type: DefectType; chance: number; net?: string }[];
}

export interface VolumeReport {
  schema: 1;
  format: "faultlens-volume";
  version: 1;
  /** Hashes: of the circuit, and of all inputs, which are the circuit, patterns, neighbours and logs. */
  hashes: { circuit: string; inputs: string };
  circuit: CircuitSummary;
  patterns: number;
  neighbors: "layout" | "pairs" | "structure";
  logs: { all: number; failing: number; passing: number; bad: number };
  defects: number;
  mix: Record<DefectType, TypeEntry>;
  /** The surest first. */
  nets: HotNetEntry[];
  cellTypes: HotCellEntry[];
  badLogs: { log: string; cause: string }[];
  /** The logs that have fails. Their names are from the folder. */
  chips: LogEntry[];
  notes: string[];
  findings: Finding[];
}

export interface DppmOptions extends ChipOptions {
  /** The share of chips that have no defect, from 0 to 1. */
  yield: number;
  /** A result that `volume` saved, for its mix. */
  volume?: string;
  /** In its place: a weight for each type. */
  mix?: Partial<Mix>;
  /** Also test this many virtual chips, each with a defect of the mix, and count those that pass. */
  virtualChips?: number;
  /** Select tests, and write them here. The options below need it. */
  output?: string;
  /** Patterns to select from. */
  pool?: string;
  /** In their place, generate a pool that detects each fault so many times. Default 10. */
  nDetect?: number;
  /** How many tests to select. By default, as many as there are. */
  count?: number;
  /** Take tests only as they are, and fit no further faults into them. */
  poolOnly?: boolean;
  /** In seconds. The tests are then the best so far. */
  timeLimit?: number;
}

/** Of one test set. Shares are in percent. */
export interface Quality {
  patterns: number;
  /** Stuck-at test coverage. */
  coverage: number;
  dppm: number;
  /** The share of all chips that pass. */
  shipped: number;
  /** The share of defects that escape: of all, and of each type that the mix has. */
  escaping: Partial<Mix> & { all: number };
  /** With `virtualChips`: how many of them pass. */
  escapes?: number;
}

export interface DppmReport {
  schema: 1;
  circuit: CircuitSummary;
  yield: number;
  /** In percent. */
  mix: Mix;
  original: Quality;
  selected?: Quality & {
    output: string;
    poolSize: number;
    /** Where the tests came from. */
    origins: { original: number; pool: number; refilled: number };
  };
  /** `hidden` of them have a defect that nothing tried shows: neither set, the pool nor random patterns. */
  virtualChips?: { count: number; hidden: number };
  notes: string[];
  findings: Finding[];
}
