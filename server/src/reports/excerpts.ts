/** The source text around a place. A netlist may be one enormous line, so all of it is cut to a window. */
import { createHash } from "node:crypto";
import type { Location, SourceFile, Sources } from "../formats/source";

export interface ExcerptLine {
  number: number;
  before: string;
  marked: string;
  after: string;
}

const WIDTH = 160;
const LEAD = 60;
const MAX_MARKED_LINES = 4;

export class Excerpts {
  private readonly files: Map<string, SourceFile>;

  constructor(private readonly sources: Sources) {
    this.files = new Map(sources.files.map((file) => [file.path, file]));
  }

  /** With `context` more lines on each side, unless they are blank. Empty if the file was not read. */
  around({ file, line, column, endLine, endColumn }: Location, context: number): ExcerptLine[] {
    const lines: ExcerptLine[] = [];
    const left = endColumn > WIDTH || column > WIDTH - LEAD ? Math.max(0, column - 1 - LEAD) : 0;
    const last = Math.min(endLine + context, line + MAX_MARKED_LINES - 1 + context);
    for (let number = line - context; number <= last; number++) {
      const text = this.lineOf(file, number);
      const isMarked = line <= number && number <= endLine;
      if (text === undefined) continue;
      const start = number === line ? left : 0;
      const end = Math.min(text.length, start + WIDTH);
      const from = number === line ? column - 1 : isMarked ? start : end;
      const to = number === endLine ? Math.min(endColumn - 1, end) : end;
      if (!isMarked && text.slice(start, end).trim() === "") continue;
      lines.push({
        number,
        before: (start > 0 ? "…" : "") + text.slice(start, from),
        marked: text.slice(from, to),
        after: text.slice(to, end) + (end < text.length ? "…" : ""),
      });
    }
    return lines;
  }

  lineOf(path: string, number: number): string | undefined {
    const file = this.files.get(path);
    const span = file && this.sources.lineSpan(file, number);
    if (!span) return undefined;
    const text = this.sources.textOf(span);
    return text.slice(0, text.length - /\r?\n?$/.exec(text.slice(-2))![0].length);
  }
}

/** Tells whether a file is still as it was reported on. An editor may change its line ends and decode it otherwise. */
export function digestOf(text: string): string {
  return createHash("sha256")
    .update(text.replace(/\r\n?/g, "\n").replace(/\P{ASCII}+/gu, "?"))
    .digest("base64");
}
