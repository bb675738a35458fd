/** What `diagnose` reports under the methods `frontier` and `deduction`, as in `../api.ts`. */
import type { SiteEntry } from "../diagnosis-api";

export interface LineEntry extends SiteEntry {
  /**
   * `located`: it acts as stuck, because it is or because stuck lines behind it force it. `cleared`: it is proved not
   * to be stuck.
   */
  status: "located" | "possible" | "cleared";
  /**
   * The values at which it may act as stuck. A possible line has none if it can only be stuck behind another line
   * of the list, or where no output shows it.
   */
  stuck: (0 | 1)[];
  /** Only by `frontier`: located, unless the lines ahead of it that are still possible are stuck in its place. */
  mayBeHidden?: true;
}

export interface StuckLinesReport {
  multiplicity: number | "all";
  /**
   * `stuck-at`: some set of stuck lines, perhaps the empty one, gives exactly this log. `not-stuck-at` is a proof that
   * none of this multiplicity does, and then no line is judged.
   */
  verdict: "stuck-at" | "not-stuck-at" | "undecided";
  /** Every line that is left possible is stuck in some fault that gives the log. */
  isExact: boolean;
  located: number;
  possible: number;
  cleared: number;
  /** The percentage of the lines' faults that are settled: all but the values listed for possible lines. */
  coverage: number;
  /** The located, then the possible. With `list`, the cleared too. */
  lines: LineEntry[];
}

/** Counts of the prime faults that have a test. */
export interface LocatingReport {
  primeFaults: number;
  /** Those that got a test of their own: all, unless the time limit ran out. */
  targeted: number;
  /** Those whose test detects no other prime fault at the outputs that they reach. */
  alone: number;
}
