/** Wires the features to a connection. This thread only answers the editor; jobs and parsing run in others. */
import { dirname, sep } from "node:path";
import {
  CodeActionKind,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  LSPErrorCodes,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type Connection,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../../package.json";
import type { Controls } from "../jobs/runner";
import { Cancelled } from "../runtime/cancellation";
import { Analyses, type Entry } from "./analyses";
import { codeActions } from "./code-actions";
import { asynchronousHandlers } from "./asynchronous-commands";
import { commandHandlers } from "./commands";
import { Diagnoses } from "./diagnoses";
import { diagnosisHandlers } from "./diagnosis-commands";
import { DIAGNOSIS_NOTIFICATION, type DiagnosisParams } from "./diagnosis-protocol";
import { toDiagnostics } from "./diagnostics";
import { isFailLog, isNetlist, pathOf, rangeIn, uriFinder } from "./documents";
import { farmHandlers } from "./farm-commands";
import { hoverAt } from "./hover";
import { hoverExtras } from "./hover-queries";
import { codeLenses, failLogLenses } from "./lenses";
import { machineHandlers } from "./machine-commands";
import { Marks } from "./marks";
import { modelHandlers } from "./model-commands";
import { Navigator } from "./navigator";
import {
  STATUS_NOTIFICATION,
  type EditorSettings,
  type InitializationOptions,
  type StatusParams,
} from "./protocol";
import { emulationHandlers } from "./emulation-commands";
import { Queries } from "./queries";
import { repairHandlers } from "./repair-commands";
import { reportHandlers } from "./report-commands";
import { volumeHandlers } from "./volume-commands";
import { schematicHandlers } from "./schematic-commands";
import { sequentialHandlers } from "./sequential-commands";
import { readSettings } from "./settings";
import type { FileEvent } from "./snapshot";
import { differOnlyInViews, Views } from "./views";
import { Workspace } from "./workspace";

const WATCHED_EXTENSIONS = "bench v vg vh gv vo vm sv svh vhd vhdl f lib gz test stil pat fail def vcd".split(
  " ",
);
const WATCHED = `**/{faultlens.json,${WATCHED_EXTENSIONS.map((extension) => `*.${extension}`).join(",")}}`;

export class Server {
  private readonly documents = new TextDocuments(TextDocument);
  private readonly analyses = new Analyses({
    documents: () => this.documents.all(),
    settings: (uri) => this.settings(uri),
    changed: (entry, findings) => this.announce(entry, findings),
  });
  private readonly diagnoses = new Diagnoses(this.analyses, () => this.announceDiagnosis());
  private readonly marks = new Marks(this.analyses, () => this.publish());
  private readonly views = new Views(this.analyses, {
    documents: () => this.documents.all(),
    settings: (uri) => this.settings(uri),
    refreshHints: () => this.refreshHints(),
  });
  private readonly commands = {
    ...this.views.commands,
    ...this.marks.commands,
    ...asynchronousHandlers(this.analyses, this.marks),
    ...commandHandlers(
      this.analyses,
      (uri) => this.documents.get(uri),
      () => this.settingsChanged(),
    ),
    ...repairHandlers(this.analyses, {
      documents: () => this.documents.all(),
      apply: async (label, edit) => (await this.connection.workspace.applyEdit({ label, edit })).applied,
    }),
    ...farmHandlers(this.analyses),
    ...modelHandlers(this.analyses, this.marks),
    ...machineHandlers(this.analyses, this.marks),
    ...emulationHandlers(this.analyses, this.marks),
    ...sequentialHandlers(this.marks),
    ...reportHandlers(this.analyses, () => this.documents.keys()),
    ...volumeHandlers(this.analyses, this.marks, () => this.documents.keys()),
    ...schematicHandlers(this.analyses, this.diagnoses, () => this.documents.all()),
    ...diagnosisHandlers(this.analyses, this.diagnoses, (uri) => this.documents.get(uri)),
  };
  private readonly queries = new Queries(this.analyses);
  private readonly navigator = new Navigator(() => this.documents.all(), this.analyses.entries);
  private readonly workspace = new Workspace();
  private client: ClientCapabilities = {};
  private ownsCommands = false;
  /** For editors that push their settings and cannot be asked for them. */
  private pushedSettings: unknown;
  /** What each URI was last sent, so that an unchanged file is left alone. */
  private published = new Map<string, string>();

  constructor(private readonly connection: Connection) {}

  listen(): void {
    this.handleLifecycle();
    this.handleChanges();
    this.handleResults();
    this.handleNavigation();
    this.handleCommands();
    this.documents.listen(this.connection);
    this.connection.listen();
  }

  private handleLifecycle(): void {
    const { connection } = this;
    connection.onInitialize((params) => {
      this.workspace.start(params);
      const {
        ownsCommands = false,
        choices = {},
        setups = {},
      } = (params.initializationOptions ?? {}) as InitializationOptions;
      this.client = params.capabilities;
      this.ownsCommands = ownsCommands;
      for (const [uri, chosen] of Object.entries(choices)) this.analyses.choices.set(uri, chosen);
      for (const [uri, setup] of Object.entries(setups)) this.diagnoses.setups.remembered.set(uri, setup);
      return {
        serverInfo: { name: "FaultLens", version },
        capabilities: {
          textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
          hoverProvider: true,
          codeLensProvider: {},
          inlayHintProvider: true,
          definitionProvider: true,
          referencesProvider: true,
          documentSymbolProvider: true,
          renameProvider: { prepareProvider: true },
          codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
          workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
          executeCommandProvider: ownsCommands ? undefined : { commands: Object.keys(this.commands) },
        },
      };
    });
    connection.onInitialized(() => {
      const { workspace } = this.client;
      if (workspace?.workspaceFolders) {
        connection.workspace.onDidChangeWorkspaceFolders((change) => {
          this.workspace.change(change);
          for (const uri of this.analyses.entries.keys()) void this.analyses.analyze(uri);
        });
      }
      if (workspace?.didChangeConfiguration?.dynamicRegistration) {
        void connection.client.register(DidChangeConfigurationNotification.type, { section: "faultlens" });
      }
      if (workspace?.didChangeWatchedFiles?.dynamicRegistration) {
        void connection.client.register(DidChangeWatchedFilesNotification.type, {
          watchers: [{ globPattern: WATCHED }],
        });
      }
    });
  }

  private handleChanges(): void {
    const { connection, documents, analyses, diagnoses, marks } = this;
    const changed = (path: string, event: FileEvent) => {
      diagnoses.fileChanged(path, event);
      marks.fileChanged(path, event);
    };
    let justOpened: TextDocument | undefined;
    documents.onDidOpen(({ document }) => (justOpened = document));
    documents.onDidChangeContent(({ document }) => {
      const isEdit = document !== justOpened;
      justOpened = undefined;
      // First, or the analysis would publish the old marks once more, against the new text.
      changed(pathOf(document.uri), { kind: "text", text: document.getText() });
      analyses.fileChanged(pathOf(document.uri), isEdit, isEdit ? undefined : document.getText());
      if (!isEdit && isNetlist(document)) analyses.open(document.uri);
    });
    documents.onDidSave(() => analyses.saved());
    documents.onDidClose(({ document }) => {
      marks.close(document.uri);
      changed(pathOf(document.uri), { kind: "close" });
      analyses.close(document.uri);
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      const open = new Set(documents.keys().map(pathOf));
      for (const path of changes.map(({ uri }) => pathOf(uri))) {
        if (open.has(path)) continue;
        changed(path, { kind: "disk" });
        analyses.fileChanged(path);
      }
    });
    connection.onDidChangeConfiguration(({ settings }) => {
      const before = this.pushedSettings;
      this.pushedSettings = (settings as { faultlens?: unknown } | null)?.faultlens;
      if (differOnlyInViews(before, this.pushedSettings)) return this.refreshHints();
      this.settingsChanged();
      for (const uri of analyses.entries.keys()) void analyses.analyze(uri);
    });
  }

  private settingsChanged(): void {
    void this.diagnoses.settingsChanged();
    void this.marks.settingsChanged();
  }

  private async settings(scopeUri: string): Promise<EditorSettings> {
    const section: unknown = this.client.workspace?.configuration
      ? await this.connection.workspace.getConfiguration({ scopeUri, section: "faultlens" })
      : this.pushedSettings;
    return this.workspace.complete(readSettings(section), scopeUri);
  }

  private announce({ uri, state }: Entry, findingsChanged: boolean): void {
    const { connection } = this;
    void connection.sendNotification(STATUS_NOTIFICATION, { uri, ...state } satisfies StatusParams);
    if (findingsChanged) this.publish(state.state === "analysing" ? undefined : uri);
    if (findingsChanged && state.state !== "analysing") this.refreshLenses();
    if (findingsChanged) this.refreshHints();
  }

  private announceDiagnosis(): void {
    const { current, setups } = this.diagnoses;
    void this.connection.sendNotification(DIAGNOSIS_NOTIFICATION, {
      diagnosis: current,
      setups: Object.fromEntries(setups.remembered),
      uris: Object.fromEntries(this.documents.keys().map((uri) => [pathOf(uri), uri])),
    } satisfies DiagnosisParams);
    this.publish();
    this.refreshLenses();
  }

  /** `finished` is sent even if it has not changed: a clean result is news too, to a client that waits for one. */
  private publish(finished?: string): void {
    const findings = [...this.analyses.entries.values(), this.diagnoses, this.marks].flatMap(
      (each) => each.findings,
    );
    const byUri = toDiagnostics(findings, uriFinder(this.documents.all()));
    for (const uri of new Set([...this.published.keys(), ...byUri.keys(), ...(finished ? [finished] : [])])) {
      const diagnostics = byUri.get(uri) ?? [];
      const text = JSON.stringify(diagnostics);
      if (text === (this.published.get(uri) ?? "[]") && uri !== finished) continue;
      if (diagnostics.length > 0) this.published.set(uri, text);
      else this.published.delete(uri);
      void this.connection.sendDiagnostics({ uri, version: this.documents.get(uri)?.version, diagnostics });
    }
  }

  private refreshLenses(): void {
    if (this.client.workspace?.codeLens?.refreshSupport)
      this.connection.sendRequest("workspace/codeLens/refresh").catch(() => {});
  }

  private refreshHints(): void {
    if (this.client.workspace?.inlayHint?.refreshSupport)
      this.connection.languages.inlayHint.refresh().catch(() => {});
  }

  private handleResults(): void {
    const { connection, documents, analyses, queries } = this;
    connection.languages.inlayHint.on((params) => this.views.inlayHints(params));
    connection.onHover(async ({ textDocument: { uri }, position }, token) => {
      const version = documents.get(uri)?.version;
      await analyses.settledSoon(uri);
      const [document, results] = [documents.get(uri), analyses.entries.get(uri)?.results];
      const file = results?.files.find(({ path }) => path === pathOf(uri));
      if (!document || document.version !== version || !results || !file) return null;
      const hover = await hoverAt(results, file, file.base + document.offsetAt(position), (faults) =>
        hoverExtras(queries, uri, token, results, faults, uriFinder(documents.all())),
      );
      if (!hover || document.version !== version) return null;
      return {
        range: rangeIn(document, hover.span, file.base),
        contents: { kind: "markdown", value: hover.markdown },
      };
    });
    connection.onCodeAction(async (params, token) => {
      if (params.context.diagnostics.length > 0) await analyses.settledSoon(params.textDocument.uri);
      const host = {
        entries: [...analyses.entries.values()],
        documents: documents.all(),
        queries,
        hasDialogs: this.ownsCommands,
      };
      return codeActions(params, token, host);
    });
    connection.onCodeLens(async ({ textDocument: { uri } }) => {
      const { codeLens, rtlLenses } = await this.settings(uri);
      if (codeLens === false) return [];
      await analyses.settledSoon(uri);
      const [document, entry] = [documents.get(uri), analyses.entries.get(uri)];
      if (document && isFailLog(document)) return failLogLenses(document, this.diagnoses.current);
      if (document && !entry) return this.views.patternLenses.of(document);
      const lenses =
        document && entry ? codeLenses(document, entry, uriFinder(documents.all()), rtlLenses) : [];
      // Only our own client has commands beyond the server's.
      return lenses.filter(
        ({ command }) => this.ownsCommands || !command?.command || command.command in this.commands,
      );
    });
  }

  private handleNavigation(): void {
    const { connection, navigator } = this;
    connection.onDefinition(({ textDocument: { uri }, position }, token) =>
      navigator.ask(uri, token, "definition", position),
    );
    connection.onReferences(({ textDocument: { uri }, position, context }, token) =>
      navigator.ask(uri, token, "references", position, context.includeDeclaration),
    );
    connection.onPrepareRename(({ textDocument: { uri }, position }, token) =>
      navigator.ask(uri, token, "prepareRename", position),
    );
    connection.onRenameRequest(({ textDocument: { uri }, position, newName }, token) =>
      navigator.ask(uri, token, "rename", position, newName),
    );
    connection.onDocumentSymbol(({ textDocument: { uri } }, token) => navigator.ask(uri, token, "symbols"));
  }

  private handleCommands(): void {
    this.connection.onExecuteCommand(async ({ command, arguments: args = [] }, token, progress) => {
      const handlers = this.commands as unknown as Record<
        string,
        (controls: Controls, ...args: unknown[]) => unknown
      >;
      const abort = new AbortController();
      token.onCancellationRequested(() => abort.abort());
      progress.begin("FaultLens", 0);
      try {
        if (!Object.hasOwn(handlers, command) || typeof args[0] !== "string")
          throw new Error(`${command} is no command, or lacks a file's URI.`);
        const onProgress: Controls["onProgress"] = ({ phase, done, total }) =>
          progress.report(Math.floor((100 * done) / (total || 1)), phase);
        return await handlers[command]({ signal: abort.signal, onProgress }, ...(args as unknown[]));
      } catch (error) {
        const isCancelled = abort.signal.aborted || error instanceof Cancelled;
        const code = isCancelled ? LSPErrorCodes.RequestCancelled : LSPErrorCodes.RequestFailed;
        // A notification shows one short line, which a folder's path would fill.
        const folder = typeof args[0] === "string" ? dirname(pathOf(args[0])) + sep : "";
        throw new ResponseError(
          code,
          (error as Error).message.replaceAll(folder, "").replace(/^error: /, ""),
        );
      } finally {
        progress.done();
      }
    });
  }
}
