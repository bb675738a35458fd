/**
 * Which values hang on the configuration. GHDL folds generics away, so its gates may show a redundancy that another
 * configuration would not have. Such a value must count as unknown.
 */
import type { Scope } from "./scope";
import { childrenOf, ownTokens, type Statement } from "./syntax";
import { formulaOf, hasEdge, termsOf } from "./terms";
import { namesIn, type Token } from "./tokens";

export class Dependence {
  /** The objects whose gates tell of one configuration only. */
  private readonly bound = new Set<string>();

  /** The aliases and subprograms through which a variable may be read. */
  private readonly indirect = new Set<string>();

  constructor(private readonly scope: Scope) {
    for (const { kind, names, value } of scope.declarations) {
      const isIndirect = this.variablesIn(value).length > 0 || this.hidesReads(value);
      if (/^(function|alias)$/.test(kind) && isIndirect)
        for (const { text } of names) this.indirect.add(text);
      if (kind === "procedure" || (kind === "alias" && isIndirect)) this.bind(namesIn(value));
      if (/^(signal|variable|port)$/.test(kind))
        this.bind(names.filter((name) => scope.isConfigurable([name])));
    }
    for (let known = -1; known < this.bound.size;) {
      known = this.bound.size;
      for (const statement of scope.architecture.body) this.visit(statement, false, true);
    }
  }

  /** Whether the gates behind a signal hold in every configuration. */
  isFixed(name: string): boolean {
    return this.scope.assignmentsTo(name).length > 0 && !this.bound.has(name);
  }

  /** Whether the gates of an expression, as far back as its signals, might not. */
  depends(tokens: readonly Token[]): boolean {
    const { scope } = this;
    const names = namesIn(tokens);
    const objects = names.filter(({ text }) => scope.isObject(text));
    const others = names.filter(({ text }) => !scope.isObject(text));
    if (scope.isConfigurable(others) || this.variablesIn(tokens).some(({ text }) => this.bound.has(text)))
      return true;
    const isCall = others.some(({ text }) =>
      scope.declarationsOf(text).some(({ kind }) => kind === "function"),
    );
    if (this.hidesReads(tokens) || (isCall && scope.hasConstant(tokens))) return true;
    if (!scope.isConfigurable(objects)) return false;
    // A width matters to a comparison with anything but 0, a bit or a state.
    const isNumber = ({ text, kind }: Token) =>
      text === "'" || (kind === "literal" && !/^(0|'.')$/.test(text));
    return objects.length > 1 || tokens.some(isNumber) || scope.hasConstant(tokens);
  }

  variablesIn(tokens: readonly Token[]): Token[] {
    return namesIn(tokens).filter(({ text }) =>
      this.scope.declarationsOf(text).some(({ kind }) => kind === "variable"),
    );
  }

  hidesReads(tokens: readonly Token[]): boolean {
    return tokens.some(({ text }) => this.indirect.has(text));
  }

  isStatic(tokens: readonly Token[]): boolean {
    return !namesIn(tokens).some(({ text }) => this.scope.isObject(text));
  }

  /** Whether GHDL knows the value of a term of this condition, and may have dropped the rest. */
  isFolded(test: Token[]): boolean {
    return test.length > 0 && termsOf(formulaOf(test)).some((term) => this.isStatic(term));
  }

  private bind(names: readonly Token[]): void {
    for (const { text } of names) if (this.scope.isObject(text)) this.bound.add(text);
  }

  private visit(statement: Statement, isBound: boolean, isConcurrent: boolean): void {
    const own = ownTokens(statement);
    if (statement.kind === "assignment") {
      const { target, value } = statement;
      const written = this.scope.targetsOf(target);
      const isTie = this.isStatic(value) && (isConcurrent || this.scope.hasConstant(value));

      for (const { kind, value: aliased } of written.flatMap(({ text }) => this.scope.declarationsOf(text)))
        if (kind === "alias") this.bind(namesIn(aliased));
      if (isBound || isTie || this.depends(value) || this.depends(target.slice(1))) this.bind(written);
    } else if ("arms" in statement) {
      const tests = statement.kind === "case" ? [statement.subject] : statement.arms.map(({ test }) => test);
      const decides = tests.some((test) => this.isFolded(test) || (!hasEdge(test) && this.depends(test)));
      for (const child of childrenOf(statement)) this.visit(child, isBound || decides, false);
    } else if ("head" in statement) {
      const decides = !/^(process|block)$/.test(statement.kind);
      for (const child of statement.body)
        this.visit(child, isBound || decides, !/^(process|loop)$/.test(statement.kind));
    } else if (statement.kind === "other" && own[0]?.kind === "name") this.bind(namesIn(own));
  }
}
