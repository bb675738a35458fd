/** From a row of the side bar to the text. */
import * as vscode from "vscode";
import type { Location } from "../server/src/formats/source";

export const rangeOf = ({ line, column, endLine, endColumn }: Location) =>
  new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);

export const isAt = (document: vscode.TextDocument, uri: vscode.Uri) =>
  document.uri.toString() === uri.toString();

/** Leaves the focus where it is, so that the arrow keys go on to the next row. */
export async function goTo(uri: vscode.Uri, place: Location, { select = false } = {}): Promise<void> {
  const range = rangeOf(place);
  const visible = vscode.window.visibleTextEditors.find(({ document }) => isAt(document, uri));
  const editor = await vscode.window.showTextDocument(uri, {
    viewColumn: visible?.viewColumn,
    selection: select ? range : new vscode.Range(range.start, range.start),
    preserveFocus: true,
    // A preview would replace the log or the netlist that the rows come from.
    preview: false,
  });
  editor.revealRange(range, vscode.TextEditorRevealType.InCenter);
}
