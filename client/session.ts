/** The language client, started when the first netlist is open, and the last that the server has said. */
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  type ConfigurationRequest,
  LSPErrorCodes,
  ResponseError,
  State as ClientState,
  TransportKind,
  WorkDoneProgress,
} from "vscode-languageclient/node";
import {
  DIAGNOSIS_NOTIFICATION,
  FAIL_LOG_LANGUAGE,
  type Diagnosis,
  type DiagnosisParams,
} from "../server/src/lsp/diagnosis-protocol";
import {
  NETLIST_LANGUAGES,
  OTHER_INPUTS,
  PATTERN_LANGUAGE,
  STATUS_NOTIFICATION,
  UNPACKED_SCHEME,
  type Choices,
  type Commands,
  type InitializationOptions,
  type StatusParams,
} from "../server/src/lsp/protocol";
import { ExtraInputs } from "./extra-inputs";
import { unpacked } from "./packed-netlists";

/** The number is the version of what is stored. */
const CHOICES_KEY = "choices.1";
const SETUPS_KEY = "setups.1";
/** A notification stays for most of a second, which would outlast a quicker job. */
const QUICK_JOB_MS = 500;
const SCHEMES = ["file", "untitled", UNPACKED_SCHEME];
const LANGUAGES = [...NETLIST_LANGUAGES, PATTERN_LANGUAGE, FAIL_LOG_LANGUAGE];
const DOCUMENTS = [
  ...SCHEMES.flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
  { scheme: "file", pattern: OTHER_INPUTS },
];

/** GHDL is a program of the user's machine, and would run on files that nobody has vouched for. */
const withoutGhdlUnlessTrusted: ConfigurationRequest.MiddlewareSignature = async (params, token, next) => {
  const sections = await next(params, token);
  return vscode.workspace.isTrusted || !Array.isArray(sections)
    ? sections
    : sections.map((section) => ({ ...(section as object), ghdl: false }));
};

export function isNetlist({ languageId, uri }: vscode.TextDocument): boolean {
  return NETLIST_LANGUAGES.includes(languageId) && SCHEMES.includes(uri.scheme);
}

export class Session implements vscode.Disposable {
  private readonly statuses = new Map<string, StatusParams>();
  /** By netlist, the pattern file of its last result. It outlasts the next run, so that nothing flickers. */
  private readonly patternFiles = new Map<string, string | undefined>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onStatus = this.changed.event;
  private diagnosed?: DiagnosisParams;
  private readonly diagnosisChanged = new vscode.EventEmitter<void>();
  readonly onDiagnosis = this.diagnosisChanged.event;
  private readonly client: LanguageClient;
  readonly extraInputs: ExtraInputs;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.client = new LanguageClient(
      "faultlens",
      "FaultLens",
      { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
      {
        documentSelector: DOCUMENTS,
        middleware: { workspace: { configuration: withoutGhdlUnlessTrusted } },
        initializationOptions: (): InitializationOptions => ({
          ownsCommands: true,
          choices: this.storedChoices(),
          setups: context.workspaceState.get(SETUPS_KEY),
        }),
      },
    );
    context.subscriptions.push(
      vscode.workspace.onDidGrantWorkspaceTrust(() =>
        this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null }),
      ),
    );
    this.client.onNotification(STATUS_NOTIFICATION, (status: StatusParams) => {
      this.statuses.set(status.uri, status);
      if (status.state === "done") this.patternFiles.set(status.uri, status.summary.patternFile?.uri);
      if (status.state === "empty") this.patternFiles.delete(status.uri);
      this.changed.fire();
    });
    this.extraInputs = new ExtraInputs(this.client, DOCUMENTS);
    this.client.onNotification(DIAGNOSIS_NOTIFICATION, (params: DiagnosisParams) => {
      void context.workspaceState.update(SETUPS_KEY, params.setups);
      this.diagnosed = params;
      this.diagnosisChanged.fire();
    });
    this.client.onDidChangeState(({ newState }) => {
      if (newState === ClientState.Stopped) {
        this.statuses.clear();
        this.extraInputs.forget();
        this.diagnosed = undefined;
        this.diagnosisChanged.fire();
      }
      this.changed.fire();
    });
  }

  start(): Promise<void> {
    return this.client.start();
  }

  get diagnosis(): Diagnosis | undefined {
    return this.diagnosed?.diagnosis;
  }

  /** The document of a path in the diagnosis. */
  uriOf(path: string): vscode.Uri {
    const open = this.diagnosed?.uris[path];
    return open ? vscode.Uri.parse(open) : unpacked(vscode.Uri.file(path));
  }

  statusOf(uri: vscode.Uri): StatusParams | undefined {
    return this.statuses.get(uri.toString());
  }

  patternsOf(netlist: vscode.Uri): string | undefined {
    return this.patternFiles.get(netlist.toString());
  }

  /** The status of the open netlist that grades a pattern file. */
  graderOf(patterns: vscode.Uri): StatusParams | undefined {
    return [...this.statuses.values()].find(({ uri }) => this.patternFiles.get(uri) === patterns.toString());
  }

  async execute<Id extends keyof Commands>(
    command: Id,
    ...args: Parameters<Commands[Id]>
  ): Promise<ReturnType<Commands[Id]>> {
    await this.start();
    return this.client.sendRequest("workspace/executeCommand", { command, arguments: args });
  }

  /** With a notification that shows the job's progress and can cancel it. Undefined if it was cancelled. */
  async executeSlowly<Id extends keyof Commands>(
    title: string,
    command: Id,
    ...args: Parameters<Commands[Id]>
  ): Promise<ReturnType<Commands[Id]> | undefined> {
    await this.start();
    const cancellation = new vscode.CancellationTokenSource();
    const workDoneToken = `${command} ${performance.now()}`;
    const params = { command, arguments: args, workDoneToken };
    let message: string | undefined;
    let shown: vscode.Progress<{ message?: string }> | undefined;
    const listener = this.client.onProgress(WorkDoneProgress.type, workDoneToken, (report) => {
      if (report.kind === "report") message = `${report.message} ${report.percentage}%`;
      shown?.report({ message });
    });
    const request = this.client.sendRequest<ReturnType<Commands[Id]>>(
      "workspace/executeCommand",
      params,
      cancellation.token,
    );
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    const timer = setTimeout(() => {
      void vscode.window.withProgress(options, (progress, token) => {
        (shown = progress).report({ message });
        token.onCancellationRequested(() => cancellation.cancel());
        return request.catch(() => undefined);
      });
    }, QUICK_JOB_MS);
    try {
      return await request;
    } catch (error) {
      const isOvertaken = error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
      if (cancellation.token.isCancellationRequested || isOvertaken) return undefined;
      throw error;
    } finally {
      clearTimeout(timer);
      listener.dispose();
      cancellation.dispose();
    }
  }

  async remember(uri: vscode.Uri, choices: Choices): Promise<void> {
    await this.context.workspaceState.update(CHOICES_KEY, {
      ...this.storedChoices(),
      [uri.toString()]: choices,
    });
  }

  async dispose(): Promise<void> {
    this.changed.dispose();
    this.diagnosisChanged.dispose();
    this.extraInputs.dispose();
    if (this.client.isRunning()) await this.client.stop();
  }

  private storedChoices(): Record<string, Choices> {
    return this.context.workspaceState.get(CHOICES_KEY, {});
  }
}
