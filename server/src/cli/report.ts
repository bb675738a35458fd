import { Option } from "commander";
import { formatReport } from "../jobs/text-report";
import { reportJob } from "../jobs/write-report";
import { DEFAULT_PAGE_FINDINGS, REPORT_TABLES, type WrittenReport } from "../jobs/write-report-api";
import { conflictLimitOption, jobCommand, wholeNumber } from "./job-command";

const summary = (report: WrittenReport) =>
  `${formatReport({ ...report, findings: [] }, { maxFindings: 0 })}Wrote ${report.output}\n`;

export const reportCommand = jobCommand(
  reportJob,
  {
    description: "write coverage and findings as one HTML page, as SARIF or as CSV",
    options: [
      new Option("-o, --output <file>", "the file to write: .html, .sarif or .csv").makeOptionMandatory(),
      new Option("--patterns <file>", "report on these patterns, in place of our own"),
      new Option(
        "--root <folder>",
        "write paths relative to this (default: the Git repository, or else the design's folder)",
      ),
      new Option(
        "--max-findings <n>",
        `HTML: findings of one rule to show (default: ${DEFAULT_PAGE_FINDINGS})`,
      ).argParser(wholeNumber),
      new Option("--hints", "SARIF: write hints too"),
      new Option("--table <kind>", "CSV: what to list (default: faults)").choices(REPORT_TABLES),
      conflictLimitOption(),
    ],
    examples: [
      "report alu.v -o alu.html",
      "report alu.v --patterns alu.test -o alu.sarif",
      "report alu.v --table findings -o findings.csv",
    ],
  },
  (flags: object, run) => run(flags, summary),
);
