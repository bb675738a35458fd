/** Reports open as read-only documents: an untitled one would ask to be saved when it is closed. */
import { dirname, posix, resolve, sep } from "node:path";
import * as vscode from "vscode";
import { isAt } from "./places";

const SCHEME = "faultlens-report";
const reports = new Map<string, { text: string; netlist: vscode.Uri }>();
let shown = 0;

export function provideReports(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => reports.get(query)?.text,
    }),
    vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, { provideDocumentLinks: linksIn }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && reports.delete(uri.query)),
  );
}

/** A line that starts with `file:line:column:` leads there. */
function linksIn(document: vscode.TextDocument): vscode.DocumentLink[] {
  const { text = "", netlist } = reports.get(document.uri.query) ?? {};
  return Array.from(
    text.matchAll(/^( *)(\S.*?):(\d+):(\d+)(?=:)/gm),
    ({ 0: all, 1: indent, 2: path, 3: line, 4: column, index }) => {
      const isOwn = netlist!.scheme !== "file" && path.endsWith(posix.basename(netlist!.path));
      const file = isOwn ? netlist! : vscode.Uri.file(resolve(dirname(netlist!.fsPath), path));
      const range = new vscode.Range(
        document.positionAt(index + indent.length),
        document.positionAt(index + all.length),
      );
      return new vscode.DocumentLink(range, file.with({ fragment: `L${line},${column}` }));
    },
  );
}

/** `text` is undefined when its job was cancelled. */
export async function showReport(netlist: vscode.Uri, title: string, text: string | undefined) {
  if (text === undefined) return undefined;
  const query = String(++shown);
  // Beside its netlist, a place needs no folder.
  reports.set(query, { text: text.replaceAll(dirname(netlist.fsPath) + sep, ""), netlist });
  // The suffix gives it a language whose long lines wrap.
  const uri = vscode.Uri.from({
    scheme: SCHEME,
    path: `${posix.basename(netlist.path)} ${title}.faultlens`,
    query,
  });
  await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  return text;
}

/** From a report, goes back to its netlist, so that the next command is about that and opens no third column. */
export async function leaveReport(): Promise<void> {
  const uri = vscode.window.activeTextEditor?.document.uri;
  const netlist = uri?.scheme === SCHEME ? reports.get(uri.query)?.netlist : undefined;
  if (!netlist) return;
  const shown = vscode.window.visibleTextEditors.find(({ document }) => isAt(document, netlist));
  await vscode.window.showTextDocument(netlist, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One });
}
