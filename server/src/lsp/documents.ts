/** Between the editor's URIs and ranges and the jobs' paths and locations. */
import { basename, resolve, sep } from "node:path";
import type { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { Location, Span } from "../formats/source";
import { FAIL_LOG_LANGUAGE } from "./diagnosis-protocol";
import { NETLIST_LANGUAGES, UNPACKED_SCHEME } from "./protocol";

/** Where a document that is no file pretends to be. */
const NOWHERE = resolve(sep, "<unsaved>");

export function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  const { scheme, fsPath } = parsed;
  if (scheme === UNPACKED_SCHEME) return resolve(`${parsed.with({ scheme: "file" }).fsPath}.gz`);
  // The last part keeps the document's own name, which a BENCH circuit is called by.
  return scheme === "file" ? resolve(fsPath) : resolve(NOWHERE, encodeURIComponent(uri), basename(fsPath));
}

export const nameOf = (uri: string) => basename(pathOf(uri));

export function isOnDisk(uri: string): boolean {
  return uri.startsWith("file:");
}

export function isNetlist({ languageId, uri }: TextDocument): boolean {
  return NETLIST_LANGUAGES.includes(languageId) || /\.(bench|s?v|vg|vhdl?)$/i.test(uri);
}

export function isFailLog({ languageId, uri }: TextDocument): boolean {
  return languageId === FAIL_LOG_LANGUAGE || /\.fail$/i.test(uri);
}

export function rangeOf({ line, column, endLine, endColumn }: Location): Range {
  return {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
}

export function rangeIn(document: TextDocument, { start, end }: Span, base = 0): Range {
  return { start: document.positionAt(start - base), end: document.positionAt(end - base) };
}

/** Editors spell one file's URI in different ways, so an open document's own spelling wins. */
export function uriFinder(open: readonly { uri: string }[]): (path: string) => string {
  const uris = new Map(open.map(({ uri }) => [pathOf(uri), uri]));
  return (path) => uris.get(resolve(path)) ?? URI.file(path).toString();
}
