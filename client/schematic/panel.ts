/** The schematic beside the text. There is one, which follows edits, and leads nowhere while it is behind them. */
import * as vscode from "vscode";
import type { Location } from "../../server/src/formats/source";
import type { SchematicView } from "../../server/src/jobs/schematic-api";
import type { Place, StatusParams } from "../../server/src/lsp/protocol";
import type { Schematic } from "../../server/src/lsp/schematic-protocol";
import { toUri, type UriLike } from "../commands";
import { showError } from "../messages";
import { isNetlist, type Session } from "../session";
import type { Action, PageState } from "./messages";
import { pageHtml } from "./page";

const VIEW_TYPE = "faultlens.schematic";
const TYPING_PAUSE_MS = 300;

interface Request {
  netlist: vscode.Uri;
  /** Of the current diagnosis. */
  showsSuspects?: boolean;
  view: SchematicView;
}

const nameOf = (uri: vscode.Uri) => uri.path.slice(uri.path.lastIndexOf("/") + 1);

class Panel {
  private readonly panel: vscode.WebviewPanel;
  private readonly listeners: vscode.Disposable;
  /** The last is on show. */
  private history: Request[] = [];
  private schematic?: Schematic;
  private state: Pick<PageState, "status" | "reason"> = { status: "drawing" };
  private isNew = true;
  /** Counts changes, so that an answer from before one is dropped. */
  private generation = 0;
  private timer?: NodeJS.Timeout;
  private lastStatus?: StatusParams;
  private lastDiagnosis?: string;

  constructor(
    private readonly session: Session,
    dist: vscode.Uri,
    onClose: () => void,
  ) {
    this.panel = vscode.window.createWebviewPanel(VIEW_TYPE, "Schematic", vscode.ViewColumn.Beside, {
      enableScripts: true,
      localResourceRoots: [dist],
      retainContextWhenHidden: true,
    });
    const { webview } = this.panel;
    webview.html = pageHtml(webview, dist);
    this.listeners = vscode.Disposable.from(
      webview.onDidReceiveMessage((action: Action) =>
        this.act(action).catch((error: Error) => showError(error.message)),
      ),
      vscode.workspace.onDidChangeTextDocument(({ document: { uri }, contentChanges }) => {
        const isRead = [this.request.netlist.toString(), ...(this.schematic?.uris ?? [])].some(
          (each) => toUri(each).toString() === uri.toString(),
        );
        if (isRead && contentChanges.length > 0) this.follow(`${nameOf(uri)} has changed.`);
      }),
      session.onStatus(() => this.onStatus()),
      session.onDiagnosis(() => this.onDiagnosis()),
    );
    this.panel.onDidDispose(() => {
      this.cancel();
      this.listeners.dispose();
      onClose();
    });
  }

  show(request: Request): Promise<Schematic | undefined> {
    this.panel.reveal(this.panel.viewColumn);
    return this.start(request);
  }

  dispose(): void {
    this.panel.dispose();
  }

  private get request(): Request {
    return this.history.at(-1)!;
  }

  /** An analysis starts again whenever a file that it read changes, on disk too, or a setting does. */
  private onStatus(): void {
    const { netlist, showsSuspects } = this.request;
    const status = this.session.statusOf(netlist);
    if (status === this.lastStatus || showsSuspects) return;
    const isFirst = this.lastStatus === undefined;
    this.lastStatus = status;
    if (!status || status.state === "empty")
      this.outdate(`${nameOf(netlist)} is closed, or holds no circuit.`);
    else if (
      status.state === "analysing" &&
      !status.progress &&
      !(isFirst && this.state.status === "drawing")
    )
      this.follow("The design has changed.");
  }

  private diagnosisStamp(): string {
    const { log, state } = this.session.diagnosis ?? {};
    return `${state} ${log}`;
  }

  private onDiagnosis(): void {
    const { diagnosis } = this.session;
    if (!this.request.showsSuspects || this.lastDiagnosis === this.diagnosisStamp()) return;
    this.lastDiagnosis = this.diagnosisStamp();
    if (diagnosis?.state === "done")
      void this.start({ netlist: toUri(diagnosis.setup.netlist!), showsSuspects: true, view: {} });
    else
      this.outdate(
        diagnosis ? (diagnosis.reason ?? "The log is being diagnosed.") : "The diagnosis was cleared.",
      );
  }

  private start(request: Request): Promise<Schematic | undefined> {
    this.history = [request];
    this.schematic = undefined;
    this.lastStatus = this.session.statusOf(request.netlist);
    this.lastDiagnosis = this.diagnosisStamp();
    this.isNew = true;
    this.panel.title = `Schematic: ${nameOf(request.netlist)}`;
    return this.draw();
  }

  /** Suspects hold only for the text that was diagnosed, so they wait for another diagnosis. */
  private follow(reason: string): void {
    this.outdate(reason);
    if (!this.request.showsSuspects) this.timer = setTimeout(() => void this.draw(), TYPING_PAUSE_MS);
  }

  private outdate(reason: string): void {
    this.cancel();
    this.post({ status: "outdated", reason });
  }

  private cancel(): number {
    clearTimeout(this.timer);
    return ++this.generation;
  }

  private async draw(): Promise<Schematic | undefined> {
    const { session, request } = this;
    const generation = this.cancel();
    if (this.state.status !== "outdated" || !this.schematic) this.post({ status: "drawing" });
    try {
      const schematic = request.showsSuspects
        ? await session.execute("faultlens.drawSuspects", session.diagnosis?.log ?? "", request.view)
        : await session.execute("faultlens.drawSchematic", request.netlist.toString(), request.view);
      if (generation !== this.generation) return undefined;
      // A place moves with the text, and a name does not.
      if (request.view.at) request.view = { ...request.view, at: undefined, fault: schematic.fault };
      this.schematic = schematic;
      this.post({ status: "current" }, { schematic, isNew: this.isNew });
      this.isNew = false;
      return schematic;
    } catch (error) {
      if (generation !== this.generation) return undefined;
      const { message } = error as Error;
      // The advice on how to spell a fault is for someone who typed one.
      this.outdate(message.split("\n")[0].replace(/ Name a fault as .*/, ""));
      return undefined;
    }
  }

  private post(state: Panel["state"], drawn?: PageState["drawn"]): void {
    this.state = state;
    void this.panel.webview.postMessage({
      ...state,
      drawn,
      isEmpty: !this.schematic,
      canGoBack: this.history.length > 1,
    } satisfies PageState);
  }

  private go(request: Partial<Request>, isNew: boolean): Promise<unknown> {
    this.history.push({ ...this.request, ...request });
    this.isNew = isNew;
    return this.draw();
  }

  private async act(action: Action): Promise<unknown> {
    const { schematic, request } = this;
    const { view } = request;
    if (action.type === "ready") return this.post(this.state, schematic && { schematic, isNew: true });
    if (action.type === "redraw") {
      if (request.showsSuspects) return vscode.commands.executeCommand("faultlens.diagnoseAgain");
      await vscode.workspace.openTextDocument(request.netlist);
      return this.draw();
    }
    if (action.type === "back" && this.history.length > 1) {
      this.history.pop();
      this.isNew = this.request.view.fault !== view.fault || this.request.view.case !== view.case;
      return this.draw();
    }
    if (!schematic || this.state.status === "outdated") return undefined;
    switch (action.type) {
      case "expand": {
        const ids = [...(view[action.side] ?? []), schematic.parts[action.part].id];
        return this.go({ view: { ...view, [action.side]: ids } }, false);
      }
      case "faultsOf": {
        const { outputs, inputs } = schematic.parts[action.part];
        return this.go({ showsSuspects: false, view: { fault: (outputs[0] ?? inputs[0]).net } }, true);
      }
      case "chooseFault":
        return this.go({ view: { ...view, fault: schematic.faults[action.index], case: undefined } }, true);
      case "chooseCase":
        return this.go({ view: { ...view, case: action.index + 1 } }, true);
      case "revealPart":
        return this.reveal(schematic, schematic.parts[action.part].place, action.keepsFocus);
      case "revealNote":
        return this.reveal(schematic, schematic.notes[action.note], true);
      case "export":
        return this.export(schematic);
      default:
        return undefined;
    }
  }

  private async reveal({ files, uris }: Schematic, place: Location, preserveFocus: boolean): Promise<void> {
    const uri = toUri(uris[files.indexOf(place.file)]);
    const selection = new vscode.Range(
      place.line - 1,
      place.column - 1,
      place.endLine - 1,
      place.endColumn - 1,
    );
    const editors = vscode.window.visibleTextEditors;
    const editor =
      editors.find(({ document }) => document.uri.toString() === uri.toString()) ?? editors.at(0);
    const viewColumn = editor?.viewColumn ?? vscode.ViewColumn.Beside;
    // A preview would close the netlist.
    await vscode.window.showTextDocument(uri, { viewColumn, selection, preserveFocus, preview: false });
  }

  private async export({ svg }: Schematic): Promise<void> {
    const { netlist } = this.request;
    const output = await vscode.window.showSaveDialog({
      title: "Export the schematic",
      defaultUri:
        netlist.scheme === "file"
          ? netlist.with({ path: netlist.path.replace(/(\.\w+)?$/, ".svg") })
          : undefined,
      filters: { SVG: ["svg"] },
    });
    if (output) await vscode.workspace.fs.writeFile(output, new TextEncoder().encode(svg));
  }
}

function cursorIn(document: vscode.TextDocument): Place | undefined {
  const editor = vscode.window.activeTextEditor;
  const at = editor?.document === document ? editor.selection.active : undefined;
  return at && { line: at.line + 1, column: at.character + 1 };
}

export function registerSchematic(session: Session, extension: vscode.Uri): vscode.Disposable {
  let panel: Panel | undefined;
  const show = (request: Request) =>
    (panel ??= new Panel(session, vscode.Uri.joinPath(extension, "dist"), () => (panel = undefined))).show(
      request,
    );

  async function showSchematic(uri?: UriLike, given?: Place | { fault: string } | { net: string }) {
    const document = uri
      ? await vscode.workspace.openTextDocument(toUri(uri))
      : vscode.window.activeTextEditor?.document;
    if (!document || !isNetlist(document))
      return void vscode.window.showInformationMessage("Open a BENCH, Verilog or VHDL file first.");
    // A menu may pass something of its own after the URI.
    const isNamed = given && ("fault" in given || "net" in given);
    const view = isNamed ? given : { at: given && "line" in given ? given : cursorIn(document) };
    return show({ netlist: document.uri, view });
  }

  function drawSuspects(rank?: unknown) {
    const { diagnosis } = session;
    if (diagnosis?.state !== "done")
      return void vscode.window.showInformationMessage("Diagnose a fail log first.");
    const view = typeof rank === "number" ? { case: rank } : {};
    return show({ netlist: toUri(diagnosis.setup.netlist!), showsSuspects: true, view });
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand("faultlens.showSchematic", showSchematic),
    vscode.commands.registerCommand("faultlens.drawSuspects", drawSuspects),
    { dispose: () => panel?.dispose() },
  );
}
