/**
 * Positions in the text of a design. Its files lie end to end in one range of offsets, so a position is a
 * single integer, whichever file it is in, and fits in a typed array.
 */

export interface Span {
  start: number;
  end: number;
}

export interface SourceFile {
  path: string;
  text: string;
  /** The offset of the file's first character. */
  base: number;
}

/** Lines and columns count from 1, columns in UTF-16 units. The end is exclusive. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export class Sources {
  private readonly lineStarts = new Map<SourceFile, number[]>();

  constructor(readonly files: SourceFile[] = []) {}

  add(path: string, text: string): SourceFile {
    const last = this.files.at(-1);
    const file = { path, text, base: last ? last.base + last.text.length + 1 : 0 };
    this.files.push(file);
    return file;
  }

  fileAt(offset: number): SourceFile {
    return this.files.findLast((file) => file.base <= offset) ?? this.files[0];
  }

  textOf(span: Span): string {
    const { text, base } = this.fileAt(span.start);
    return text.slice(span.start - base, span.end - base);
  }

  locate(span: Span): Location {
    const file = this.fileAt(span.start);
    const starts = this.linesOf(file);
    const start = Math.max(0, Math.min(span.start - file.base, file.text.length));
    const end = Math.max(0, Math.min(span.end - file.base, file.text.length));
    const first = lineAt(starts, start);
    const last = end >= start && !(end >= starts[first + 1]) ? first : lineAt(starts, end);
    return {
      file: file.path,
      line: first + 1,
      column: start - starts[first] + 1,
      endLine: last + 1,
      endColumn: end - starts[last] + 1,
    };
  }

  startOfLine(offset: number): number {
    const file = this.fileAt(offset);
    const starts = this.linesOf(file);
    return file.base + starts[lineAt(starts, offset - file.base)];
  }

  /** The line that has this number, counted from 1, with its line end. */
  lineSpan(file: SourceFile, line: number): Span | undefined {
    const starts = this.linesOf(file);
    if (line < 1 || line > starts.length) return undefined;
    return { start: file.base + starts[line - 1], end: file.base + (starts[line] ?? file.text.length) };
  }

  private linesOf(file: SourceFile): number[] {
    let starts = this.lineStarts.get(file);
    if (!starts) {
      starts = [0];
      const lineEnd = /\r\n?|\n/g;
      while (lineEnd.test(file.text)) starts.push(lineEnd.lastIndex);
      this.lineStarts.set(file, starts);
    }
    return starts;
  }
}

function lineAt(starts: readonly number[], offset: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
