/** A pattern file is checked only against an open netlist. A lens on its first line says which, or asks for one. */
import { posix } from "node:path";
import * as vscode from "vscode";
import { counted, percent } from "../server/src/formats/wording";
import { PATTERN_LANGUAGE, type StatusParams } from "../server/src/lsp/protocol";
import { withoutIcons } from "./messages";
import { unpacked } from "./packed-netlists";
import { NETLISTS, pickFile, type FileKind } from "./pick-file";
import type { Session } from "./session";

const GRADE = "faultlens.gradePatterns";

const NETLIST_FILES: FileKind = { ...NETLISTS, title: "Netlist to grade these patterns against" };

const PATTERN_DOCUMENTS: vscode.DocumentSelector = [
  { scheme: "file", language: PATTERN_LANGUAGE },
  { scheme: "file", pattern: "**/*.{stil,pat}" },
];

/** Other tools use `.test` and `.pat` too. This is a line of a `.test`, a STIL or a FAN_ATPG file. */
const HOLDS_PATTERNS = /^[ \t]*(\d+[ \t]*:[ \t]*[01x]+\b|STIL\s+\d|_pattern_\d)/im;

export function servePatternFiles(session: Session): vscode.Disposable {
  // The editor then asks for all lenses again, one for each pattern, so mere progress must not count.
  const changed = new vscode.EventEmitter<void>();
  let shown = "";
  const update = () => {
    const titles = vscode.workspace.textDocuments.flatMap(({ uri }) => {
      const status = session.graderOf(uri);
      return status ? [uri.toString(), status.uri, describe(status)] : [];
    });
    if (titles.join() !== shown) changed.fire();
    shown = titles.join();
  };
  return vscode.Disposable.from(
    changed,
    session.onStatus(update),
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.commands.registerCommand(GRADE, (patterns?: vscode.Uri) =>
      grade(session, patterns ?? vscode.window.activeTextEditor?.document.uri),
    ),
    vscode.languages.registerCodeLensProvider(PATTERN_DOCUMENTS, {
      onDidChangeCodeLenses: changed.event,
      provideCodeLenses(document) {
        const status = session.graderOf(document.uri);
        if (!vscode.workspace.getConfiguration("faultlens", document).get("codeLens")) return [];
        if (!status && !HOLDS_PATTERNS.test(document.getText())) return [];
        const command = status
          ? { title: describe(status), command: "vscode.open", arguments: [vscode.Uri.parse(status.uri)] }
          : { title: "Not checked: grade against a netlist", command: GRADE, arguments: [document.uri] };
        return [new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), command)];
      },
    }),
  );
}

async function grade(session: Session, patterns?: vscode.Uri): Promise<void> {
  const file = patterns && (await pickFile(NETLIST_FILES, patterns));
  if (!file) return;
  const netlist = unpacked(file);
  await session.remember(
    netlist,
    await session.execute("faultlens.choosePatterns", netlist.toString(), patterns.toString()),
  );
  // Not as a preview, which the next file would replace, ending the check.
  await vscode.commands.executeCommand("vscode.open", netlist, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
    preview: false,
  });
}

function describe(status: StatusParams): string {
  const netlist = withoutIcons(posix.basename(vscode.Uri.parse(status.uri).path));
  if (status.state === "analysing") return `Grading against ${netlist}…`;
  if (status.state !== "done") return `Not checked: ${netlist} is not analysed`;
  const { patternFile, coverage } = status.summary;
  if (!patternFile?.graded) return `Not graded against ${netlist}: there are errors`;
  const { count, mismatches } = patternFile.graded;
  return [
    `${percent(coverage.fault)} fault coverage of ${netlist}`,
    counted(count, "pattern"),
    ...(mismatches > 0 ? [counted(mismatches, "wrong expected value")] : []),
  ].join(" · ");
}
