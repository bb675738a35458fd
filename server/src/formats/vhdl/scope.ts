/** The names of an entity and its architecture. Those of all inner scopes are one, which errs on the side of silence. */
import { allStatements, type Declaration, type Statement, type Unit } from "./syntax";
import { namesIn, splitAt, type Token } from "./tokens";

const OBJECT = /^(port|signal|variable)$/;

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
    this.findConfigurable(all);
  }

  /** A boolean constant is a switch, as much as a generic is. */
  private findConfigurable(all: Declaration[]): void {
    for (let known = -1; known < this.configurable.size;) {
      known = this.configurable.size;
      for (const { kind, names, type, value } of all) {
        const isSwitch = kind === "generic" || (kind === "constant" && type.at(-1)?.text === "boolean");
        if (isSwitch || this.isConfigurable(type) || (!OBJECT.test(kind) && this.isConfigurable(value)))
          for (const { text } of names) this.configurable.add(text);
      }
    }
  }

  /** Whether another configuration could change a value or a width in these tokens. */
  isConfigurable(tokens: readonly Token[]): boolean {
    return tokens.some(({ text }) => this.configurable.has(text));
  }

  /** As it was first declared. */
  spelling(name: string): string {
    return this.spellings.get(name[0] === "\\" ? name : name.toLowerCase()) ?? name;
  }

  declarationsOf(name: string): Declaration[] {
    return this.declared.get(name) ?? [];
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
