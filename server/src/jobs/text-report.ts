/** A report for people. */
import { formatFault } from "../faults/names";
import { capFindings, formatFinding, type Finding } from "../findings/finding";
import { counted, listed, numeral, percent, quote } from "../formats/wording";
import type { AnalyzeReport, AtpgReport, FaultEntry, NetEntry } from "./api";
import { NO_TEST, transitionLines } from "./delay/text";
import { multipleLines } from "./models/text";
import type { StatesReport } from "./machines/api";
import { formatMachine } from "./machines/text";
import type { AsynchronousSummary } from "./asynchronous/api";
import { asynchronousLines } from "./asynchronous/text";
import { ORIGIN } from "./origins";
import { sequentialLines } from "./sequential/text";

export interface TextOptions {
  maxFindings: number;
  hints?: boolean;
}

export const STATUS_WORDS = {
  detected: "detected",
  possiblyDetected: "possibly detected",
  undetected: "undetected",
  untestable: "untestable",
  constrained: "constrained",
  aborted: "aborted",
} as const;

type AnyReport = Partial<Pick<StatesReport, "machine">> &
  AnalyzeReport &
  Pick<AtpgReport, "nDetect" | "locating" | "multiple"> & { asynchronous?: AsynchronousSummary };

export function formatReport(report: AnyReport, { maxFindings, hints }: TextOptions): string {
  const shown = report.findings.filter(
    ({ severity, rule }) => hints || severity !== "hint" || rule === "behavioural-code",
  );
  const hidden = report.findings.length - shown.length;
  const findings = capFindings(shown, maxFindings, "Use --max-findings or --json.").map(withOrigins);
  if (hidden > 0)
    findings.push(`${counted(hidden, "hint")} not shown; --hints shows ${hidden === 1 ? "it" : "them"}.`);
  const sections = [
    report.faultList?.map(formatEntry) ?? [],
    formatNets(report.nets),
    findings,
    asynchronousLines(report.asynchronous, report.patterns),
    summary(report),
    report.machine ? formatMachine(report.machine) : [],
    report.transition ? transitionLines(report.transition, report.faults.constrained) : [],
    report.multiple ? multipleLines(report.multiple) : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n");
}

function withOrigins(finding: Finding): string {
  const origins = finding.related?.filter(({ message }) => message === ORIGIN) ?? [];
  return [
    formatFinding(finding),
    ...origins.map(({ file, line, column }) => `${file}:${line}:${column}: note: ${ORIGIN}`),
  ].join("\n");
}

function summary(report: AnyReport): string[] {
  const { circuit, faults, coverage, uncollapsed, otherTops, patterns, mismatches, nDetect } = report;
  if (!circuit) return ["There is no circuit to analyse."];
  const parts = [
    counted(circuit.inputs, "input"),
    counted(circuit.outputs, "output"),
    counted(circuit.gates, "gate"),
  ];
  if (circuit.flops > 0) parts.push(counted(circuit.flops, report.machine ? "flop" : "scanned flop"));
  if (circuit.scanChains > 0) parts.push(counted(circuit.scanChains, "scan chain"));
  if (circuit.unscannedFlops > 0) parts.push(counted(circuit.unscannedFlops, "unscanned flop"));
  const both = (collapsed: string, all: string) => `${collapsed.padEnd(12)}${all}`;
  const rows: [string, string][] = [
    ["", both("collapsed", "all")],
    ["faults", both(numeral(faults.collapsed), numeral(faults.uncollapsed))],
  ];
  for (const [status, word] of Object.entries(STATUS_WORDS) as [keyof typeof STATUS_WORDS, string][]) {
    if (faults[status] > 0 || status === "detected")
      rows.push([`  ${word}`, both(numeral(faults[status]), numeral(uncollapsed[status]))]);
  }
  rows.push(["fault coverage", both(percent(coverage.fault), percent(uncollapsed.coverage.fault))]);
  if (faults.untestable > 0)
    rows.push(["test coverage", both(percent(coverage.test), percent(uncollapsed.coverage.test))]);
  if (patterns !== undefined) rows.push(["patterns", numeral(patterns)]);
  if (nDetect) {
    rows.push([`detected ${nDetect.n} times`, numeral(nDetect.reached)]);
    if (nDetect.exhausted > 0) rows.push(["  fewer, proved", numeral(nDetect.exhausted)]);
    if (nDetect.aborted > 0) rows.push(["  fewer, aborted", numeral(nDetect.aborted)]);
  }
  if (report.locating) {
    const { primeFaults, targeted, alone } = report.locating;
    rows.push(["prime faults", numeral(primeFaults)], ["  tested alone", numeral(alone)]);
    if (targeted < primeFaults) rows.push(["  out of time", numeral(primeFaults - targeted)]);
  }
  if (mismatches) rows.push(["mismatches", numeral(mismatches)]);
  return [
    `${circuit.top}: ${parts.join(", ")}`,
    ...(otherTops
      ? [`  Taken as the top module; --top can choose ${listed(otherTops.map(quote))} instead.`]
      : []),
    ...rows.map(([label, value]) => `  ${label.padEnd(21)}${value}`),
    ...sequentialLines(report),
  ];
}

function formatEntry(entry: FaultEntry): string {
  const { status, reason, pattern, detectedBy } = entry;
  const patterns = detectedBy?.length ? detectedBy : pattern === undefined ? [] : [pattern];
  const by = patterns.length > 0 ? ` by pattern${patterns.length > 1 ? "s" : ""} ${patterns.join(" ")}` : "";
  const times = entry.detections ? `, ${numeral(entry.detections)} in all` : "";
  const place = entry.file === undefined ? "" : ` at ${entry.file}:${entry.line}`;
  const blocks = entry.blocksInitialisation ? ", blocks initialisation" : "";
  const name = entry.transition ? formatFault(entry).replace(/\/.$/, entry.transition) : formatFault(entry);
  const verdict = entry.transition && status === "constrained" ? NO_TEST : STATUS_WORDS[status];
  return `${name.padEnd(24)} ${verdict}${reason ? ` (${reason})` : ""}${entry.chainTest ? " by the chain test" : by}${times}${blocks}${place}`;
}

function formatNets(nets: NetEntry[] = []): string[] {
  const row = (name: string, cells: string[]) =>
    name.padEnd(24) + cells.map((cell) => cell.padStart(11)).join("");
  const lines = nets.map(({ net, scoap, cop, resistant }) => {
    const costs = [scoap.cc0, scoap.cc1, scoap.co].map((cost) => String(cost ?? "-"));
    return (
      row(net, [...costs, cop.one.toPrecision(3), cop.observability.toPrecision(3)]) +
      (resistant ? "  resistant" : "")
    );
  });
  return lines.length > 0 ? [row("net", ["CC0", "CC1", "CO", "P(1)", "P(seen)"]), ...lines] : [];
}
