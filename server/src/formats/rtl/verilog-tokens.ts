/** The tokens of a Verilog file that synthesis sees: no `translate_off` regions, system tasks, or labels and hints that Yosys lacks. */
import type { Remark } from "../problem";
import type { SourceFile, Span } from "../source";
import { Preprocessor, type PreprocessorOptions } from "../verilog/preprocessor";
import { Token } from "../verilog/scanner";
import { withoutAssertions } from "./assertions";
import { Mark } from "./text";

export interface RtlToken extends Span {
  text: string;
  marks: number;
  /** How many `` `ifdef``s are open. */
  depth: number;
  /** The words that were left out just before it. */
  unseen?: string[];
  /** It replaces a call that fills this memory from a file. */
  loads?: string;
  missing?: Remark;
}

/** The operators that the netlist scanner takes apart. */
const JOINED = /^(\+\+|--|([-+*/%&|^]|<<<?|>>>?)=|\.\*|->|\|[-=]>?|[=!]=\?|##|'[{(]|[=*]>|&&&)$/;
const TASK =
  /^\$(f?(display|write|strobe|monitor|flush)\w*|finish|stop|fatal|error|warning|info|dump\w+|(read|write)mem[bh]|fclose|timeformat|printtimescale|assert\w+)$/;
const PRAGMA = /\b(?:synopsys|synthesis|pragma|cadence)[ _]+(?:translate|synthesis)?_?(off|on)\b/gi;

class SynthesisView extends Preprocessor {
  unseen: string[] = [];
  isOff = false;

  protected override scan(): Token {
    const kind = super.scan();
    const trivia = this.trivia();
    if (this.active && trivia.includes("/"))
      for (const [, state] of trivia.matchAll(PRAGMA)) this.isOff = state.toLowerCase() === "off";
    if ((!this.active || this.isOff) && (kind === Token.Word || kind === Token.Escaped))
      this.unseen.push(this.text);
    return kind;
  }

  read(): RtlToken[] {
    const tokens: RtlToken[] = [];
    for (this.next(); this.kind !== Token.End; this.next()) {
      if (this.isOff) this.missing = undefined;
      else if (this.kind === Token.Word && TASK.test(this.text)) tokens.push(this.skipTask());
      else if (this.text === ":" && /^end(function|task)$/.test(tokens.at(-1)?.text ?? "")) this.next();
      else if (this.kind === Token.Word && /^(scalared|vectored)$/.test(this.text)) continue;
      else if (!this.joins(tokens.at(-1))) tokens.push(...this.hints(), this.token(this.spelling()));
    }
    return tokens;
  }

  private spelling(): string {
    if (this.kind === Token.Escaped) return `\\${this.text} `;
    if (this.text === "uwire") return "wire";
    // Any stray character makes the same located error.
    const isStray = this.kind === Token.Invalid || (this.kind === Token.Symbol && /[^!-~]/.test(this.text));
    return isStray ? "$" : this.text.replace(/[^ -~]/g, " ");
  }

  /** Yosys knows a package's type only if `package::type` is written without blanks. */
  private joins(last?: RtlToken): boolean {
    if (!last) return false;
    const isOperator =
      this.kind === Token.Symbol && this.trivia() === "" && JOINED.test(last.text + this.text);
    const isScoped = /^\w+$/.test(last.text)
      ? this.text === "::"
      : last.text.endsWith("::") && /^[\w*]/.test(this.text);
    // The digits of a number may come from a macro.
    const isNumber = last.text === "'" ? /^s?[bodh]$/i.test(this.text) : /'s?[bodh]$/i.test(last.text);
    if (!isOperator && !isScoped && !isNumber) return false;
    if (this.isExpanding) last.marks |= Mark.Named;
    last.text += this.text;
    last.end = this.end;
    return true;
  }

  /** The attributes and comments that change what is built, or that say a signal is wanted. */
  private hints(): RtlToken[] {
    const trivia = this.trivia();
    if (!/[/(]/.test(trivia)) return [];
    const attributes = this.attributes();
    if (/^(case[xz]?|unique|priority)$/.test(this.text) && /\bfull_case\b/.test(attributes))
      return [this.token("(* full_case *)")];
    if (/\b(synopsys|synthesis)\b[^\r\n]*\bfull_case\b/.test(trivia))
      return [this.token("/* synopsys full_case */")];
    const isKept = /\b(keep|syn_keep|preserve|noprune|mark_debug|dont_touch|unused|maybe_unused)\b/i;
    return /^(wire|reg|logic|input)$/.test(this.text) && isKept.test(attributes)
      ? [this.token("(* keep *)")]
      : [];
  }

  /** The call becomes an empty statement. */
  private skipTask(): RtlToken {
    const { start, text } = this;
    const { missing } = this;
    const words: string[] = [];
    while (this.kind !== Token.End && !(this.kind === Token.Symbol && this.text === ";")) {
      this.next();
      if (this.kind === Token.Word) words.push(this.text);
      else if (this.text === ",") words.push(",");
    }
    this.missing = missing;
    this.unseen.push(...words);
    const loads = text.startsWith("$readmem") ? words[words.indexOf(",") + 1] : undefined;
    return { ...this.token(";"), start, loads, marks: Mark.Conditional };
  }

  private token(text: string): RtlToken {
    const { start, end, missing, unseen } = this;
    const token: RtlToken = {
      text,
      start,
      end,
      marks: this.isExpanding ? Mark.Named : 0,
      depth: this.conditionalDepth,
    };
    if (missing) token.missing = missing;
    this.missing = undefined;
    if (unseen.length > 0) token.marks |= Mark.Conditional;
    if (unseen.length > 0) token.unseen = unseen.splice(0);
    return token;
  }
}

/** The netlist parser has already reported what is wrong with the directives. */
export function rtlTokens(file: SourceFile, options: PreprocessorOptions): RtlToken[] {
  return withoutAssertions(new SynthesisView(file, options, []).read());
}
