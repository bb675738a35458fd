/** What goes into the `report` job and what comes out. */
import type { ModuleCoverage, Testability } from "../reports/statistics";
import type { NetlistOptions, Report } from "./api";

export type { Bin, CostDistribution, ModuleCoverage, Testability } from "../reports/statistics";

export const REPORT_TABLES = ["faults", "findings"] as const;
export const DEFAULT_PAGE_FINDINGS = 50;

export interface PageOptions extends NetlistOptions {
  /** A pattern file to grade. Null for none, even if the project names one. */
  patterns?: string | null;
  /** The folder that paths are written relative to. By default the Git repository's, or else the design's. */
  root?: string;
  /** On the page, the findings of one rule to show. Default 50. */
  maxFindings?: number;
}

export interface ReportOptions extends PageOptions {
  /** The file to write: `.html`, `.sarif` or `.csv`. */
  output: string;
  /** What a CSV file lists. Default `faults`. */
  table?: (typeof REPORT_TABLES)[number];
  /** Put hints into a SARIF file too. */
  hints?: boolean;
}

export interface WrittenReport extends Report {
  output: string;
  format: "html" | "sarif" | "csv";
  modules: ModuleCoverage[];
  testability: Testability;
  /** How many patterns were graded, or else generated for a page. */
  patterns?: number;
  /** With a pattern file: the expected values that disagree with ours. */
  mismatches?: number;
  /** With `patterns`: at `n`, the collapsed faults that the first `n` detect. */
  curve?: number[];
}
