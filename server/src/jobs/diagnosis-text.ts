/** The reports of diagnosis, for people. */
import { formatFault } from "../faults/names";
import { capFindings, formatFinding } from "../findings/finding";
import { counted, listed, numeral } from "../formats/wording";
import type {
  ChipReport,
  DiagnoseReport,
  Evidence,
  InjectReport,
  SuspectEntry,
  VertexEntry,
} from "./diagnosis-api";
import { formatStuckLines } from "./stuck-lines/text";

const MOST_FINDINGS = 10;
const MOST_SUSPECTS = 6;

export function describeEvidence({ explained, missed, contradicted }: Evidence): string {
  return `${counted(explained, "fail")} explained, ${numeral(missed)} missed, ${counted(contradicted, "pass", "passes")} contradicted`;
}

export function describeFails({ fails, failingPatterns, patterns }: ChipReport): string {
  return `${counted(fails, "fail")} in ${numeral(failingPatterns)} of ${counted(patterns, "pattern")}`;
}

export function formatChipReport(report: ChipReport, ...sections: string[][]): string {
  const findings = capFindings(report.findings, MOST_FINDINGS, "Use --json.").map(formatFinding);
  return [findings, [`${report.circuit.top}: ${describeFails(report)}`], ...sections]
    .flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : []))
    .join("\n");
}

export function formatSuspect({
  sites: [{ file, line, column }],
  description,
  refuted,
}: SuspectEntry): string {
  return `${file}:${line}:${column}: ${description}${refuted ? " (a passing pattern speaks against this)" : ""}`;
}

export function formatInjection(report: InjectReport): string {
  const silent = report.fails === 0 && report.defects.length > 0;
  return formatChipReport(
    report,
    report.defects.map(formatSuspect),
    silent ? ["These patterns do not detect it, so the log has no fails."] : [],
  );
}

export function formatDiagnosis(report: DiagnoseReport, listsAll = false): string {
  const { candidates, multiplet, notes, coverForest = [] } = report;
  const together = multiplet && [
    `Candidates ${listed(multiplet.ranks.map(String), 8)} together: ${describeEvidence(multiplet)}.`,
  ];
  const listing = candidates.map(({ rank, model, suspects, ...evidence }) => {
    const shown = suspects.slice(0, rank === 1 ? 4 * MOST_SUSPECTS : MOST_SUSPECTS);
    const rest = suspects.length - shown.length;
    return [
      `${rank}. ${model}: ${describeEvidence(evidence)}`,
      ...shown.map((suspect) => `   ${formatSuspect(suspect)}`),
      ...(rest > 0 ? [`   and ${numeral(rest)} more that these patterns cannot tell apart; see --json`] : []),
    ];
  });
  return formatChipReport(
    report,
    ...formatStuckLines(report.stuckLines, listsAll),
    together ?? [],
    ...listing,
    coverForest.map(formatVertex),
    notes,
  );
}

function formatVertex({ patterns, parent, faults }: VertexEntry, index: number): string {
  const names = faults.map((fault) => `${formatFault(fault)}${fault.refuted ? " (refuted)" : ""}`);
  const place = parent === undefined ? "root" : `under ${parent}`;
  return `vertex ${index}, ${place}, ${counted(patterns.length, "pattern")}: ${names.join(", ")}`;
}
