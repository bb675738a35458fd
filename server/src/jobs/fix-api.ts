/** What goes into `fix` and what comes out. */
import type { Location } from "../formats/source";
import type { LocatedEdit } from "../formats/text-edits";
import type { RuleId } from "../findings/rules";
import type { NetlistOptions, Position } from "./api";

export interface FixOptions extends NetlistOptions {
  /** A file for the edited netlist, or an existing folder for all the files of the design. */
  output?: string;
  /** Replace the design's own files. */
  inPlace?: boolean;
  /** Write nothing. Without an `output`, the edits may be in any of the design's own files. */
  dryRun?: boolean;
  /** Edit even if other parameters or macros would give another circuit, for which nothing is proved. */
  thisConfiguration?: boolean;
  /** Also remove sets of up to this many lines that are redundant only together. Default 1. */
  multiplicity?: number;
  /**
   * Remove only the finding at this place, or without a column those that start on the line.
   * Of findings that nest, the innermost is taken, unless the end of one is given too.
   */
  at?: Position & { endLine?: number; endColumn?: number };
}

/** Why a finding is left. */
export const LEFT_BECAUSE = {
  waived: "A comment waives it, or an attribute keeps it.",
  port: "Ports stay, with the logic that drives them.",
  flop: "Flops and latches stay.",
  constant: "A port, a flop, a cell or a shared module still reads this constant.",
  shared: "There is no proof for all the instances and bits that this text stands for.",
  noSmallerCell: "No cell of this library is known to do the rest of this one's work.",
  otherFile: "Its file is a library's, is included, or is not among those written.",
  usedElsewhere: "Its module is also used outside the top module.",
  configuration:
    "The proof is only for the present parameters and macros. --this-configuration edits all the same.",
  unsupported: "It is in, or is read by, text of a kind that is not edited.",
  unproved: "Its removal could not be proved within the conflict limit, or rests on waived logic.",
};

export type LeftReason = keyof typeof LEFT_BECAUSE;

/** An untestable finding that remains. Its place is in the text before the edits. */
export interface LeftFinding extends Location {
  rule: RuleId;
  message: string;
  reason: LeftReason;
}

export interface FixReport {
  schema: 1;
  /** In the flattened design. */
  removedGates: number;
  gates: { before: number; after: number };
  /** Classes of untestable faults. */
  untestable: { before: number; after: number };
  /** Classes that the conflict limit left without a verdict, in the edited design. */
  aborted: number;
  /** Proved to keep the design equivalent. Each file's are in order, and refer to its text before any of them. */
  edits: { file: string; edits: LocatedEdit[] }[];
  left: LeftFinding[];
  written: string[];
}
