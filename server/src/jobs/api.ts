/** What goes into each job and what comes out: the library's types, and the shapes that `--json` prints. */
import type { FaultName } from "../faults/names";
import type { Coverage, FaultCounts, StatusName } from "../faults/verdicts";
import type { Finding } from "../findings/finding";
import type { Reason } from "../findings/reasons";
import type { RuleSettings } from "../findings/rules";
import type { TransitionKind, TransitionReport } from "./delay/api";
import type { LocatingReport } from "./stuck-lines/api";
import type { ModelOptions, MultipleReport, UserModel } from "./models/api";
import type { AsynchronousOptions, AsynchronousSummary } from "./asynchronous/api";
import type { SequentialOptions, SequentialSummary } from "./sequential/api";

/** Options that `faultlens.json` may also hold. */
export interface Settings {
  /** The top module. By default, the largest that nothing instantiates. */
  top?: string;
  /** More netlist files of the design. */
  files?: string[];
  /** File lists, as simulators read with `-f`. */
  fileLists?: string[];
  /** Verilog macros, by name. */
  defines?: Record<string, string>;
  /** Where included files are looked for, after the folder of the file that includes them. */
  includeDirs?: string[];
  /** Folders whose Verilog files supply the modules that are neither defined nor known cells. */
  search?: string[];
  /** Liberty files, or Verilog files of cell models. The first that has a cell wins. */
  liberty?: string[];
  /** Inputs that are held at a value while capturing. */
  constraints?: Record<string, 0 | 1>;
  /** Default `auto`: trace the scan chains if the netlist has any, and else take every flop as scanned. */
  scan?: "auto" | "full" | "none";
  /** Flops that are not scanned, by name. `*` stands for any text. */
  unscanned?: string[];
  /**
   * Default `auto`: lower behavioural code, except beneath a gate-level netlist, where it is a black box.
   * `always` lowers it there too.
   */
  rtl?: "auto" | "always" | "never";
  /** The time that Yosys or GHDL may take. Default 30. */
  rtlSeconds?: number;
  /** The memory that Yosys may take. Default 1024. */
  rtlMegabytes?: number;
  /** The GHDL program, which reads VHDL, or false to run none. Default `ghdl`. No project file can set it. */
  ghdl?: string | false;
  /** Seeds every random choice. Default 1. */
  seed?: number;
  /** By default, as many as the circuit can use. Results do not depend on it. */
  threads?: number;
  /** SAT conflicts to spend on one fault before calling it aborted. Default 200,000. */
  conflictLimit?: number;
  /** A fault is hard to test if one random pattern detects it with a lower chance. Default 0.0001. */
  hardToTestBelow?: number;
  rules?: RuleSettings;
  /** Fault models of your own, by the name that `model` takes. */
  faultModels?: Record<string, UserModel>;
}

export interface NetlistOptions extends Settings {
  /** The path of a BENCH, Verilog or VHDL file, of a `.f` file list or of a `faultlens.json`. */
  netlist: string;
  /** The netlist's text, to use in place of the file's. */
  text?: string;
  /** As `top`, but passed over if the design has no such module. */
  preferredTop?: string;
}

/** Lines and columns count from 1. */
export interface Position {
  /** By default, the netlist. */
  file?: string;
  line: number;
  /** By default, the whole line. */
  column?: number;
}

export type FaultListKind = "all" | "equivalence" | "dominance" | "checkpoint";

export interface ListOptions {
  /** Add `faultList`. */
  list?: boolean;
  /** Which faults to list. Default `all`, the uncollapsed list. Implies `list`. */
  collapse?: FaultListKind;
  /** A `.flt` file. The job works on its faults alone. */
  faults?: string;
  /** A `.flt` file to write, with the faults that are not detected. */
  writeFaults?: string;
}

export interface AnalyzeOptions extends NetlistOptions, ListOptions {
  /** A pattern file to grade. Testable faults that it misses are `undetected`. */
  patterns?: string;
  /** Add `nets`, with SCOAP and COP. */
  testability?: boolean;
}

export interface SimulateOptions
  extends NetlistOptions, ListOptions, ModelOptions, AsynchronousOptions, SequentialOptions {
  patterns?: string;
  /** How many random patterns to simulate in place of a file's. */
  random?: number;
  /** In their place, the Arithmetic Transform vectors: all with at most this many zeros. */
  arithmetic?: number;
  /** List every pattern that detects each fault, not only the first. Implies `list`. */
  dictionary?: boolean;
}

export interface AtpgOptions extends NetlistOptions, ListOptions, ModelOptions {
  /** Tests to keep, and to top up. */
  patterns?: string;
  /** The file to write: `.test`, `.stil` or a `.v` test bench. */
  output: string;
  /** Leave the inputs that a test does not need as `x`. */
  dontCares?: boolean;
  /** `high` searches much longer for a smaller set. Default `normal`. */
  effort?: "normal" | "high";
  /** How many different patterns are to detect each fault. Default 1. More does not go with `dontCares`. */
  nDetect?: number;
  /** Write one test for each prime fault, so that a fail log tells several stuck lines apart. */
  locating?: boolean;
}

export interface FaultEntry extends FaultName {
  status: StatusName;
  reason?: Reason;
  /** Under the model `transition`. */
  transition?: TransitionKind;
  /** The first of the graded or written patterns that detects it, counting from 0. */
  pattern?: number;
  /** No pattern detects it, but shifting the chain test through does. */
  chainTest?: true;
  /** With `sequential`: it leaves a flop unknown that the sequence should have initialised. */
  blocksInitialisation?: true;
  /** With `dictionary`: all that do. */
  detectedBy?: number[];
  /** From an emulator that drops no faults: how many do. */
  detections?: number;
  /** In RTL, whose gates have no names of the user's: where the fault is. */
  file?: string;
  line?: number;
}

export interface NetEntry {
  net: string;
  /** Null where the net cannot be set or observed. */
  scoap: { cc0: number | null; cc1: number | null; co: number | null };
  /** The chances that a random pattern sets the net to 1, and that it observes it. */
  cop: { one: number; observability: number };
  /** Whether one of its faults is testable but resists random patterns. */
  resistant: boolean;
}

export interface CircuitSummary {
  /** The top module, or the name of a BENCH file. */
  top: string;
  inputs: number;
  outputs: number;
  /** Those that are scanned. */
  flops: number;
  gates: number;
  unscannedFlops: number;
  /** 0 if the netlist has none, and its flops are only taken to be scanned. */
  scanChains: number;
}

export interface Report {
  schema: 1;
  /** Absent when the file holds nothing that can be analysed. */
  circuit?: CircuitSummary;
  faults: FaultCounts;
  coverage: Coverage;
  /** The same counted over every fault, as commercial tools report. */
  uncollapsed: Record<StatusName, number> & { coverage: Coverage };
  /** Modules that could have been the top, if it was not given. */
  otherTops?: string[];
  findings: Finding[];
  faultList?: FaultEntry[];
  /** Under the model `transition`. */
  transition?: TransitionReport;
}

export interface AnalyzeReport extends Report {
  /** With `patterns`: how many were graded, and how many expected values disagree with ours. */
  patterns?: number;
  mismatches?: number;
  nets?: NetEntry[];
}

export interface SimulateReport extends Report {
  asynchronous?: AsynchronousSummary;
  patterns: number;
  /** Expected values that disagree with ours. */
  mismatches: number;
  sequential?: SequentialSummary;
  /** With `model` or `multiplicity`. */
  multiple?: MultipleReport;
}

export interface AtpgReport extends Report {
  patterns: number;
  /** With `model`, `multiplicity` or `patterns`. */
  multiple?: MultipleReport;
  locating?: LocatingReport;
  /** With `nDetect` over 1: how many of the collapsed faults that the patterns detect are detected how often. */
  nDetect?: {
    n: number;
    /** By `n` patterns or more. */
    reached: number;
    /** By fewer, and proved to have no other test. */
    exhausted: number;
    /** By fewer, since the search for another test gave up. */
    aborted: number;
  };
}

export interface Progress {
  /** What is going on, for people. */
  phase: string;
  done: number;
  total: number;
}
