import * as z from "zod/mini";
import { version } from "../../../package.json";
import { Excerpts } from "../reports/excerpts";
import { formatPage } from "../reports/page";
import { formatSarif } from "../reports/sarif";
import { errorIn, InputError } from "./errors";
import type { Job } from "./job";
import { flag, path } from "./options";
import { pageContent } from "./report-page";
import { faultTable, findingTable } from "./report-tables";
import { pageShape, survey, type Survey } from "./survey";
import { REPORT_TABLES, type ReportOptions, type WrittenReport } from "./write-report-api";

type Format = WrittenReport["format"];

const WRITERS: Record<Format, (found: Survey, options: ReportOptions) => string> = {
  html: (found, options) => formatPage(pageContent(found, options)),
  csv: (found, { table }) => (table === "findings" ? findingTable(found) : faultTable(found)),
  sarif: ({ design, report: { findings, circuit, faults, coverage }, root }, { hints }) =>
    formatSarif({
      version,
      // That some code was not analysed must be told, or the log would pass for a clean bill.
      findings: findings.filter(
        ({ severity, rule }) => hints || severity !== "hint" || rule === "behavioural-code",
      ),
      excerpts: new Excerpts(design.sources),
      uriOf: root.uriOf,
      properties: { circuit, faults, coverage },
    }),
};

/** Writes a page for people, SARIF for code review or CSV for spreadsheets. */
export const reportJob: Job<ReportOptions, WrittenReport> = {
  name: "report",
  options: z.strictObject({
    ...pageShape,
    output: path,
    table: z.optional(z.enum(REPORT_TABLES)),
    hints: flag,
  }),
  async run(options, context) {
    const { output } = options;
    const format = formatOf(output);
    if (options.table && format !== "csv") throw new InputError("error: --table goes only with a .csv file.");
    const found = await survey(options, context, format === "html");
    context.files.write(output, WRITERS[format](found, options));
    return { ...found.report, output, format };
  },
};

function formatOf(output: string): Format {
  if (/\.html?$/i.test(output)) return "html";
  if (/\.sarif(\.json)?$/i.test(output)) return "sarif";
  if (/\.csv$/i.test(output)) return "csv";
  throw errorIn(output, "A report is written as .html, .sarif or .csv.");
}
