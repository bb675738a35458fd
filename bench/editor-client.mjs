// The built language server, driven over stdio as an editor would.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

export async function startServer(settings) {
  const child = spawn(process.execPath, [CLI, "lsp", "--stdio"], {
    env: { PATH: process.env.PATH },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const documents = new Map();
  connection.onRequest("workspace/configuration", () => [settings]);
  connection.onNotification("faultlens/status", (status) => documents.get(status.uri)?.hearStatus(status));
  connection.onNotification("textDocument/publishDiagnostics", (sent) =>
    documents.get(sent.uri)?.hearDiagnostics(sent),
  );
  connection.listen();
  const capabilities = { workspace: { configuration: true } };
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities });
  await connection.sendNotification("initialized", {});
  return {
    document(path) {
      const document = new Document(connection, pathToFileURL(path).href);
      documents.set(document.uri, document);
      return document;
    },
    async stop() {
      child.kill();
      await once(child, "exit");
      connection.dispose();
    },
  };
}

/** `open` and `replaceLine` give each set of diagnostics up to the final one, with its delay in milliseconds. */
class Document {
  version = 0;

  constructor(connection, uri) {
    this.connection = connection;
    this.uri = uri;
  }

  open(text, languageId = "bench") {
    return this.#send("didOpen", { textDocument: { ...this.#next(), languageId, text } });
  }

  replaceLine(line, text) {
    const range = { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
    return this.#send("didChange", {
      textDocument: this.#next(),
      contentChanges: [{ range, text: `${text}\n` }],
    });
  }

  hover(position) {
    return this.connection.sendRequest("textDocument/hover", { textDocument: { uri: this.uri }, position });
  }

  /** A status comes just before the diagnostics that go with it. */
  hearStatus({ state, reason }) {
    this.run.isOver = state === "done";
    if (state !== "done" && state !== "analysing") this.run.reject(new Error(reason ?? state));
  }

  hearDiagnostics({ version, diagnostics }) {
    const { start, published, isOver, resolve } = this.run;
    if (version !== this.version) return;
    published.push({ delay: performance.now() - start, diagnostics });
    if (isOver) resolve(published);
  }

  #next() {
    return { uri: this.uri, version: ++this.version };
  }

  #send(method, params) {
    return new Promise((resolve, reject) => {
      this.run = { start: performance.now(), published: [], isOver: false, resolve, reject };
      void this.connection.sendNotification(`textDocument/${method}`, params);
    });
  }
}
