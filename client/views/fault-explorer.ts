/** The Faults view in the side bar. It holds only the rows that are open, and none of an outdated analysis. */
import * as vscode from "vscode";
import type { StatusName } from "../../server/src/faults/verdicts";
import { percent } from "../../server/src/formats/wording";
import type { StatusParams } from "../../server/src/lsp/protocol";
import type { FaultRow } from "../../server/src/lsp/views-protocol";
import { nameOf } from "../diagnosis/wording";
import { plain } from "../messages";
import { unpacked } from "../packed-netlists";
import { goTo } from "../places";
import { isNetlist, type Session } from "../session";

const VIEW = "faultlens.faults";
const GO_TO = "faultlens.goToFault";
/** A group with no more faults starts open. */
const FEW_FAULTS = 12;

const STATUS_ICONS: Record<StatusName, [name: string, colour: string]> = {
  untestable: ["circle-slash", "list.errorForeground"],
  undetected: ["warning", "list.warningForeground"],
  possiblyDetected: ["question", "list.warningForeground"],
  aborted: ["watch", "list.warningForeground"],
  constrained: ["lock", "editorInfo.foreground"],
  detected: ["check", "testing.iconPassed"],
};
const KIND_ICONS = { module: "symbol-module", page: "list-flat", net: "git-commit" };

interface Row extends FaultRow {
  /** The same after an edit, so that the row stays open. */
  id: string;
  design: string;
  /** The analysis that it is of. */
  of: StatusParams;
  startsOpen: boolean;
}

export class FaultExplorer implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view: vscode.TreeView<Row>;
  private readonly disposables: vscode.Disposable;
  private readonly opened = new Map<string, boolean>();
  private design?: vscode.Uri;
  /** The status that the rows come from. */
  private shown?: StatusParams;
  /** The files of this design that a row has led to. They are no reason to show another design. */
  private readonly visited = new Set<string>();
  private filter = "";

  constructor(private readonly session: Session) {
    this.view = vscode.window.createTreeView(VIEW, { treeDataProvider: this, showCollapseAll: true });
    const onRow = (id: string, act: (row: Row) => unknown) =>
      vscode.commands.registerCommand(id, (row: Row | undefined = this.view.selection[0]) =>
        row?.place && row.of === this.shown ? act(row) : undefined,
      );
    const forward = (id: string, to: string) =>
      onRow(id, ({ design, fault }) => vscode.commands.executeCommand(to, design, { fault }));
    this.disposables = vscode.Disposable.from(
      this.view,
      this.changed,
      this.view.onDidExpandElement(({ element }) => this.opened.set(element.id, true)),
      this.view.onDidCollapseElement(({ element }) => this.opened.set(element.id, false)),
      session.onStatus(() => this.update()),
      vscode.window.onDidChangeActiveTextEditor(() => this.update()),
      vscode.commands.registerCommand("faultlens.filterFaults", (text?: unknown) =>
        typeof text === "string" ? this.setFilter(text) : this.askFilter(),
      ),
      vscode.commands.registerCommand("faultlens.clearFaultFilter", () => this.setFilter("")),
      onRow(GO_TO, ({ uri, place }) => {
        const file = vscode.Uri.parse(uri!);
        const document = file.scheme === "file" ? unpacked(file) : file;
        this.visited.add(document.toString());
        return goTo(document, place!, { select: true });
      }),
      onRow("faultlens.faultValues", ({ design, test }) =>
        vscode.commands.executeCommand("faultlens.showValues", design, test),
      ),
      forward("faultlens.faultSchematic", "faultlens.showSchematic"),
      forward("faultlens.explainFault", "faultlens.explain"),
    );
    this.update();
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    const { shown: of, filter } = this;
    if (!of || (parent && parent.of !== of)) return [];
    const design = of.uri;
    const rows = await this.session.execute("faultlens.faultRows", design, parent?.children ?? filter);
    if (!rows || of !== this.shown || filter !== this.filter) return [];
    if (!parent && rows.length === 0) this.view.message = filter ? "No fault matches." : "It has no faults.";
    const seen = new Map<string, number>();
    return rows.map((row, at) => {
      const name = row.kind === "page" ? "" : row.label;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      const id = JSON.stringify([name, seen.get(name)]);
      const isWanted = filter !== "" || row.status !== "detected";
      const leads = (row.kind === "status" && at === 0) || (row.kind === "module" && rows.length === 1);
      const startsOpen = isWanted && (leads || row.count <= FEW_FAULTS);
      return { ...row, id: (parent?.id ?? JSON.stringify([design, filter])) + id, design, of, startsOpen };
    });
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const { id, kind, label, description, tooltip, status, children, place } = row;
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const [icon, colour] = STATUS_ICONS[status];
    return {
      id,
      label,
      description,
      tooltip: new vscode.MarkdownString().appendText(tooltip.join("\n")),
      accessibilityInformation: { label: kind === "status" ? tooltip[0] : `${tooltip[0]}, ${description}` },
      iconPath:
        kind === "status" || kind === "fault"
          ? new vscode.ThemeIcon(icon, new vscode.ThemeColor(colour))
          : new vscode.ThemeIcon(KIND_ICONS[kind]),
      contextValue: row.test ? "testedFault" : kind,
      collapsibleState: !children ? None : (this.opened.get(id) ?? row.startsOpen) ? Expanded : Collapsed,
      command: place && { title: "Go to the line", command: GO_TO, arguments: [row] },
    };
  }

  dispose(): void {
    this.disposables.dispose();
  }

  /** Follows the active netlist, or the one that grades the active patterns, and else stays with the last. */
  private update(): void {
    const { session } = this;
    const statusOf = (uri?: vscode.Uri) => {
      const status = uri && session.statusOf(uri);
      return status?.state === "empty" ? undefined : status;
    };
    if (!statusOf(this.design)) this.visited.clear();
    const document = vscode.window.activeTextEditor?.document;
    if (document && !this.visited.has(document.uri.toString())) {
      const active = isNetlist(document) ? statusOf(document.uri) : session.graderOf(document.uri);
      if (active && active.uri !== this.design?.toString()) {
        this.design = vscode.Uri.parse(active.uri);
        this.visited.clear();
      }
    }
    const status = statusOf(this.design);
    const done = status?.state === "done" ? status : undefined;
    if (done && done === this.shown) return;
    const heading = status && plain(headingOf(status));
    if (!done && !this.shown && heading === (this.view.message || undefined)) return;
    this.view.message = heading;
    void vscode.commands.executeCommand("setContext", VIEW, status !== undefined);
    // A needless refresh comes late, and a click on the rows that it replaces is lost.
    if (done === this.shown) return;
    this.shown = done;
    this.changed.fire();
  }

  private setFilter(text: string): void {
    this.filter = text.trim();
    this.view.description = this.filter && `matching “${this.filter}”`;
    if (this.shown) this.view.message = plain(headingOf(this.shown));
    void vscode.commands.executeCommand("setContext", "faultlens.faultFilter", this.filter !== "");
    this.changed.fire();
  }

  /** The rows follow each key, and Escape brings the old filter back. */
  private async askFilter(): Promise<void> {
    const before = this.filter;
    if (!this.view.visible) await vscode.commands.executeCommand(`${VIEW}.focus`);
    const text = await vscode.window.showInputBox({
      title: "Filter faults",
      prompt: "Part of the name of a net or an instance, or a module's name. All words must match.",
      value: before,
      validateInput: (typed) => void this.setFilter(typed),
    });
    this.setFilter(text ?? before);
  }
}

/** What is above the rows, where text can wrap. */
function headingOf(status: StatusParams): string {
  const name = nameOf(status.uri);
  if (status.state === "analysing") return `Analysing ${name}…`;
  if (status.state === "failed") return `${name} is not analysed: there are errors.`;
  if (status.state !== "done") return `${name} has changed. Save it to see its faults.`;
  const { top, coverage, patterns } = status.summary;
  return `${top}: ${percent(coverage.fault)} fault coverage${patterns ? ` by ${patterns}` : ""}.`;
}
