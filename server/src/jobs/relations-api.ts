/** The options and results of `classes` and `design-errors`. */
import type { FaultName } from "../faults/names";
import type { Finding } from "../findings/finding";
import type { ErrorKind } from "../relations/error-list";
import type { CircuitSummary, NetlistOptions } from "./api";

export type FaultModel = "stuck-at" | "negation" | "replacement";

export interface ClassesOptions extends NetlistOptions {
  /** The kinds of fault to list. Default `stuck-at`. */
  models?: FaultModel[];
  /** A `.flt` file, or a list as ABC's `faultclasses` reads it. The job works on its faults alone. */
  faults?: string;
}

/** A stuck line, a net that is inverted, or the gate that drives a net replaced by another. */
export type ClassMember = (
  FaultName | { net: string; negated: true } | { net: string; replacement: string }
) & {
  /** Its number in a list of ABC's kind. */
  id?: number;
};

export interface ClassesReport {
  schema: 1;
  circuit: CircuitSummary;
  /** `merged` is the faults less the classes. */
  counts: { faults: number; classes: number; merged: number; undetectable: number; unresolvedPairs: number };
  /** Every fault is in one, and only a proof puts two together. They are in the order of their first faults. */
  classes: ClassMember[][];
  /** The index of the class that no input detects, if there is one. */
  undetectable?: number;
  /** Indexes of classes of which no two were told apart or proved equivalent within the effort limit. */
  unresolved: { classes: number[]; mayBeUndetectable: boolean }[];
  findings: Finding[];
}

/** At most one of these. */
export interface PatternSource {
  patterns?: string;
  /** How many random patterns to simulate. */
  random?: number;
  /** Arithmetic Transform vectors: all that have at most this many zeros. */
  arithmetic?: number;
  /** How many patterns of a fault emulator's LFSR to simulate. */
  lfsr?: number;
}

export interface DesignErrorsOptions extends NetlistOptions, PatternSource {
  /** Default `exact`. `dont-care` may leave errors `unproved`. */
  method?: "exact" | "dont-care";
  /** Default: all. */
  kinds?: ErrorKind[];
  /** How many wrong wires to try on each input of a gate. Default 2. */
  wires?: number;
  /** List the detected errors too. */
  list?: boolean;
}

/** Without patterns, `detected` means that there is a test, and none is `undetected`. */
export type ErrorStatus = "detected" | "undetected" | "redundant" | "constrained" | "unproved" | "aborted";

export interface ErrorEntry {
  kind: ErrorKind;
  status: ErrorStatus;
  /** The net that the gate drives. */
  gate: string;
  /** For a wrong gate, the primitive in its place. For a wrong wire, the net. */
  replacement?: string;
  /** Which input of the gate, from 0, or the name of a cell's pin; and the net that is on it. */
  pin?: number | string;
  net?: string;
  /** For swapped inputs, the second. */
  otherPin?: number | string;
  otherNet?: string;
  /** The first of the given patterns that detects it, counting from 0. */
  pattern?: number;
  file: string;
  line: number;
  column: number;
}

export interface DesignErrorsReport {
  schema: 1;
  circuit: CircuitSummary;
  method: "exact" | "dont-care";
  counts: Record<ErrorStatus | "errors", number>;
  /** With patterns: how many, and how many expected values disagree with ours. */
  patterns?: number;
  mismatches?: number;
  /** With patterns: the percentage detected, of the errors that are not redundant. */
  coverage?: number;
  /** Those that are not detected, or with `list` all, in the order of the text. */
  errors: ErrorEntry[];
  findings: Finding[];
}
