/** Value change dumps (IEEE 1364-2005, clause 18), with the nine values that VHDL simulators write. */
import { ProblemError } from "./problem";
import type { SourceFile, Span } from "./source";
import { quote } from "./wording";

export interface VcdVariable {
  /** Without a range, but with the index of a single bit or word. */
  name: string;
  /** Variables of one net share it. */
  code: string;
  width: number;
  /** The indexes of its first and last bit. */
  left: number;
  right: number;
}

/** The span is its name. */
export interface VcdScope extends Span {
  path: string;
  name: string;
  parent?: VcdScope;
  variables: VcdVariable[];
}

export interface VcdListener {
  /** `value` is as written: it may be shorter than the variable. */
  change(code: string, value: string): void;
  /** The changes of one moment are over. `at` is its time stamp. */
  endOfStep(at: Span): void;
  /** Nothing is recorded from here until the next changes. */
  pause(at: Span): void;
}

const LEVELS: Partial<Record<string, string>> = { 0: "0", 1: "1", l: "0", L: "0", h: "1", H: "1" };
const VALUE = /^[01xzuwlh-]+$/i;
const DUMP_SECTIONS = new Set(["$dumpvars", "$dumpall", "$dumpon", "$end"]);

/** Bit `position` from the right, as `0`, `1` or `x`. A short value is extended with 0, or else with its unknown. */
export function levelOf(value: string, position: number): string {
  if (position < value.length) return LEVELS[value[value.length - 1 - position]] ?? "x";
  return LEVELS[value[0]] ? "0" : "x";
}

/** Throws a `ProblemError` at the first thing that it cannot read. */
export class VcdReader {
  /** The first has no name, and holds the others. A scope that is opened again is still one. */
  readonly scopes: VcdScope[] = [];
  private readonly codes = new Set<string>();
  private start = 0;
  private end = 0;

  constructor(private readonly file: SourceFile) {
    let scope: VcdScope = { path: "", name: "", variables: [], start: file.base, end: file.base };
    const byPath = new Map([["", scope]]);
    for (let word = this.next(); word !== "$enddefinitions"; word = this.next()) {
      if (word === "") throw this.fail("This dump ends before $enddefinitions.");
      if (word[0] !== "$") throw this.fail(`Expected a VCD declaration such as $var, found ${quote(word)}.`);
      if (word === "$var") scope.variables.push(this.variable());
      else if (word === "$scope") {
        this.next();
        const name = this.next().replace(/^\\/, "");
        const path = scope.parent ? `${scope.path}.${name}` : name;
        if (!byPath.has(path)) byPath.set(path, { path, name, parent: scope, variables: [], ...this.span() });
        scope = byPath.get(path)!;
        if (name !== "$end") this.untilEnd();
      } else {
        if (word === "$upscope") scope = scope.parent ?? scope;
        this.untilEnd();
      }
    }
    this.untilEnd();
    this.scopes = [...byPath.values()];
  }

  /** Reads the rest of the file. A simulator that was stopped may have left its last change half written. */
  play(listener: VcdListener): void {
    let step = this.span();
    let time = "";
    for (let word = this.next(); word !== ""; word = this.next()) {
      if (word[0] === "#") {
        if (!/^#\d+(\.\d+)?$/.test(word) && !this.isLast()) throw this.fail(`${quote(word)} is not a time.`);
        if (word === time) continue;
        listener.endOfStep(step);
        [step, time] = [this.span(), word];
      } else if (word === "$dumpoff") {
        listener.endOfStep(step);
        listener.pause(this.span());
        this.untilEnd();
      } else if (word[0] !== "$") this.change(word, listener);
      else if (!DUMP_SECTIONS.has(word)) this.untilEnd();
    }
    listener.endOfStep(step);
  }

  private change(word: string, listener: VcdListener): void {
    const kind = word[0].toLowerCase();
    const isBits = kind !== "r" && kind !== "s";
    const isScalar = isBits && kind !== "b";
    const value = isScalar ? word[0] : word.slice(1);
    if (isBits && !VALUE.test(value) && !this.isLast())
      throw this.fail(`Expected a time or a change of value, found ${quote(word)}.`);
    const code = isScalar && word.length > 1 ? word.slice(1) : this.next();
    if (!this.codes.has(code)) {
      if (!this.isLast()) throw this.fail(`No $var declares the code ${quote(code)}.`);
    } else if (isBits) listener.change(code, value);
  }

  private variable(): VcdVariable {
    const at = this.span();
    // A code may be any printable text, even "$end".
    const [, size, code] = [this.next(), this.next(), this.next()];
    const [first = "", ...rest] = this.untilEnd();
    if (!/^\d+$/.test(size) || first === "")
      throw new ProblemError(
        "invalid-pattern",
        at,
        "Expected a type, a width, a code and a name after $var.",
      );
    this.codes.add(code);
    const width = Number(size);
    const reference = first.replace(/^\\/, "") + rest.join("");
    const range = /\[(-?\d+):(-?\d+)\]$/.exec(reference);
    if (!range) return { name: reference, code, width, left: width - 1, right: 0 };
    return {
      name: reference.slice(0, range.index),
      code,
      width,
      left: Number(range[1]),
      right: Number(range[2]),
    };
  }

  private untilEnd(): string[] {
    const at = this.span();
    const words: string[] = [];
    for (let word = this.next(); word !== "$end"; word = this.next()) {
      if (word === "") throw new ProblemError("invalid-pattern", at, "This has no $end.");
      words.push(word);
    }
    return words;
  }

  /** Empty at the end of the file. */
  private next(): string {
    const { text } = this.file;
    let at = this.end;
    while (text.charCodeAt(at) <= 32) at++;
    this.start = at;
    while (text.charCodeAt(at) > 32) at++;
    this.end = at;
    return text.slice(this.start, at);
  }

  private isLast(): boolean {
    return this.end === this.file.text.length;
  }

  private span(): Span {
    return { start: this.file.base + this.start, end: this.file.base + this.end };
  }

  private fail(message: string): ProblemError {
    return new ProblemError("invalid-pattern", this.span(), message);
  }
}
