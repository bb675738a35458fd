import type { Problem, Remark } from "../formats/problem";
import type { Location, Sources } from "../formats/source";
import { counted } from "../formats/wording";
import { SEVERITIES, severityOf, type RuleId, type RuleSettings, type Severity } from "./rules";
import { isWaived, stopsAnalysis, waiverProblems } from "./waivers";

/** A finding before it has a severity and a line number. */
export interface Observation extends Problem<RuleId> {
  /** The text can go without changing what the circuit does. */
  unnecessary?: boolean;
}

export interface Finding extends Location {
  rule: RuleId;
  severity: Severity;
  message: string;
  /** The text can go without changing what the circuit does. */
  unnecessary?: true;
  /** What follows from the same cause. */
  related?: (Location & { message: string })[];
}

/**
 * Most severe first, then in text order. A module that is used many times says each thing once, and what is waived is
 * left out. A design's findings, which are those with `settings`, also tell of its faulty waivers.
 */
export function toFindings(
  observed: readonly Observation[],
  sources: Sources,
  settings?: RuleSettings,
): Finding[] {
  const faulty = settings ? waiverProblems(sources) : [];
  // A list of errors must hold nothing else.
  const isTold = faulty.length > 0 && !observed.some(({ rule }) => stopsAnalysis(rule, settings));
  const observations = isTold ? observed.concat(faulty) : observed;
  const ranks = new Map<RuleId, number>();
  for (const { rule } of observations)
    if (!ranks.has(rule)) ranks.set(rule, SEVERITIES.indexOf(severityOf(rule, settings) as Severity));
  const rank = ({ rule }: Observation) => ranks.get(rule)!;
  const sorted = observations
    .filter((each) => rank(each) >= 0 && !isWaived(sources, each, each.rule, settings))
    .sort((a, b) => rank(a) - rank(b) || a.start - b.start);
  // Written out, since spreading is several times slower and a large design has many thousands.
  const placed = (remark: Remark) => {
    const { file, line, column, endLine, endColumn } = sources.locate(remark);
    return { file, line, column, endLine, endColumn, message: remark.message };
  };
  const seen = new Set<string>();
  const findings: Finding[] = [];
  for (const observation of sorted) {
    const { rule, start, end, related, unnecessary } = observation;
    if (seen.size === seen.add(`${rule} ${start} ${end}`).size) continue;
    const finding: Finding = Object.assign(
      { rule, severity: SEVERITIES[rank(observation)] },
      placed(observation),
    );
    if (unnecessary) finding.unnecessary = true;
    if (related?.length) finding.related = related.map(placed);
    findings.push(finding);
  }
  return findings;
}

/** Keeps the first `most` findings of each rule in each file, and puts a summary in place of the next. */
export function capFindings(findings: readonly Finding[], most: number, howToSeeAll: string): Finding[] {
  const keyOf = ({ rule, file }: Finding) => `${rule} ${file}`;
  const totals = new Map<string, number>();
  for (const finding of findings) totals.set(keyOf(finding), (totals.get(keyOf(finding)) ?? 0) + 1);
  const shown = new Map<string, number>();
  return findings.flatMap((finding) => {
    const position = shown.get(keyOf(finding)) ?? 0;
    shown.set(keyOf(finding), position + 1);
    const left = totals.get(keyOf(finding))! - most;
    if (position < most || left === 1) return [finding];
    if (position > most) return [];
    const message = `${counted(left, "more finding")} of this rule, from here on, are not shown. ${howToSeeAll}`;
    return [{ ...finding, message, related: undefined, unnecessary: undefined }];
  });
}

/** As compilers print it, so that terminals and editors link to the place. */
export function formatFinding({ file, line, column, severity, message, rule }: Finding): string {
  return `${file}:${line}:${column}: ${severity}: ${message} [${rule}]`;
}
