/** A module as its designer wrote it: the syntax tree, with its text and the places that findings point to. */
import { walk, type Syntax } from "../../formats/rtl/syntax-tree";
import { Mark, marksIn, spanOf, type Outline, type RtlText, type TokenRange } from "../../formats/rtl/text";
import type { Sources, Span } from "../../formats/source";
import { quote } from "../../formats/wording";
import type { RtlSource } from "../front-end";

export const isItem = ({ type }: Syntax) => /^COND[XZ]?$/.test(type);
export const isLoop = ({ type }: Syntax) => /^(FOR|WHILE|REPEAT)$/.test(type);

/** Yosys parses an `if` as a case on its condition, with one item that it makes up and a default for the `else`. */
export const isIf = ({ type, children: [subject, first] }: Syntax) =>
  type === "CASE" &&
  subject.type === "REDUCE_BOOL" &&
  first?.children[0]?.type === "CONSTANT" &&
  !first.children[0].at;

export const isChoice = (node: Syntax) => node.type === "TERNARY" || isIf(node);
export const conditionOf = ({ type, children: [first] }: Syntax) =>
  type === "TERNARY" ? first : first.children[0];
export const labelsOf = ({ children }: Syntax) =>
  children.filter(({ type }) => type !== "BLOCK" && type !== "DEFAULT");

/** What an `if` or a `?:` does when its condition is true, and when it is false. */
export const armsOf = ({ type, children }: Syntax): [Syntax, Syntax?] =>
  type === "TERNARY" ? [children[1], children[2]] : [children[1].children[1], children.at(2)?.children[1]];

/** Without the `begin` and `end` around them. */
export const statementsIn = (node: Syntax): Syntax[] =>
  node.type === "BLOCK" ? node.children.flatMap(statementsIn) : [node];

export class Written {
  readonly text: RtlText;
  readonly outline: Outline;
  /** Parents come before their children. */
  readonly nodes: Syntax[] = [];
  private readonly parents = new Map<Syntax, Syntax>();

  constructor(
    { text, syntax, outline }: RtlSource,
    private readonly sources: Sources,
  ) {
    this.text = text;
    this.outline = outline;
    walk(syntax, (node) => {
      this.nodes.push(node);
      for (const child of node.children) this.parents.set(child, node);
      // An initial block describes no logic.
      return node.type !== "INITIAL";
    });
  }

  parentOf(node: Syntax): Syntax | undefined {
    return this.parents.get(node);
  }

  /** Innermost first. */
  *ancestors(node: Syntax): Generator<Syntax> {
    for (let each = this.parents.get(node); each; each = this.parents.get(each)) yield each;
  }

  /** The `if` or `?:` whose `else` this one is. */
  previousInChain(choice: Syntax): Syntax | undefined {
    for (const outer of this.ancestors(choice)) {
      if (outer.type === "BLOCK" || isItem(outer)) continue;
      const otherwise = outer.type === choice.type && isChoice(outer) ? armsOf(outer)[1] : undefined;
      const [only, other] = otherwise ? statementsIn(otherwise) : [];
      return only === choice && !other ? outer : undefined;
    }
    return undefined;
  }

  /** The node's tokens, with the brackets that Yosys leaves out of its place. */
  rangeOf({ at, type }: Syntax): TokenRange | undefined {
    if (!at) return undefined;
    const { tokens } = this.text;
    let { first, last } = at;
    let [open, unopened] = [0, 0];
    const count = (token: string) =>
      /[([{]$/.test(token) ? open++ : /^[)\]}]$/.test(token) && (open > 0 ? open-- : unopened++);
    for (let token = first; token <= last; token++) count(tokens[token]);
    while (open > 0 && last + 1 < tokens.length) count(tokens[++last]);
    while (unopened > 0 && first > 0) if (/[([{]$/.test(tokens[--first])) unopened--;
    const isBare = type === "CONCAT" && tokens[first - 1] === "{" && tokens[last + 1] === "}";
    return isBare ? { first: first - 1, last: last + 1 } : { first, last };
  }

  tokensOf(node: Syntax): string[] {
    const range = this.rangeOf(node);
    return range ? this.text.tokens.slice(range.first, range.last + 1) : [];
  }

  marksOf(node: Syntax): number {
    return node.at ? marksIn(this.text, node.at) : 0;
  }

  /** Whether a finding may be about it. A part of a macro's body may matter in the macro's other uses. */
  isOwn({ at, type }: Syntax): boolean {
    const foreign = type === "CONSTANT" ? Mark.Generated : Mark.Generated | Mark.Named;
    return at !== undefined && !(this.text.marks[at.first] & this.text.marks[at.last] & foreign);
  }

  spanOf(node: Syntax): Span {
    return spanOf(this.text, this.rangeOf(node)!);
  }

  sourceOf(node: Syntax): string {
    return this.sources.textOf(this.spanOf(node));
  }

  quoted(node: Syntax): string {
    return quote(this.sourceOf(node));
  }

  lineOf(node: Syntax): number {
    return this.sources.locate(this.spanOf(node)).line;
  }
}
