/** The names of an entity and its architecture. Those of all inner scopes are one, which errs on the side of silence. */
import { Mark } from "../../formats/rtl/text";
import { allStatements, ownTokens, type Declaration, type Statement, type Unit } from "./syntax";
import { namesIn, splitAt, type Token } from "./tokens";

const OBJECT = /^(port|signal|variable|alias)$/;

/** The index of a vector's rightmost element, or with `upto` that of its leftmost. */
export interface Indexing {
  offset: number;
  upto: boolean;
}

export class Scope {
  readonly statements: Statement[];
  /** Those of the entity and the architecture, at any depth. */
  readonly declarations: Declaration[];
  private readonly declared = new Map<string, Declaration[]>();
  private readonly spellings = new Map<string, string>();
  private readonly configurable = new Set<string>();
  private readonly assignments = new Map<string, Statement[]>();
  private readonly marks = new Map<Token, number>();

  constructor(
    readonly entity: Unit,
    readonly architecture: Unit,
    packages: readonly Unit[],
  ) {
    this.statements = allStatements([...entity.body, ...architecture.body]);
    const inner = this.statements.flatMap((statement) => ("head" in statement ? statement.declarations : []));
    this.declarations = [...entity.declarations, ...architecture.declarations, ...inner];
    const all = [...this.declarations, ...packages.flatMap(({ declarations }) => declarations)];
    for (const declaration of all) {
      for (const { text, written } of declaration.names) {
        if (!this.declared.get(text)?.push(declaration)) this.declared.set(text, [declaration]);
        if (!this.spellings.has(text)) this.spellings.set(text, written.replace(/[^!-~]/g, "_"));
      }
    }
    // A loop's parameter has several values, where a probe shows only one.
    for (const each of this.statements)
      if ("head" in each && each.head[0]?.text === "for" && each.head[1])
        this.configurable.add(each.head[1].text);
    this.findConfigurable(all);
    for (const statement of this.statements) {
      for (const { text } of statement.kind === "assignment" ? this.targetsOf(statement.target) : [])
        if (!this.assignments.get(text)?.push(statement)) this.assignments.set(text, [statement]);
      const expressions =
        "arms" in statement
          ? [
              statement.subject,
              ...statement.arms.map(({ keyword, test }) =>
                statement.kind === "case" ? [keyword, ...test] : test,
              ),
            ]
          : [ownTokens(statement)];
      for (const tokens of expressions) {
        const marks = this.isConfigurable(tokens.filter(({ text }) => !this.isObject(text)))
          ? Mark.Configurable
          : this.hasConstant(tokens)
            ? Mark.Named
            : 0;
        for (const token of tokens) this.marks.set(token, marks);
      }
    }
  }

  /** A boolean constant is a switch, as much as a generic is. */
  private findConfigurable(all: Declaration[]): void {
    for (let known = -1; known < this.configurable.size;) {
      known = this.configurable.size;
      for (const { kind, names, type, value } of all) {
        const isSwitch = kind === "generic" || (kind === "constant" && type.at(-1)?.text === "boolean");
        if (
          isSwitch ||
          this.isConfigurable(type) ||
          (!/^(port|signal|variable)$/.test(kind) && this.isConfigurable(value))
        )
          for (const { text } of names) this.configurable.add(text);
      }
    }
  }

  /** Whether another configuration could change a value or a width in these tokens. */
  isConfigurable(tokens: readonly Token[]): boolean {
    return tokens.some(({ text }) => this.configurable.has(text));
  }

  /** For the constants that a gate at this token reads. In a function, they may be any caller's. */
  marksAt(token?: Token): number {
    return (token && this.marks.get(token)) ?? (token?.kind === "symbol" ? Mark.Named : 0);
  }

  /** As it was first declared. */
  spelling(name: string): string {
    return this.spellings.get(name[0] === "\\" ? name : name.toLowerCase()) ?? name;
  }

  /** The place where an object is declared. `near` tells apart those of one name. */
  declaredName(name: string, near?: Token): Token | undefined {
    const all = this.declarationsOf(name).flatMap(({ names }) => names.filter(({ text }) => text === name));
    return all.findLast(({ start }) => near && start <= near.start) ?? all.at(0);
  }

  declarationsOf(name: string): Declaration[] {
    return this.declared.get(name) ?? [];
  }

  /** Whether they name a constant of the user's. The states of an enumeration are not declared as such. */
  hasConstant(tokens: readonly Token[]): boolean {
    return tokens.some(({ text }) => this.declarationsOf(text).some(({ kind }) => kind === "constant"));
  }

  assignmentsTo(name: string): Statement[] {
    return this.assignments.get(name) ?? [];
  }

  /** The objects that an assignment to `target` sets. */
  targetsOf(target: Token[]): Token[] {
    return target[0].kind === "name" ? [target[0]] : namesIn(target);
  }

  isObject(name: string): boolean {
    return this.declarationsOf(name).some(({ kind }) => OBJECT.test(kind));
  }

  /** The type of an object, with subtypes looked up, as far as a type of the standard libraries or a declared one. */
  typeOf(name: Token): Token[] {
    const all = this.declarationsOf(name.text);
    let type = (all.find(({ names }) => names.includes(name)) ?? all.at(0))?.type ?? [];
    for (const seen = new Set<Declaration>(); type.length === 1;) {
      const subtype = this.declarationsOf(type[0].text).find(({ kind }) => kind === "subtype");
      if (!subtype || seen.has(subtype)) break;
      seen.add(subtype);
      type = subtype.value.slice(1, -1);
    }
    return type;
  }

  /** Undefined unless the object is a vector of bits whose low bound is written as a number. */
  indexingOf(name: Token): Indexing | undefined {
    const type = this.typeOf(name);
    if (!/^((std_u?logic|bit)_vector|(un)?signed)$/.test(namesIn(type)[0]?.text ?? "")) return undefined;
    const [, down] = splitAt(type.slice(2, -1), "downto");
    const low = down ?? splitAt(type.slice(2, -1), "to")[0];
    return low.length === 1 && /^\d+$/.test(low[0].text) ? { offset: +low[0].text, upto: !down } : undefined;
  }
}
