/**
 * Compiler directives (IEEE 1364-2005, clause 19), applied to the token stream. A token that comes out of a
 * macro takes the span of the macro's use, so every position is in text that the user can see.
 */
import { LIMITS } from "../limits";
import { problem, remark, type Problem, type Remark } from "../problem";
import type { SourceFile, Span } from "../source";
import { numeral, quote } from "../wording";
import { Scanner, Token } from "./scanner";

export interface Macro {
  parameters?: string[];
  /** For each parameter, the text that stands in for an argument which is left out. */
  defaults?: (string | undefined)[];
  body: string;
}

export interface PreprocessorOptions {
  /** Shared by the files of a design, as compilers share them. */
  macros?: Map<string, Macro>;
  /** Finds an included file. Undefined if there is none. */
  include?: (name: string, from: SourceFile) => SourceFile | undefined;
}

interface Frame {
  scanner: Scanner;
  file: SourceFile;
  /** Set while expanding a macro. */
  use?: Span;
}

interface Conditional extends Span {
  active: boolean;
  /** No later branch may become active. */
  settled: boolean;
}

const IGNORED = new Set(["nounconnected_drive", "end_keywords"]);
const CELL_MARKS = new Set(["celldefine", "endcelldefine", "resetall"]);
const IGNORED_TO_LINE_END =
  /^(timescale|default_\w+|delay_mode_\w+|line|pragma|begin_keywords|uselib|\w+_(port)?faults)$/;
const CONDITIONALS = new Set(["ifdef", "ifndef", "elsif", "else", "endif"]);

export class Preprocessor implements Span {
  kind = Token.End;
  text = "";
  start = 0;
  end = 0;
  /** Set when text is missing: an undefined macro or an absent include. The parser takes it. */
  missing?: Remark;
  /** Between `celldefine and `endcelldefine. */
  inCell = false;

  private frame: Frame;
  private readonly outer: Frame[] = [];
  private readonly conditionals: Conditional[] = [];
  private readonly macros: Map<string, Macro>;
  protected active = true;
  private expansions = 0;
  private expandedText = 0;

  constructor(
    file: SourceFile,
    private readonly options: PreprocessorOptions,
    private readonly problems: Problem[],
  ) {
    this.frame = { scanner: new Scanner(file.text), file };
    this.macros = options.macros ?? new Map<string, Macro>();
  }

  next(): void {
    for (;;) {
      const kind = this.scan();
      if (kind === Token.Directive) this.directive();
      else if (kind !== Token.End) {
        if (this.active) return;
      } else if (this.outer.length > 0) this.frame = this.outer.pop()!;
      else {
        for (const open of this.conditionals.splice(0)) this.fail(open, "This has no `endif.");
        return;
      }
    }
  }

  /** The attributes before the token, less their strings. */
  attributes(): string {
    return this.trivia().replace(/\/\/.*|\/\*[^]*?(\*\/|$)|"(\\.|[^"\\])*"?/g, "");
  }

  /** The blanks, comments and attributes before the token. */
  protected trivia(): string {
    const { source, triviaStart, start } = this.frame.scanner;
    return source.slice(triviaStart, start);
  }

  protected get isExpanding(): boolean {
    return this.frame.use !== undefined;
  }

  protected get conditionalDepth(): number {
    return this.conditionals.length;
  }

  protected scan(): Token {
    const { scanner, file, use } = this.frame;
    scanner.next();
    this.text = scanner.text;
    this.start = use ? use.start : file.base + scanner.start;
    this.end = use ? use.end : file.base + scanner.end;
    return (this.kind = scanner.kind);
  }

  private directive(): void {
    const name = this.text;
    const span = { start: this.start, end: this.end };
    if (CONDITIONALS.has(name)) this.conditional(name, span);
    else if (!this.active) {
      if (name === "define") this.frame.scanner.restOfLine();
    } else if (name === "define") this.define(span);
    else if (name === "undef") this.macros.delete(this.macroName(span));
    else if (name === "include") this.include(span);
    else if (CELL_MARKS.has(name)) this.inCell = name === "celldefine";
    else if (this.macros.has(name)) this.expand(name, span);
    else if (IGNORED_TO_LINE_END.test(name)) this.frame.scanner.restOfLine();
    else if (!IGNORED.has(name)) this.missing ??= remark(span, `the undefined macro ${quote(name)}`);
  }

  private conditional(name: string, span: Span): void {
    const open = this.conditionals.at(-1);
    if (name === "ifdef" || name === "ifndef") {
      const holds = this.macros.has(this.macroName(span)) === (name === "ifdef");
      this.conditionals.push({ ...span, active: this.active && holds, settled: !this.active || holds });
    } else if (!open) this.fail(span, `This \`${name} has no \`ifdef.`);
    else if (name === "endif") this.conditionals.pop();
    else {
      const holds = name === "else" || this.macros.has(this.macroName(span));
      open.active = holds && !open.settled;
      open.settled ||= holds;
    }
    this.active = this.conditionals.at(-1)?.active ?? true;
  }

  private macroName(directive: Span): string {
    if (this.scan() !== Token.Word) this.fail(directive, "Expected a macro name.");
    return this.text;
  }

  private define(span: Span): void {
    const name = this.macroName(span);
    const text = this.frame.scanner.restOfLine();
    const list = /^\(((?:[^()]|\([^()]*\))*)\)/.exec(text);
    const parts = list?.[1].split(/,(?![^(]*\))/).map((part) => /^\s*([^=]*?)\s*(?:=([^]*))?$/.exec(part)!);
    const macro: Macro = { parameters: parts?.map((part) => part[1]), body: text.slice(list?.[0].length) };
    if (parts?.some((part) => part.at(2) !== undefined)) macro.defaults = parts.map((part) => part.at(2));
    this.macros.set(name, macro);
  }

  private expand(name: string, span: Span): void {
    const { parameters, defaults = [], body } = this.macros.get(name)!;
    let text = body;
    if (parameters) {
      const values = this.macroArguments();
      for (const [at, value] of defaults.entries())
        if (values && value !== undefined && at <= values.length && !values.at(at)?.trim())
          values[at] = value;
      const problem = `${quote(name)} takes ${parameters.length} argument(s) in brackets.`;
      if (values?.length !== parameters.length) return this.fail(span, problem);
      span.end = this.end;
      const substitute = (word: string) => values[parameters.indexOf(word)] ?? word;
      const longest = values.reduce((most, value) => Math.max(most, value.length), 1);
      if (!this.withinLimits(span, body.length * longest)) return;
      text = body
        .replace(/[A-Za-z_][\w$]*/g, substitute)
        .replaceAll("``", "")
        .replaceAll('`"', '"');
    }
    this.enter({ scanner: new Scanner(text), file: this.frame.file, use: span }, span);
  }

  private macroArguments(): string[] | undefined {
    const { scanner } = this.frame;
    if (this.scan() !== Token.Symbol || scanner.text !== "(") return undefined;
    const values: string[] = [];
    for (let depth = 1, from = scanner.end; depth > 0;) {
      const kind = this.scan();
      if (kind === Token.End) return undefined;
      if (kind !== Token.Symbol) continue;
      if ("([{".includes(this.text)) depth++;
      else if (")]}".includes(this.text)) depth--;
      if (depth === 0 || (depth === 1 && this.text === ",")) {
        values.push(scanner.source.slice(from, scanner.start).trimStart());
        from = scanner.end;
      }
    }
    return values;
  }

  private include(span: Span): void {
    if (this.scan() !== Token.String) return this.fail(span, "Expected a file name in double quotes.");
    span.end = this.end;
    const name = this.text.slice(1, -1);
    const file = this.options.include?.(name, this.frame.file);
    if (file) this.enter({ scanner: new Scanner(file.text), file }, span);
    else this.missing ??= remark(span, `the missing file ${quote(name)}`);
  }

  private enter(frame: Frame, span: Span): void {
    if (!this.withinLimits(span, frame.scanner.source.length)) return;
    this.expansions++;
    this.expandedText += frame.scanner.source.length;
    this.outer.push(this.frame);
    this.frame = frame;
  }

  /** Past a limit the rest of the file is dropped, so that nothing goes on expanding. */
  private withinLimits(span: Span, length: number): boolean {
    if (this.outer.length >= LIMITS.includeDepth) {
      this.fail(span, `Macros and includes nest more than ${LIMITS.includeDepth} deep. Does one use itself?`);
    } else if (this.expansions >= LIMITS.expansions) {
      this.fail(span, `Macros and includes are expanded more than ${numeral(LIMITS.expansions)} times.`);
    } else if (this.expandedText + length > LIMITS.expandedText) {
      this.fail(span, `Macros and includes expand to more than ${numeral(LIMITS.expandedText)} characters.`);
    } else return true;
    this.frame = { ...this.frame, scanner: new Scanner(""), use: span };
    this.outer.length = this.conditionals.length = 0;
    return false;
  }

  private fail(span: Span, message: string): void {
    this.problems.push(problem("syntax-error", span, message));
  }
}
