/** Pages in a webview, and the report's export. A page runs no script: its links are commands. */
import { posix } from "node:path";
import * as vscode from "vscode";
import type { Location } from "../server/src/formats/source";
import type { ReportOptions } from "../server/src/jobs/write-report-api";
import { digestOf } from "../server/src/reports/excerpts";
import { formatPage, type PageHost } from "../server/src/reports/page";
import { toUri, type UriLike } from "./commands";
import { plain, showError } from "./messages";
import { unpacked } from "./packed-netlists";
import { isNetlist, type Session } from "./session";

/** A page about a netlist, such as its report. */
interface Page {
  /** A netlist has one panel for each title. */
  title: string;
  /** By path: of the text that was read, and the documents that are open. */
  digests: Record<string, string>;
  uris: Record<string, string>;
  /** The command that makes it anew, with its arguments after the netlist. */
  refresh: [string, ...unknown[]];
  exportCommand: string;
  /** Whether it shows the netlist's analysis, and so is outdated by another. */
  followsAnalysis?: boolean;
  format(host: PageHost): string;
}
type Table = ReportOptions["table"];

const SHOW = "faultlens.showReport";
const EXPORT = "faultlens.exportReport";
const REVEAL = "faultlens.revealReportPlace";
const REPORT = "Report";
const TYPING_PAUSE_MS = 150;

const FORMATS: (vscode.QuickPickItem & { suffix: string; table?: Table })[] = [
  { label: "HTML", description: "One page that opens offline", suffix: ".html" },
  { label: "SARIF", description: "Findings, for code review", suffix: ".sarif" },
  { label: "CSV of faults", description: "Each fault with its status and place", suffix: "-faults.csv" },
  {
    label: "CSV of findings",
    description: "Each finding with its place",
    suffix: "-findings.csv",
    table: "findings",
  },
];

const views = new Map<string, ReportView>();
const keyOf = (netlist: UriLike, title: string) => `${title} ${netlist.toString()}`;

class ReportView {
  readonly panel: vscode.WebviewPanel;
  /** The netlist's status when the page came. Other patterns, settings or files on disk show as another. */
  private summary?: string;
  private page!: Page;
  /** The paths whose text is no longer what the page is of. */
  private readonly edited = new Set<string>();
  private hasOtherResults = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly session: Session,
    readonly netlist: vscode.Uri,
    { title, refresh, exportCommand }: Page,
  ) {
    this.panel = vscode.window.createWebviewPanel(
      "faultlens.report",
      `${title}: ${posix.basename(netlist.path)}`,
      vscode.ViewColumn.Beside,
      {
        enableCommandUris: [refresh[0], exportCommand, REVEAL],
        enableFindWidget: true,
        localResourceRoots: [],
      },
    );
    const listeners = vscode.Disposable.from(
      session.onStatus(() => this.compareResults()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (!this.pathOf(document)) return;
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.compareTexts(), TYPING_PAUSE_MS);
      }),
    );
    views.set(keyOf(netlist, title), this);
    this.panel.onDidDispose(() => {
      views.delete(keyOf(netlist, title));
      clearTimeout(this.timer);
      listeners.dispose();
    });
  }

  show(page: Page): void {
    this.page = page;
    this.summary = this.currentSummary();
    this.hasOtherResults = false;
    this.edited.clear();
    this.compareTexts();
  }

  async reveal({ file, line, column, endLine, endColumn }: Location): Promise<void> {
    const document = await vscode.workspace.openTextDocument(this.uriOf(file));
    this.compareTexts();
    if (this.edited.has(file)) return;
    const shown = vscode.window.visibleTextEditors;
    const editor = shown.find((each) => each.document === document) ?? shown.at(0);
    await vscode.window.showTextDocument(document, {
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.Beside,
      selection: new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1),
    });
  }

  private uriOf(path: string): vscode.Uri {
    const open = this.page.uris[path];
    return open ? vscode.Uri.parse(open) : unpacked(vscode.Uri.file(path));
  }

  private pathOf({ uri }: vscode.TextDocument): string | undefined {
    return Object.keys(this.page.digests).find((path) => this.uriOf(path).toString() === uri.toString());
  }

  private currentSummary(): string | undefined {
    const status = this.session.statusOf(this.netlist);
    return this.page.followsAnalysis && status?.state === "done" ? JSON.stringify(status.summary) : undefined;
  }

  private compareResults(): void {
    const summary = this.currentSummary();
    this.summary ??= summary;
    if (summary === undefined || this.hasOtherResults === (summary !== this.summary)) return;
    this.hasOtherResults = !this.hasOtherResults;
    this.draw();
  }

  private compareTexts(): void {
    for (const document of vscode.workspace.textDocuments) {
      const path = this.pathOf(document);
      if (path === undefined) continue;
      if (digestOf(document.getText()) === this.page.digests[path]) this.edited.delete(path);
      else this.edited.add(path);
    }
    this.draw();
  }

  /** An outdated page keeps its own excerpts, but no longer leads into the text. The same HTML is not loaded again. */
  private draw(): void {
    const link = (command: string, ...args: unknown[]) =>
      // The editor decodes a command's arguments twice.
      `command:${command}?${encodeURIComponent(JSON.stringify([this.netlist.toString(), ...args]).replaceAll("%", "\\u0025"))}`;
    this.panel.webview.html = this.page.format(
      this.edited.size > 0 || this.hasOtherResults
        ? { refreshLink: link(...this.page.refresh) }
        : {
            exportLink: link(this.page.exportCommand),
            linkTo: ({ file, line, column, endLine, endColumn }) =>
              link(REVEAL, { file, line, column, endLine, endColumn }, this.page.title),
          },
    );
  }
}

export function showPage(session: Session, netlist: vscode.Uri, page: Page): void {
  const earlier = views.get(keyOf(netlist, page.title));
  earlier?.panel.reveal();
  (earlier ?? new ReportView(session, netlist, page)).show(page);
}

async function showReport(session: Session, netlist: vscode.Uri) {
  const page = await session.executeSlowly("Making the report", SHOW, netlist.toString());
  if (!page) return undefined;
  showPage(session, netlist, {
    ...page,
    title: REPORT,
    refresh: [SHOW],
    exportCommand: EXPORT,
    followsAnalysis: true,
    format: (host) => formatPage(page.content, host),
  });
  return page.content;
}

async function askForOutput(netlist: vscode.Uri): Promise<{ output?: vscode.Uri; table?: Table }> {
  const format = await vscode.window.showQuickPick(FORMATS, { title: "Export the report as" });
  if (!format) return {};
  const path = netlist.path.replace(/(\.\w+)?$/, format.suffix);
  const output = await vscode.window.showSaveDialog({
    title: `Export the report as ${format.label}`,
    defaultUri: netlist.scheme === "untitled" ? undefined : netlist.with({ scheme: "file", path }),
    filters: { [format.label]: [format.suffix.split(".")[1]] },
  });
  return { output, table: format.table };
}

async function exportReport(session: Session, netlist: vscode.Uri, given?: UriLike, givenTable?: Table) {
  const { output, table } = given ? { output: given, table: givenTable } : await askForOutput(netlist);
  if (!output) return undefined;
  const written = await session.executeSlowly(
    "Writing the report",
    EXPORT,
    netlist.toString(),
    output.toString(),
    table,
  );
  if (written)
    void vscode.window.showInformationMessage(plain(`Wrote ${posix.basename(toUri(written).path)}.`));
  return written;
}

export function registerReport(session: Session): vscode.Disposable {
  /** Without a URI, it is of the active report's netlist or of the active editor's. */
  const command = (id: string, act: (netlist: vscode.Uri, ...args: never[]) => unknown) =>
    vscode.commands.registerCommand(id, async (given?: UriLike, ...args: never[]) => {
      try {
        const uri = given ?? [...views.values()].find(({ panel }) => panel.active)?.netlist;
        const document = uri
          ? await vscode.workspace.openTextDocument(toUri(uri))
          : vscode.window.activeTextEditor?.document;
        if (document && isNetlist(document)) return await act(document.uri, ...args);
        void vscode.window.showInformationMessage("Open a BENCH, Verilog or VHDL file first.");
      } catch (error) {
        showError((error as Error).message);
      }
      return undefined;
    });
  return vscode.Disposable.from(
    command(SHOW, (netlist) => showReport(session, netlist)),
    command(EXPORT, (netlist, ...args) => exportReport(session, netlist, ...args)),
    vscode.commands.registerCommand(REVEAL, (netlist: string, place: Location, title: string = REPORT) =>
      views
        .get(keyOf(netlist, title))
        ?.reveal(place)
        .catch((error: Error) => showError(error.message)),
    ),
    { dispose: () => [...views.values()].forEach(({ panel }) => void panel.dispose()) },
  );
}
