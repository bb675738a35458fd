/** Finds the units, declarations and statements of VHDL. It reports nothing: GHDL reads the same text, and does. */
import type { SourceFile, Span } from "../source";
import type { Arm, Assignment, Declaration, Decision, Region, Statement, Unit, VhdlFile } from "./syntax";
import { outermost, scanVhdl, spanOver, splitAt, type Token } from "./tokens";

const DECLARATION =
  /^(signal|variable|shared|constant|file|alias|(sub)?type|function|procedure|(im)?pure|component|attribute|use|group|disconnect|package|generic|port)$/;
const END_OF_BODY = /^(end|elsif|else|when|)$/;
/** Deeper text is read as if it were flat, which spares the stack. */
const MAX_DEPTH = 200;

export function parseVhdl(source: SourceFile): VhdlFile {
  const { tokens, skipped } = scanVhdl(source);
  return { source, tokens, skipped, units: new Parser(tokens).units() };
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  units(): Unit[] {
    const units: Unit[] = [];
    for (let first = 0; this.peek();) {
      const unit = this.unit();
      if (!unit?.name) continue;
      const tokens = this.tokens.slice(first, this.at);
      units.push({ ...unit, tokens });
      first = this.at;
    }
    return units;
  }

  private unit(): Omit<Unit, "tokens"> | undefined {
    const first = this.at;
    const word = this.peek();
    const isUnit = /^(entity|architecture|package|configuration)$/.test(word);
    if (!isUnit && !(word === "context" && this.peek(2) === "is")) return void this.rest();
    const head = this.through("is");
    const kind = (head[1]?.text === "body" ? "body" : word) as Unit["kind"];
    const unit = { kind, name: head[head.length - 1], declarations: [], body: [] };
    if (kind === "configuration" || kind === "context") this.skipToEnd(/^(?!for$)/);
    else if (this.peek() === "new") this.rest();
    else {
      const declarations = this.declarations(true);
      const begin = this.accept("begin");
      const body = this.statements(false);
      this.rest();
      return { ...unit, declarations, begin, body, ...this.since(first) };
    }
    return { ...unit, ...this.since(first) };
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? "";
  }

  private accept(text: string): Token | undefined {
    return this.peek() === text ? this.tokens[this.at++] : undefined;
  }

  private since(first: number): Span {
    return spanOver([this.tokens[first], this.tokens[Math.max(first, this.at - 1)]]);
  }

  /** The tokens before `stop` or the end of the statement, which is passed too. */
  private through(stop: string): Token[] {
    const first = this.at;
    for (let depth = 0; this.peek(); this.at++) {
      const text = this.peek();
      if (depth <= 0 && (text === stop || text === ";")) return this.tokens.slice(first, this.at++);
      depth += text === "(" ? 1 : text === ")" ? -1 : 0;
    }
    return this.tokens.slice(first);
  }

  private rest(): Token[] {
    return this.through(";");
  }

  private skipToEnd(closing: RegExp): void {
    while (this.peek() && !(this.peek() === "end" && closing.test(this.peek(1)))) this.at++;
    this.rest();
  }

  private nested<Item>(read: () => Item[]): Item[] {
    if (this.depth >= MAX_DEPTH) return [];
    this.depth++;
    const items = read();
    this.depth--;
    return items;
  }

  /** Where `begin` may be left out, a `for` could as well open a statement. */
  private declarations(needsBegin: boolean): Declaration[] {
    return this.nested(() => {
      const all: Declaration[] = [];
      const isBinding = () => this.peek() === "for" && this.peek(2) !== "in";
      while (
        DECLARATION.test(this.peek()) ||
        isBinding() ||
        (needsBegin && !/^(begin|end|)$/.test(this.peek()))
      )
        for (const declaration of this.declaration()) all.push(declaration);
      return all;
    });
  }

  private declaration(): Declaration[] {
    if (/^(shared|(im)?pure)$/.test(this.peek())) this.at++;
    const first = this.at;
    const kind = this.peek();
    if (/^(signal|variable|constant|file)$/.test(kind)) return [objectOf(kind, this.rest())];
    if (/^(generic|port)$/.test(kind) && this.peek(1) === "(")
      return splitAt(this.rest().slice(2, -1), ";").map((tokens) => objectOf(kind, tokens));
    if (kind === "component") this.skipToEnd(/^/);
    else if (/^(function|procedure|package)$/.test(kind)) {
      this.through("is");
      if (this.peek(-1) === "is") this.subprogramBody();
    } else if (kind === "type" && /^(record|protected)$/.test(this.peek(3)))
      this.skipToEnd(this.peek(3) === "record" ? /^/ : /^protected$/);
    else if (this.rest().some(({ text }) => text === "units")) this.skipToEnd(/^/);
    if (kind === "for" && this.peek() === "end" && this.peek(1) === "for") this.rest();
    const tokens = this.tokens.slice(first + 1, this.at);
    const named = /^(for|use|attribute|disconnect|generic|port)$/.test(kind) ? 0 : 1;
    return [{ kind, names: tokens.slice(0, named), type: [], value: tokens.slice(named) }];
  }

  private subprogramBody(): void {
    if (this.peek() !== "new") {
      this.declarations(true);
      if (this.accept("begin")) this.statements(true);
    }
    this.rest();
  }

  private statements(isSequential: boolean): Statement[] {
    return this.nested(() => {
      const all: Statement[] = [];
      while (!END_OF_BODY.test(this.peek())) all.push(...this.statement(isSequential));
      return all;
    });
  }

  private statement(isSequential: boolean): Statement[] {
    const first = this.at;
    const label = this.peek(1) === ":" ? this.tokens[(this.at += 2) - 2] : undefined;
    this.accept("postponed");
    const word = this.peek();
    if (word === "process" || word === "block") {
      const keyword = this.at++;
      const head = this.accept("(") ? this.through(")") : [];
      this.accept("is");
      const declarations = this.declarations(true);
      this.accept("begin");
      const body = this.statements(word === "process");
      this.rest();
      return [{ kind: word, label, head, declarations, body, ...this.since(label ? first : keyword) }];
    }
    if (!isSequential && /^(for|if|case)$/.test(word)) return this.generate(first, label);
    if (word === "if" || word === "case") return [this.decision(first, word)];
    if (/^(for|while|loop)$/.test(word)) {
      const head = this.through("loop");
      const body = this.statements(true);
      this.rest();
      return [{ kind: "loop", label, head, declarations: [], body, ...this.since(first) }];
    }
    const tokens = this.rest();
    const span = this.since(first);
    const isInstance =
      !isSequential && label && (/^(entity|component|configuration)$/.test(word) || isMapped(tokens));
    return [
      assignmentOf(tokens, span) ?? { kind: isInstance ? "instance" : "other", label, tokens, ...span },
    ];
  }

  private decision(first: number, kind: "if" | "case"): Decision {
    const arms: Arm[] = [];
    const subject = kind === "case" ? this.through("is").slice(1) : [];
    for (let next = kind === "case" ? /^when$/ : /^if$/; next.test(this.peek());) {
      const keyword = this.tokens[this.at++];
      const test = keyword.text === "else" ? [] : this.through(kind === "case" ? "=>" : "then");
      arms.push({ keyword, test, body: this.statements(true) });
      if (kind === "if") next = /^els(e|if)$/;
    }
    this.rest();
    return { kind, subject, arms, isAssignment: false, ...this.since(first) };
  }

  private generate(first: number, label?: Token): Region[] {
    const regions: Region[] = [];
    const kind = this.peek() === "for" ? "for-generate" : "if-generate";
    let head = this.peek() === "case" ? this.through("generate") : [];
    do {
      const from = regions.length > 0 ? this.at : first;
      head = [...head, ...this.through(this.peek() === "when" ? "=>" : "generate")];
      const declarations = this.declarations(false);
      this.accept("begin");
      const body = this.statements(false);
      if (this.peek() === "end" && this.peek(1) !== "generate") this.rest();
      regions.push({ kind, label, head, declarations, body, ...this.since(from) });
    } while (/^(elsif|else|when)$/.test(this.peek()));
    this.rest();
    return regions;
  }
}

const isMapped = (tokens: Token[]) => tokens.length === 1 || tokens.some(({ text }) => text === "map");

function objectOf(kind: string, tokens: Token[]): Declaration {
  const [names, after = []] = splitAt(tokens, ":");
  const [type, value = []] = splitAt(after, ":=");
  const mode = /^(in|out|inout|buffer|linkage)$/.test(type[0]?.text ?? "") ? type.shift()!.text : "in";
  return { kind, names: names.filter((token) => token.kind === "name"), mode, type, value };
}

function assignmentOf(tokens: Token[], span: Span): Assignment | Decision | undefined {
  const isSelected = tokens[0]?.text === "with";
  if (tokens[0]?.kind === "keyword" && !isSelected) return undefined;
  const select = isSelected ? outermost(tokens, (text) => text === "select")[0] : -1;
  const arrow = outermost(tokens, (text) => text === "<=" || text === ":=").find((at) => at > select + 1);
  if (arrow === undefined) return undefined;
  const head = { target: tokens.slice(select + 1, arrow), isVariable: tokens[arrow].text === ":=" };
  const right = tokens.slice(arrow + 1);
  if (outermost(right, (text) => text === "when").length === 0)
    return { kind: "assignment", ...head, value: right, ...span };
  const arms = splitAt(right, isSelected ? "," : "else").flatMap((part): Arm | Arm[] => {
    const [value, test = []] = splitAt(part, "when");
    if (value.length === 0) return [];
    const keyword = part[value.length] ?? right[right.indexOf(value[0]) - 1];
    const isIdle = value[0].text === "unaffected";
    return {
      keyword,
      test,
      body: isIdle ? [] : [{ kind: "assignment", ...head, value, ...spanOver(value) }],
    };
  });
  const subject = isSelected ? tokens.slice(1, select) : [];
  return { kind: isSelected ? "case" : "if", subject, arms, isAssignment: true, ...span };
}
