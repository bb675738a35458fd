/** What the server and the VS Code client say to each other beyond standard LSP. */
import type { Coverage, FaultCounts } from "../faults/verdicts";
import type { RuleId } from "../findings/rules";
import type { Location } from "../formats/source";
import type { AtpgOptions, FaultListKind, Progress, Settings } from "../jobs/api";
import type { FaultModel } from "../jobs/relations-api";
import type { AsynchronousCommands } from "./asynchronous-protocol";
import type { ChipSetup, DiagnosisCommands } from "./diagnosis-protocol";
import type { FarmCommands } from "./farm-protocol";
import type { MachineCommands } from "./machine-protocol";
import type { EmulationCommands } from "./emulation-protocol";
import type { ModelCommands } from "./model-protocol";
import type { ReportCommands } from "./report-protocol";
import type { SchematicCommands } from "./schematic-protocol";
import type { SequentialCommands } from "./sequential-protocol";
import type { ViewCommands, ViewSettings } from "./views-protocol";
import type { VolumeCommands } from "./volume-protocol";

export const NETLIST_LANGUAGES = [
  "bench",
  "verilog-netlist",
  "verilog",
  "systemverilog",
  "vhdl",
  "faultlens-vhdl",
];
export const PATTERN_LANGUAGE = "faultlens-patterns";
/** The text of a gzipped file. Its path is the file's without `.gz`, so that the editor knows its language. */
export const UNPACKED_SCHEME = "faultlens-unpacked";
/** Files that a design may read, in languages that are not ours to claim. */
export const OTHER_INPUTS = "**/{*.stil,*.pat,*.f,*.vh,*.svh,faultlens.json}";

/** The `faultlens` section of the editor's settings. */
export interface EditorSettings extends Settings, ViewSettings {
  analyzeOnType?: boolean;
  codeLens?: boolean;
  rtlLenses?: "modules" | "processes" | "all";
  maxFindings?: number;
}

/** What the user has picked for one netlist. It overrides `faultlens.json`. */
export interface Choices {
  /** A path, or null for no patterns. */
  patterns?: string | null;
  top?: string;
  /** Paths, the last chosen first. They come before the project's libraries. */
  libraries?: string[];
}

export interface InitializationOptions {
  /** The client registers the commands itself, to put its dialogs in front of them. */
  ownsCommands?: boolean;
  /** By document URI. */
  choices?: Record<string, Choices>;
  /** By a fail log's URI. */
  setups?: Record<string, ChipSetup>;
}

export interface Summary {
  top: string;
  faults: FaultCounts;
  coverage: Coverage;
  /** The name of the pattern file that is graded. */
  patterns?: string;
  /** The pattern file that was chosen. One with errors is not graded, and the coverage is then our own tests'. */
  patternFile?: { uri: string; graded?: { count: number; mismatches: number } };
  /** Whether its gates were lowered from RTL, and so cannot be edited. */
  isRtl?: boolean;
  /** The modules that could be the top. */
  modules: string[];
}

export type State =
  | { state: "analysing"; progress?: Progress }
  | { state: "done"; summary: Summary }
  /** Edited, and not analysed as the user types. */
  | { state: "stale" }
  /** The file holds no circuit. */
  | { state: "empty" }
  | { state: "failed"; reason: string };

export const STATUS_NOTIFICATION = "faultlens/status";
export type StatusParams = State & { uri: string };

export type TestStyle = Pick<AtpgOptions, "effort" | "nDetect" | "dontCares" | "locating">;

export interface TestsWritten {
  uri: string;
  patterns: number;
  faults: FaultCounts;
  coverage: Coverage;
}

export interface MarkCommands {
  /** Takes away the findings that commands have left on a netlist. */
  "faultlens.clearResults": (uri: string) => void;
}

/** For `workspace/executeCommand`. Each takes the URI of a netlist or a fail log first. */
export type Commands = NetlistCommands &
  RepairCommands &
  DiagnosisCommands &
  EmulationCommands &
  ReportCommands &
  VolumeCommands &
  FarmCommands &
  SchematicCommands &
  MachineCommands &
  ModelCommands &
  SequentialCommands &
  MarkCommands &
  AsynchronousCommands &
  ViewCommands;

/** Counted from 1. Without a file, it is in the netlist. */
export type Place = Pick<Location, "line" | "column"> & Partial<Location>;

export interface Edited {
  isApplied: boolean;
  text: string;
}

/** Edits reach the editor through `workspace/applyEdit`. A string is a report to show. */
export interface RepairCommands {
  "faultlens.explain": (uri: string, subject: Place | { fault: string }, dimacsUri?: string | null) => string;
  /** Without a place, all of it. */
  "faultlens.removeRedundancy": (uri: string, place?: Place | null, multiplicity?: number | null) => Edited;
  "faultlens.suggestTestPoints": (uri: string, target?: number | null) => string;
  "faultlens.insertTestPoints": (uri: string, place?: Place | null, target?: number | null) => Edited;
  /** `uri` is the file that the finding is in. */
  "faultlens.waive": (uri: string, place: Place, rule: RuleId, reason: string) => boolean;
  "faultlens.checkEquivalence": (uri: string, otherUri: string) => string;
  "faultlens.listClasses": (uri: string, models?: FaultModel[] | null) => string;
  /** Against the patterns that are being graded, if any. */
  "faultlens.findDesignErrors": (uri: string) => string;
}

export interface NetlistCommands {
  "faultlens.analyze": (uri: string) => State;
  "faultlens.generateTests": (uri: string, outputUri?: string, style?: TestStyle) => TestsWritten;
  "faultlens.choosePatterns": (uri: string, patternsUri?: string | null) => Choices;
  "faultlens.chooseTop": (uri: string, module?: string) => Choices;
  /** Adds a library. Without one, forgets all that were chosen. */
  "faultlens.chooseLibrary": (uri: string, libraryUri?: string | null) => Choices;
  /** Each of the next three returns text to show. */
  "faultlens.simulateRandom": (uri: string, count?: number) => string;
  "faultlens.listFaults": (uri: string, kind?: FaultListKind) => string;
  "faultlens.copyTest": (uri: string, line: number) => string;
}
