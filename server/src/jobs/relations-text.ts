/** The reports of `classes` and `design-errors`, for people. */
import { formatFault } from "../faults/names";
import { capFindings, formatFinding, type Finding } from "../findings/finding";
import { counted, listed, numeral, percent, quote } from "../formats/wording";
import type {
  ClassesReport,
  ClassMember,
  DesignErrorsReport,
  ErrorEntry,
  ErrorStatus,
} from "./relations-api";

const MOST_FINDINGS = 10;

function page(findings: Finding[], lines: string[], title: string, rows: string[][]): string {
  const shown = capFindings(findings, MOST_FINDINGS, "Use --json.").map(formatFinding).concat(lines);
  const summary = rows.map(([label, value]) => `  ${label.padEnd(18)}${value}`);
  return shown.concat(shown.length > 0 ? [""] : [], title, summary, "").join("\n");
}

function formatMember(member: ClassMember): string {
  const what =
    "stuck" in member
      ? formatFault(member)
      : `${member.net} ${"negated" in member ? "negated" : `as ${member.replacement}`}`;
  return member.id === undefined ? what : `${member.id}: ${what}`;
}

export function formatClassesReport({
  circuit,
  counts,
  classes,
  undetectable,
  unresolved,
  findings,
}: ClassesReport): string {
  const lines = classes.flatMap((members, index) => {
    if (index === undetectable) return `undetectable: ${members.map(formatMember).join(", ")}`;
    return members.length > 1 ? members.map(formatMember).join(" = ") : [];
  });
  for (const group of unresolved) {
    const names = group.classes
      .filter((index) => index !== undetectable)
      .map((index) => formatMember(classes[index][0]));
    const question = group.mayBeUndetectable ? "may be undetectable" : "may be equivalent";
    lines.push(`unresolved: ${listed(names, Infinity)} ${question}`);
  }
  const rows = [
    ["classes", numeral(counts.classes)],
    ["merged away", numeral(counts.merged)],
    ["undetectable", numeral(counts.undetectable)],
  ];
  if (counts.unresolvedPairs > 0)
    rows.push(["unresolved pairs", `${numeral(counts.unresolvedPairs)}; raise --conflict-limit`]);
  return page(findings, lines, `${circuit.top}: ${counted(counts.faults, "fault")}`, rows);
}

/** In the order of the summary. */
const CONSEQUENCES: Record<ErrorStatus, string> = {
  detected: "is detected",
  undetected: "would pass these patterns",
  redundant: "changes nothing",
  constrained: "changes only what no pattern can set or see",
  unproved: "is not proved to change anything",
  aborted: "was not settled within the effort limit",
};

function describe({ kind, gate, replacement = "", net = "", otherNet = "" }: ErrorEntry): string {
  switch (kind) {
    case "wrong-gate":
      return `Driving ${quote(gate)} by ${replacement.toUpperCase()}`;
    case "inverted-input":
      return `Inverting ${quote(net)} into ${quote(gate)}`;
    case "missing-input":
      return `Leaving ${quote(net)} out of ${quote(gate)}`;
    case "swapped-inputs":
      return `Swapping ${quote(net)} and ${quote(otherNet)} into ${quote(gate)}`;
    case "wrong-wire":
      return `Wiring ${quote(replacement)} for ${quote(net)} into ${quote(gate)}`;
  }
}

/** Prints at most `most` errors of each status. With patterns, the redundant are only counted, unless `all`. */
export function formatDesignErrorsReport(report: DesignErrorsReport, most: number, all = false): string {
  const { circuit, counts, patterns, coverage, mismatches } = report;
  const statuses = Object.keys(CONSEQUENCES) as ErrorStatus[];
  const lines = statuses.flatMap((status) => {
    if (status === "redundant" && patterns !== undefined && !all) return [];
    const entries = report.errors.filter((entry) => entry.status === status);
    const shown = entries.slice(0, all ? Infinity : most).map((entry) => {
      const by = entry.pattern === undefined ? "" : ` by pattern ${entry.pattern}`;
      return `${entry.file}:${entry.line}:${entry.column}: ${status}: ${describe(entry)} ${CONSEQUENCES[status]}${by}. [${entry.kind}]`;
    });
    const left = entries.length - shown.length;
    return left > 0
      ? [...shown, `${counted(left, `more ${status} error`)} not shown. Use --max-errors or --json.`]
      : shown;
  });
  const rows = statuses
    .filter((status) => counts[status] > 0 || status === "detected" || status === "redundant")
    .map((status) => [
      status === "detected" && patterns === undefined ? "with a test" : status,
      numeral(counts[status]),
    ]);
  if (patterns !== undefined) rows.push(["patterns", numeral(patterns)], ["coverage", percent(coverage!)]);
  if (mismatches) rows.push(["mismatches", numeral(mismatches)]);
  return page(report.findings, lines, `${circuit.top}: ${counted(counts.errors, "design error")}`, rows);
}
