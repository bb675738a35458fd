/** All that the page shows, as plain data of a bounded size, so that the editor can draw the same page. */
import type { Coverage, FaultCounts, StatusName } from "../faults/verdicts";
import type { Finding } from "../findings/finding";
import type { RuleId, Severity } from "../findings/rules";
import type { Location } from "../formats/source";
import type { ExcerptLine, Excerpts } from "./excerpts";
import type { ModuleCoverage, Testability } from "./statistics";

/** `name` is the file's path as it is shown. */
export type NamedPlace = Location & { name: string };

export interface FindingGroup {
  rule: RuleId;
  severity: Severity;
  total: number;
  shown: (NamedPlace & {
    message: string;
    excerpt: ExcerptLine[];
    related: (NamedPlace & { message: string })[];
    moreRelated: number;
  })[];
}

export interface CurvePoint {
  patterns: number;
  /** Collapsed faults. */
  detected: number;
}

export interface PageContent {
  version: string;
  top: string;
  netlist: string;
  /** Such as "5 inputs". */
  facts: string[];
  isRtl: boolean;
  faults: FaultCounts;
  coverage: Coverage;
  uncollapsed: Record<StatusName, number> & { coverage: Coverage };
  modules: (ModuleCoverage & { place?: NamedPlace })[];
  moreModules: number;
  /** Without a file, the patterns are our own. */
  patterns: { count: number; file?: string; mismatches: number; curve: CurvePoint[] };
  testability: Testability;
  hardToTestBelow: number;
  findings: FindingGroup[];
}

const MAX_RELATED = 5;
const CURVE_POINTS = 200;

/** The first `most` of each rule, in the order given. */
export function groupFindings(
  findings: readonly Finding[],
  most: number,
  excerpts: Excerpts,
  nameOf: (path: string) => string,
): FindingGroup[] {
  const groups = new Map<RuleId, FindingGroup>();
  for (const { rule, severity, related = [], ...finding } of findings) {
    if (!groups.has(rule)) groups.set(rule, { rule, severity, total: 0, shown: [] });
    const group = groups.get(rule)!;
    if (group.total++ >= most) continue;
    group.shown.push({
      ...finding,
      name: nameOf(finding.file),
      excerpt: excerpts.around(finding, 1),
      related: related.slice(0, MAX_RELATED).map((place) => ({ ...place, name: nameOf(place.file) })),
      moreRelated: Math.max(0, related.length - MAX_RELATED),
    });
  }
  return [...groups.values()];
}

/** 1, 2, 5, 10, 20 and so on, below `limit`. */
export function milestones(limit: number): number[] {
  const counts: number[] = [];
  for (let decade = 1; decade < limit; decade *= 10) counts.push(decade, 2 * decade, 5 * decade);
  return counts.filter((count) => count < limit);
}

/** A long curve has a logarithmic axis, along which the points are evenly spread. */
export const isLongCurve = (patterns: number) => patterns > CURVE_POINTS;

export function sampleCurve(detected: readonly number[]): CurvePoint[] {
  const last = detected.length - 1;
  const counts = isLongCurve(last)
    ? Array.from({ length: CURVE_POINTS }, (_, at) => Math.round(last ** (at / CURVE_POINTS)))
    : detected.keys();
  return [...new Set([0, ...counts, ...milestones(last), last])]
    .sort((a, b) => a - b)
    .map((patterns) => ({ patterns, detected: detected[patterns] }));
}
