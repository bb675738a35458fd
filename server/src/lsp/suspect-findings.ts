/** The leading suspects of a diagnosis as findings, so that any editor marks them. */
import type { Finding } from "../findings/finding";
import { severityOf, type RuleSettings } from "../findings/rules";
import { numeral } from "../formats/wording";
import type { CandidateEntry, DiagnoseReport, SiteEntry } from "../jobs/diagnosis-api";
import { describeEvidence } from "../jobs/diagnosis-text";
import { describeLine } from "../jobs/stuck-lines/text";

/** The best candidate, or those that explain the log together. Marking all would underline half a small netlist. */
export function leadingCandidates({ candidates, multiplet }: DiagnoseReport): CandidateEntry[] {
  return candidates.filter(({ rank }) => (multiplet?.ranks ?? [1]).includes(rank));
}

const keyOf = (site: SiteEntry) =>
  [site.file, site.line, site.column, site.endLine, site.endColumn].join(" ");

export function suspectFindings(report: DiagnoseReport, log: string, rules?: RuleSettings): Finding[] {
  const severity = severityOf("suspect", rules);
  if (severity === "off") return [];
  const places = new Map<string, { site: SiteEntry; candidate: CandidateEntry; descriptions: Set<string> }>();
  for (const candidate of leadingCandidates(report)) {
    for (const { sites, description } of candidate.suspects) {
      for (const site of sites) {
        const key = keyOf(site);
        if (!places.has(key)) places.set(key, { site, candidate, descriptions: new Set() });
        places.get(key)!.descriptions.add(description);
      }
    }
  }
  const finding = ({ file, line, column, endLine, endColumn }: SiteEntry, message: string): Finding => ({
    rule: "suspect",
    severity,
    file,
    line,
    column,
    endLine,
    endColumn,
    message,
  });
  const located = (report.stuckLines?.lines ?? [])
    .filter((entry) => entry.status === "located" && !places.has(keyOf(entry)))
    .map((entry) => finding(entry, `Located for ${log}: ${describeLine(entry)}.`));
  const leading = Array.from(places.values(), ({ site, candidate, descriptions: [first, ...others] }) => {
    const more = others.length > 0 ? `, or ${numeral(others.length)} more here` : "";
    const message = `Candidate ${candidate.rank} for ${log}: ${first}${more}. ${describeEvidence(candidate)}.`;
    return finding(site, message);
  });
  return [...leading, ...located];
}
