import * as vscode from "vscode";
import { FAIL_LOG_LANGUAGE } from "../server/src/lsp/diagnosis-protocol";
import { registerCommands } from "./commands";
import { registerDiagnosis } from "./diagnosis/commands";
import { useOwnGrammarsAsFallback } from "./language-fallback";
import { showPackedNetlists } from "./packed-netlists";
import { servePatternFiles } from "./pattern-files";
import { registerReport } from "./report-view";
import { provideReports } from "./reports";
import { registerSchematic } from "./schematic/panel";
import { isNetlist, Session } from "./session";
import { showStatusBar } from "./status-bar";
import { registerWalkthrough } from "./walkthrough";
import { registerViews } from "./views/register";

let session: Session | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = (session = new Session(context));
  // Any plain text file activates us, since it may be Verilog that no extension claims.
  const startFor = (document: vscode.TextDocument) => {
    if (isNetlist(document) || document.languageId === FAIL_LOG_LANGUAGE) void started.start();
  };
  context.subscriptions.push(
    useOwnGrammarsAsFallback(),
    provideReports(),
    showPackedNetlists(),
    showStatusBar(started),
    servePatternFiles(started),
    registerDiagnosis(started),
    registerWalkthrough(context),
    registerReport(started),
    registerSchematic(started, context.extensionUri),
    registerViews(started),
    ...registerCommands(started),
    vscode.workspace.onDidOpenTextDocument(startFor),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export function deactivate(): Promise<void> | undefined {
  return session?.dispose();
}
