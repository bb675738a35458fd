/** A file as the user wrote it, token by token, and the edits that take tokens out and leave the comments in. */
import { endOfLine } from "../formats/encoding";
import { languageOf } from "../formats/reader";
import type { SourceFile, Span } from "../formats/source";
import { replacement, startOfLine, type TextEdit } from "../formats/text-edits";
import { Scanner, Token } from "../formats/verilog/scanner";
import { firstWhere } from "../runtime/bisection";

/** Indexes of tokens, both included. */
export type Run = [first: number, last: number];

// eslint-disable-next-line no-control-regex -- DOS ends a file with this character.
const BENCH_TOKEN = /#[^\r\n]*|[(),=]|[^\s\x1a\u200b(),=#]+/g;
const COMMENT_OR_ATTRIBUTE = /\/\/[^\r\n]*|\/\*[^]*?\*\/|\(\*(?:"(?:\\.|[^"\\])*"|[^])*?\*\)/g;

export class TokenText {
  readonly isBench: boolean;
  /** As written, so with the backslash of an escaped name and the tick of a directive. */
  readonly words: string[] = [];
  private readonly starts: number[] = [];

  constructor(readonly file: SourceFile) {
    const { text, base } = file;
    this.isBench = languageOf(file) === "bench";
    const add = (word: string, start: number) => this.starts.push(base + start) && this.words.push(word);
    if (this.isBench) {
      for (const { 0: word, index } of text.matchAll(BENCH_TOKEN)) if (word[0] !== "#") add(word, index);
      return;
    }
    const scanner = new Scanner(text);
    for (scanner.next(); scanner.kind !== Token.End; scanner.next())
      add(text.slice(scanner.start, scanner.end), scanner.start);
  }

  holds({ start }: Span): boolean {
    return start >= this.file.base && start <= this.file.base + this.file.text.length;
  }

  /** The last token that starts at or before the offset. */
  indexAt(offset: number): number {
    return firstWhere(this.starts.length, (token) => this.starts[token] > offset) - 1;
  }

  runOf({ start, end }: Span): Run {
    return [this.indexAt(start), this.indexAt(end - 1)];
  }

  /** The span of `(a | b) & c` starts at `a`. This takes in the brackets that pair with those inside it. */
  balancedRunOf(expression: Span): Run {
    const [first, last] = this.runOf(expression);
    let [depth, lowest] = [0, 0];
    for (let token = first; token <= last; token++)
      lowest = Math.min(lowest, (depth += nesting(this.words[token])));
    return [first + lowest, last + depth - lowest];
  }

  spanOf(first: number, last = first): Span {
    return { start: this.starts[first], end: this.starts[last] + this.words[last].length };
  }

  slice({ start, end }: Span): string {
    return this.file.text.slice(start - this.file.base, end - this.file.base);
  }

  /** The bracket that opens or closes the one at `index`. */
  partner(index: number): number {
    const step = nesting(this.words[index]);
    for (let depth = step; depth !== 0 && this.words[index + step] !== undefined;)
      depth += nesting(this.words[(index += step)]);
    return index;
  }

  /** The items of a list that starts at `first` and ends before a semicolon or a closing bracket. */
  items(first: number): Run[] {
    const items: Run[] = [];
    for (let at = first; ; at++) {
      const word = this.words.at(at) ?? ";";
      if (nesting(word) > 0) at = this.partner(at);
      if (word !== "," && word !== ";" && nesting(word) >= 0) continue;
      items.push([first, at - 1]);
      if (word !== ",") return items;
      first = at + 1;
    }
  }

  /** Takes out the tokens and the blanks between them, and those on either side if asked. */
  erase([first, last]: Run, before = false, after = false): TextEdit[] {
    const edits: TextEdit[] = [];
    const take = (span: Span) => {
      if (edits.at(-1)?.end === span.start) edits.at(-1)!.end = span.end;
      else edits.push(replacement(span, ""));
    };
    const takeGap = (token: number) => {
      const gap = { start: this.spanOf(token - 1).end, end: this.starts[token] };
      if (!/[#/]/.test(this.slice(gap))) take(gap);
      else for (const attribute of this.attributesBefore(token)) take(attribute);
    };
    // An escaped name ends at a blank.
    if (before && (this.isBench || this.words[first - 1][0] !== "\\")) takeGap(first);
    for (let token = first; token <= last; token++) {
      take(this.spanOf(token));
      if (token < last || after) takeGap(token + 1);
    }
    return edits;
  }

  replace(run: Run, text: string): TextEdit[] {
    const [first, ...rest] = this.erase(run);
    return [{ ...first, text }, ...rest];
  }

  /** Takes items out of a list with their separators. At least one must stay. */
  dropItems(items: readonly Run[], isDropped: (item: number) => boolean): TextEdit[] {
    const lastKept = items.findLastIndex((_, item) => !isDropped(item));
    return items.flatMap(([first, last], item) => {
      if (!isDropped(item)) return [];
      return item < lastKept
        ? this.erase([first, items[item + 1][0] - 1], false, true)
        : this.erase([items[item - 1][1] + 1, last], true);
    });
  }

  /** Takes out whole statements, with their attributes and the lines that are then empty. */
  dropStatements(statements: readonly Run[]): TextEdit[] {
    const { text, base } = this.file;
    const spans: Span[] = [];
    for (const run of statements.toSorted((a, b) => a[0] - b[0])) {
      for (const { start, end } of [...this.attributesBefore(run[0]), ...this.erase(run)]) {
        const last = spans.at(-1);
        if (last && /^[ \t]*$/.test(this.slice({ start: last.end, end: start }))) last.end = end;
        else spans.push({ start, end });
      }
    }
    return spans.map(({ start, end }) => {
      const before = text.slice(startOfLine(text, start - base), start - base);
      const lineEnd = endOfLine(text, end - base);
      const after = text.slice(end - base, lineEnd);
      if (after.trim() !== "") return { start, end: end + after.length - after.trimStart().length, text: "" };
      const lineBreak =
        before.trim() !== "" ? 0 : /^(\r\n?|\n)?/.exec(text.slice(lineEnd, lineEnd + 2))![0].length;
      return {
        start: start - before.length + before.trimEnd().length,
        end: base + lineEnd + lineBreak,
        text: "",
      };
    });
  }

  attributesBefore(token: number): Span[] {
    if (this.isBench) return [];
    const start = token === 0 ? this.file.base : this.spanOf(token - 1).end;
    return [...this.slice({ start, end: this.starts[token] }).matchAll(COMMENT_OR_ATTRIBUTE)]
      .filter(([found]) => found[0] === "(")
      .map(({ 0: found, index }) => ({ start: start + index, end: start + index + found.length }));
  }
}

function nesting(word: string): number {
  if (word === "(" || word === "[" || word === "{") return 1;
  return word === ")" || word === "]" || word === "}" ? -1 : 0;
}
