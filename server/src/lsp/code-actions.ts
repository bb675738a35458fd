/**
 * The quick fixes. One that changes logic carries its edit only once that is proved. Where the proof would take a
 * while, it is a command instead, which proves first and edits then.
 */
import {
  CodeActionKind,
  type CancellationToken,
  type CodeAction,
  type CodeActionParams,
  type Diagnostic,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Finding } from "../findings/finding";
import { RULES, type RuleId } from "../findings/rules";
import { counted } from "../formats/wording";
import { fixJob } from "../jobs/fix";
import { testPointsJob } from "../jobs/test-points";
import { titleOf } from "../jobs/test-points-text";
import { findingsIn, type Entry } from "./analyses";
import { rangeOf } from "./documents";
import type { Commands, Place } from "./protocol";
import { LATE, type Queries } from "./queries";
import { toWorkspaceEdit, waiverEdits, type FileEdits } from "./workspace-edit";

const UNTESTABLE: RuleId[] = ["redundant-fault", "unused-logic", "tied-net", "blocked-logic"];
const EXPLAINABLE: RuleId[] = [...UNTESTABLE, "constrained-fault", "aborted-fault"];
/** These are about other files, or stop the analysis. */
const NOT_WAIVED: RuleId[] = [
  "unknown-module",
  "suspect",
  "pattern-mismatch",
  "placeholder-values",
  "ignored-fail",
];
const DEFAULT_REASON = "kept on purpose";

export interface ActionHost {
  entries: Entry[];
  documents: TextDocument[];
  queries: Queries;
  /** Only our own client can ask a question or show a report. */
  hasDialogs: boolean;
}

export async function codeActions(
  { textDocument: { uri }, context }: CodeActionParams,
  token: CancellationToken,
  host: ActionHost,
): Promise<CodeAction[]> {
  const document = host.documents.find((each) => each.uri === uri);
  // A finding belongs to the netlist whose analysis made it, which may not be the file that shows it.
  const entries = host.entries.toSorted((a, b) => Number(b.uri === uri) - Number(a.uri === uri));
  const actions = new Map<string, CodeAction>();
  for (const diagnostic of context.diagnostics) {
    const isIt = (finding: Finding) => finding.rule === diagnostic.code && isSameRange(diagnostic, finding);
    const entry = entries.find((each) => findingsIn(each, uri).some(isIt));
    if (!document || !entry || diagnostic.source !== "FaultLens") continue;
    const finding = findingsIn(entry, uri).find(isIt)!;
    for (const action of await new Actions(host, token, entry, document, finding).all())
      if (!actions.has(action.title))
        actions.set(action.title, { kind: CodeActionKind.QuickFix, diagnostics: [diagnostic], ...action });
  }
  return [...actions.values()];
}

function isSameRange({ range }: Diagnostic, finding: Finding): boolean {
  const { start, end } = rangeOf(finding);
  return [
    [start, range.start],
    [end, range.end],
  ].every(([a, b]) => a.line === b.line && a.character === b.character);
}

class Actions {
  private readonly place: Required<Place>;

  constructor(
    private readonly host: ActionHost,
    private readonly token: CancellationToken,
    private readonly entry: Entry,
    private readonly document: TextDocument,
    private readonly finding: Finding,
  ) {
    const { file, line, column, endLine, endColumn } = finding;
    this.place = { file, line, column, endLine, endColumn };
  }

  async all(): Promise<CodeAction[]> {
    const { host, entry, finding, place } = this;
    const { rule } = finding;
    const isOnGates = entry.results !== undefined && !entry.results.rtl;
    return [
      ...(rule === "unknown-module" && host.hasDialogs
        ? [this.command("Choose a cell library…", "faultlens.chooseLibrary")]
        : []),
      ...(UNTESTABLE.includes(rule) && entry.results && !entry.results.rtl?.lowered.length
        ? await this.removals()
        : []),
      ...(rule === "hard-to-test" && isOnGates ? await this.testPoint() : []),
      ...(EXPLAINABLE.includes(rule) && isOnGates && host.hasDialogs
        ? [
            this.command("Explain why", "faultlens.explain", place),
            this.command("Show in a schematic", "faultlens.showSchematic", place),
          ]
        : []),
      ...(NOT_WAIVED.includes(rule) || finding.severity === "error" || "fatal" in RULES[rule]
        ? []
        : [this.waiver()]),
    ];
  }

  private async removals(): Promise<CodeAction[]> {
    const { host, entry, token, place } = this;
    const fix = (at?: Place) =>
      host.queries.ask(entry.uri, token, fixJob, at, (design) => ({ ...design, dryRun: true, at }));
    const actions: CodeAction[] = [];
    const one = await fix(place);
    if (one === LATE)
      actions.push(this.command("Prove and remove this redundancy", "faultlens.removeRedundancy", place));
    else if (one?.edits.length)
      actions.push({ ...this.edit("Remove this redundancy", one.edits), isPreferred: true });
    if (entry.findings.filter(({ rule }) => UNTESTABLE.includes(rule)).length < 2) return actions;
    const all = one === LATE ? LATE : await fix();
    if (all === LATE)
      actions.push(this.command("Prove and remove all redundancy", "faultlens.removeRedundancy"));
    else if (all?.edits.length)
      actions.push(this.edit(`Remove all redundancy (${counted(all.removedGates, "gate")})`, all.edits));
    return actions;
  }

  private async testPoint(): Promise<CodeAction[]> {
    const { file, line, column } = this.place;
    const at = { file, line, column };
    const report = await this.host.queries.ask(this.entry.uri, this.token, testPointsJob, at, (design) => ({
      ...design,
      at,
    }));
    if (report === LATE)
      return [this.command("Find and insert a test point", "faultlens.insertTestPoints", at)];
    if (!report?.focus || report.points.length === 0) return [];
    const { points, focus, patterns } = report;
    const what =
      points.length === 1 ? `a test point: ${titleOf(points[0])}` : counted(points.length, "test point");
    return [
      this.edit(
        `Insert ${what} (${focus.after} of ${counted(patterns, "pattern")} detect it, up from ${focus.before})`,
        report.edits,
      ),
    ];
  }

  private waiver(): CodeAction {
    const { document, finding, place } = this;
    const title = `Waive this ${finding.rule} finding`;
    if (!this.host.hasDialogs)
      return this.edit(title, waiverEdits(document, finding, finding.rule, DEFAULT_REASON));
    return {
      title: `${title}…`,
      command: { title, command: "faultlens.waive", arguments: [document.uri, place, finding.rule] },
    };
  }

  private edit(title: string, edits: FileEdits): CodeAction {
    return { title, edit: toWorkspaceEdit(edits, this.host.documents) };
  }

  private command(
    title: string,
    command: keyof Commands | "faultlens.showSchematic",
    ...args: unknown[]
  ): CodeAction {
    return { title, command: { title, command, arguments: [this.entry.uri, ...args] } };
  }
}
