/** The public types of fault emulation. */
import type { Finding } from "../../findings/finding";
import type { CircuitSummary, ListOptions, NetlistOptions, SimulateReport } from "../api";
import type { SequentialSummary, StartOptions } from "../sequential/api";

export const EMULATION_MODES = ["fes1", "fes2"] as const;
export const ACTIVATORS = ["grid", "shift"] as const;
export const ASSIGNMENTS = ["delta-path", "annealing", "min-cut", "random"] as const;
export const DEFAULT_MEGAHERTZ = 10;

export type EmulationMode = (typeof EMULATION_MODES)[number];
export type Activator = (typeof ACTIVATORS)[number];
export type AssignmentMethod = (typeof ASSIGNMENTS)[number];

export interface EmulateOptions extends NetlistOptions, StartOptions {
  /** The folder to write. It is made if need be. */
  output: string;
  /** A pattern file to store in the emulator. With `sequential` it may be a VCD dump. */
  patterns?: string;
  /** In its place, how many patterns an LFSR is to make. `simulate` has the same option. */
  lfsr?: number;
  /** Default `fes1`, which drops a fault once it is detected. `fes2` counts every detection. */
  mode?: EmulationMode;
  /** Default `grid`, of row and column decoders. `shift` is a one-hot shift register. */
  activator?: Activator;
  /** How injectors get their places in the grid. Default `delta-path`. */
  assignment?: AssignmentMethod;
  /** The flops keep their state from one pattern to the next. */
  sequential?: boolean;
  /** With `sequential`: scanned flops stay columns of the patterns. */
  partialScan?: boolean;
  /** For a VCD dump, as in `simulate`. */
  scope?: string;
  clock?: string;
  /** A `.flt` file. Only its faults get injectors. */
  faults?: string;
  /** The clock that times are modelled at. Default 10. */
  megahertz?: number;
  /** Seconds after which annealing and min-cut keep the assignment that they have. */
  timeLimit?: number;
}

/** Sums over the pairs of neighbouring injectors. */
export interface WireLengths {
  /** Of the squared Manhattan distance, which the methods minimise. */
  squared: number;
  /** Of the distance itself. */
  linear: number;
}

export interface EmulationTime {
  cycles: number;
  megahertz: number;
  /** Cycles over frequency. No hardware was timed. */
  modelledSeconds: number;
}

export interface EmulateReport {
  schema: 1;
  circuit: CircuitSummary;
  /** There is one injector for each collapsed fault. */
  faults: { uncollapsed: number; collapsed: number };
  patterns: number;
  /** Expected values that disagree with ours. The emulator compares with its own good responses. */
  mismatches: number;
  mode: EmulationMode;
  activator: Activator;
  /** With `sequential`. */
  start?: SequentialSummary["start"];
  grid: { rows: number; columns: number };
  wireLength: WireLengths & {
    assignment: AssignmentMethod;
    /** Of a random assignment. */
    random: WireLengths;
    /** In percent of that. */
    saved: WireLengths;
    /** The time limit ended the search early. */
    stopped?: true;
  };
  /** Exact for `fes2`. For `fes1` the most that a run can take. */
  time: EmulationTime;
  memoryBits: { patterns: number; responses: number; results: number };
  /** Nets that can be X, and so have two wires. */
  unknownNets: number;
  /** The emulator shows it, and its results carry it. */
  signature: string;
  /** What was written. */
  files: string[];
  /** The user's own Verilog files in the folder, which `*.v` takes in too. */
  otherVerilog: string[];
  findings: Finding[];
}

export interface EmulationResultsOptions extends NetlistOptions, ListOptions {
  /** The results of a run, or the folder that holds its `results.txt`. */
  results: string;
  /** The export's `map.json`. By default, the one beside the results. */
  map?: string;
  /** The clock that the time is modelled at. Default 10. */
  megahertz?: number;
}

export interface EmulationResultsReport extends SimulateReport {
  mode: EmulationMode;
  time: EmulationTime;
}
