/** What the search for multiple stuck-at faults adds to a report. */

export interface MaskingReport {
  /** Pairs of collapsed faults: all, and those that the filters left for simulation or proof, by the time limit if `isCut`. */
  pairs: { all: number; kept: number; isCut?: true };
  /** The faults that are in the most escapes of two or more, the most first. */
  maskers: { fault: string; escapes: number }[];
  /** Under multiplicity `all`: Cha's prime faults, and how many of them his fixpoint leaves for the SAT proof. */
  primeFaults?: { all: number; uncleared: number };
  /** Sets of faults that are proved redundant together, though each has a test alone. */
  redundant: string[][];
}
