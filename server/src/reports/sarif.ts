/** Findings as a log in SARIF 2.1.0 (OASIS, Static Analysis Results Interchange Format), for code review. */
import { createHash } from "node:crypto";
import type { Finding } from "../findings/finding";
import { RULES, type RuleId, type Severity } from "../findings/rules";
import type { Location } from "../formats/source";
import { ADVICE } from "./advice";
import type { Excerpts } from "./excerpts";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT = "%SRCROOT%";
const LEVELS: Record<Severity, string> = {
  error: "error",
  warning: "warning",
  information: "note",
  hint: "note",
};
/** Characters on each side of a finding's start that its fingerprint rests on. */
const FINGERPRINT_REACH = 200;

export interface SarifInput {
  version: string;
  findings: readonly Finding[];
  excerpts: Excerpts;
  /** Relative to the root of the sources, or else a `file:` URI. */
  uriOf: (path: string) => string;
  /** For the run's property bag. */
  properties: object;
}

export function formatSarif({ version, findings, excerpts, uriOf, properties }: SarifInput): string {
  const ruleIds = [...new Set(findings.map(({ rule }) => rule))].sort();
  const physicalLocation = ({ file, line, column, endLine, endColumn }: Location) => ({
    artifactLocation: { uri: uriOf(file), uriBaseId: uriOf(file).startsWith("file:") ? undefined : ROOT },
    region: { startLine: line, startColumn: column, endLine, endColumn },
  });
  const fingerprintOf = fingerprinter(excerpts, uriOf);
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: ruleIds.indexOf(finding.rule),
    level: LEVELS[finding.severity],
    message: messageOf(finding.message),
    locations: [{ physicalLocation: physicalLocation(finding) }],
    relatedLocations: finding.related?.map((place, index) => ({
      id: index + 1,
      physicalLocation: physicalLocation(place),
      message: messageOf(place.message),
    })),
    partialFingerprints: { "sourceText/v1": fingerprintOf(finding) },
  }));
  const run = {
    tool: {
      driver: { name: "FaultLens", version, semanticVersion: version, rules: ruleIds.map(describeRule) },
    },
    originalUriBaseIds: { [ROOT]: { description: { text: "The root of the design's sources." } } },
    columnKind: "utf16CodeUnits",
    newlineSequences: ["\r\n", "\n", "\r"],
    results,
    properties,
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] })}\n`;
}

function describeRule(id: RuleId) {
  const { summary, severity } = RULES[id];
  const text = [summary, ADVICE[id]].join(" ").trim();
  return {
    id,
    name: id.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    shortDescription: { text: summary },
    fullDescription: { text },
    help: { text: `${text} To turn the rule off, use --rule ${id}=off.` },
    defaultConfiguration: { level: LEVELS[severity] },
    properties: { tags: ["testability"] },
  };
}

/** In SARIF's plain text, braces make placeholders and `[text](target)` makes a link. */
function messageOf(message: string): { text: string } {
  const text = message.replace(/[{}]/g, "$&$&");
  return { text: text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text };
}

/** From the rule, the file and the finding's line without its spacing, so that edits elsewhere leave it the same. */
function fingerprinter(excerpts: Excerpts, uriOf: SarifInput["uriOf"]): (finding: Finding) => string {
  const seen = new Map<string, number>();
  return ({ rule, file, line, column }) => {
    const text = excerpts.lineOf(file, line) ?? "";
    const start = column - 1;
    const sides = [
      text.slice(Math.max(0, start - FINGERPRINT_REACH), start),
      text.slice(start, start + FINGERPRINT_REACH),
    ].map((side) => side.replace(/\s+/g, ""));
    const hash = createHash("sha256")
      .update([rule, uriOf(file), ...sides].join("\n"))
      .digest("hex")
      .slice(0, 32);
    seen.set(hash, (seen.get(hash) ?? 0) + 1);
    return `${hash}:${seen.get(hash)}`;
  };
}
