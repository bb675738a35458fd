/** A small editor for the tests: it starts the built server and talks to it as any LSP client would. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import {
  createMessageConnection,
  type InitializeParams,
  type InitializeResult,
  type PublishDiagnosticsParams,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { DiagnosisParams } from "../../server/src/lsp/diagnosis-protocol";
import type { StatusParams } from "../../server/src/lsp/protocol";
import { Document } from "./document";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

interface Options extends Partial<Pick<InitializeParams, "capabilities" | "initializationOptions">> {
  settings?: object;
}

/** Each test has a server and a folder of its own, which go when it ends. */
export async function startEditor({ settings = {}, ...params }: Options = {}): Promise<Editor> {
  const editor = new Editor(settings);
  onTestFinished(() => editor.stop());
  editor.server = await editor.connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: editor.uriOf(""),
    capabilities: { workspace: { configuration: true } },
    ...params,
  });
  await editor.connection.sendNotification("initialized", {});
  return editor;
}

/** For the many tests that need only one file. */
export async function openFile(name: string, text: string, options?: Options): Promise<Document> {
  return (await startEditor(options)).open(name, text);
}

export class Editor {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "faultlens-lsp-")));
  private readonly child = spawn(process.execPath, [CLI, "lsp", "--stdio"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  private readonly exited = once(this.child, "exit");
  readonly connection = createMessageConnection(this.child.stdout, this.child.stdin);
  server!: InitializeResult;
  /** All that the server has sent, oldest first. */
  readonly published: PublishDiagnosticsParams[] = [];
  readonly statuses: StatusParams[] = [];
  readonly edits: WorkspaceEdit[] = [];
  diagnosed?: DiagnosisParams;
  private onStatus = () => {};

  constructor(private settings: object) {
    const { connection } = this;
    connection.onRequest("workspace/configuration", () => [this.settings]);
    connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: this.edits.push(edit) > 0 }));
    connection.onNotification("textDocument/publishDiagnostics", (sent) => void this.published.push(sent));
    connection.onNotification("faultlens/status", (status) => {
      this.statuses.push(status);
      this.onStatus();
    });
    connection.onNotification("faultlens/diagnosis", (params) => void (this.diagnosed = params));
    connection.listen();
  }

  uriOf(name: string): string {
    return name.startsWith("untitled:") ? name : pathToFileURL(join(this.folder, name)).href;
  }

  /** Changes a file on disk, and says so as a file watcher would. */
  write(name: string, text: string): void {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    this.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: this.uriOf(name), type: 2 }] });
  }

  open(name: string, text: string, languageId = ""): Document {
    if (!name.startsWith("untitled:")) this.write(name, text);
    return new Document(this, this.uriOf(name), languageId, text);
  }

  configure(settings: object): void {
    this.settings = settings;
    this.notify("workspace/didChangeConfiguration", { settings: { faultlens: settings } });
  }

  notify(method: string, params: object): void {
    void this.connection.sendNotification(method, params);
  }

  /** The document's status, once the server has heard all we sent and the status is as wanted. */
  async status(uri: string, isWanted: (status: StatusParams) => boolean): Promise<StatusParams> {
    await this.catchUp();
    for (;;) {
      const status = this.statuses.findLast((each) => each.uri === uri);
      if (status && isWanted(status)) return status;
      await new Promise<void>((resolve) => (this.onStatus = resolve));
    }
  }

  /** Messages keep their order, so an answer means that all before it have arrived, both ways. */
  async catchUp(): Promise<void> {
    await this.connection.sendRequest("textDocument/documentSymbol", { textDocument: { uri: "none:" } });
  }

  async stop(): Promise<void> {
    this.child.kill();
    await this.exited;
    this.connection.dispose();
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Asks the server to end, and gives its exit code. */
  async quit(): Promise<number> {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return (await this.exited)[0];
  }
}
