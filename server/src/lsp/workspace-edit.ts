import type { WorkspaceEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Finding } from "../findings/finding";
import type { RuleId } from "../findings/rules";
import { waiverEdit } from "../findings/waivers";
import { Sources } from "../formats/source";
import { locateEdits, type LocatedEdit } from "../formats/text-edits";
import { pathOf, rangeOf, uriFinder } from "./documents";

export type FileEdits = { file: string; edits: LocatedEdit[] }[];

export function toWorkspaceEdit(files: FileEdits, open: readonly TextDocument[]): WorkspaceEdit {
  const uriOf = uriFinder(open);
  const changes = files.map(
    ({ file, edits }) =>
      [uriOf(file), edits.map((edit) => ({ range: rangeOf(edit), newText: edit.text }))] as const,
  );
  return { changes: Object.fromEntries(changes) };
}

export function waiverEdits(
  document: TextDocument,
  { line, column }: Pick<Finding, "line" | "column">,
  rule: RuleId,
  reason: string,
): FileEdits {
  const sources = new Sources();
  const { path } = sources.add(pathOf(document.uri), document.getText());
  const start = document.offsetAt({ line: line - 1, character: column - 1 });
  return [
    { file: path, edits: locateEdits(sources, [waiverEdit(sources, { start, end: start }, rule, reason)]) },
  ];
}
