/** Changes to the text of a design that leave all the rest as the user wrote it. */
import { endOfLine, isLineEnd } from "./encoding";
import type { Location, SourceFile, Sources, Span } from "./source";

/** Replaces a span. An empty span inserts, and an empty text deletes. */
export interface TextEdit extends Span {
  text: string;
}

/** An edit as an editor takes it. All edits of one list refer to the text before any of them. */
export interface LocatedEdit extends Location {
  text: string;
}

export function insertion(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

export function replacement({ start, end }: Span, text: string): TextEdit {
  return { start, end, text };
}

/** In text order. Insertions at one place keep their order, ahead of a replacement that starts there. */
function inOrder(edits: readonly TextEdit[]): TextEdit[] {
  const sorted = [...edits].sort((a, b) => a.start - b.start || a.end - b.end);
  if (sorted.some((edit, at) => at > 0 && edit.start < sorted[at - 1].end))
    throw new Error("Two text edits overlap.");
  return sorted;
}

/** The file's text after those of the edits that lie in it. */
export function applyEdits({ text, base }: SourceFile, edits: readonly TextEdit[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const edit of inOrder(edits.filter(({ start }) => start >= base && start <= base + text.length))) {
    pieces.push(text.slice(done, edit.start - base), edit.text);
    done = edit.end - base;
  }
  return pieces.join("") + text.slice(done);
}

export function locateEdits(sources: Sources, edits: readonly TextEdit[]): LocatedEdit[] {
  return inOrder(edits).map((edit) => ({ ...sources.locate(edit), text: edit.text }));
}

/** The offset in `text` at which the line of `from` begins. */
export function startOfLine(text: string, from: number): number {
  while (from > 0 && !isLineEnd(text.charCodeAt(from - 1))) from--;
  return from;
}

export function indentationAt(text: string, from: number): string {
  return /^[ \t]*/.exec(text.slice(startOfLine(text, from), endOfLine(text, from)))![0];
}

/** The break that ends the line of `from`, or for the last line the one before it. */
export function lineEndAt(text: string, from: number): string {
  let at = endOfLine(text, from);
  if (at === text.length) at = startOfLine(text, from) - 1;
  if (at < 0) return "\n";
  return text.startsWith("\r\n", at) || (at > 0 && text.startsWith("\r\n", at - 1)) ? "\r\n" : text[at];
}
