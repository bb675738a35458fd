/** Which values in a module its designer fixed, and which another parameter, macro or caller could change. */
import { walk, type Syntax } from "../../formats/rtl/syntax-tree";
import { Mark } from "../../formats/rtl/text";
import { ASSIGNMENT, isDeclaration, namesRead, partsOf, targetsOf } from "../outline";
import type { Written } from "./written";

/** The Yosys cell that each operator becomes. */
export function cellTypeOf({ type }: Syntax): string | undefined {
  const renamed: Partial<Record<string, string>> = {
    TERNARY: "mux",
    SHIFT_LEFT: "shl",
    SHIFT_RIGHT: "shr",
    SHIFT_SLEFT: "sshl",
    SHIFT_SRIGHT: "sshr",
  };
  const isOperator =
    /^((BIT|LOGIC|REDUCE|SHIFT)_\w+|[LG][TE]|(EQ|NE)X?|ADD|SUB|MUL|DIV|MOD|POW|NEG|POS|TERNARY)$/.test(type);
  return isOperator ? `$${renamed[type] ?? type.replace("BIT_", "").toLowerCase()}` : undefined;
}

const ADJUSTABLE = Mark.Configurable | Mark.Conditional;

export class Provenance {
  /** The mark of each name of a constant. A loop's counter is one too, in each of the loop's copies. */
  private readonly constants = new Map<string, number>();
  /** The signals and types whose width can be changed. */
  private readonly resizable = new Set<string>();
  /** The signals whose logic can be changed, and the arguments of functions. */
  private readonly opaque: Set<string>;
  private readonly statics = new Map<Syntax, boolean>();

  constructor(private readonly written: Written) {
    const { nodes, text } = written;
    this.opaque = new Set(text.unseen);
    for (const node of nodes) {
      const { type, name, children } = node;
      if (type === "FOR") this.constants.set(children[0].children[0]?.name, Mark.Configurable);
      else if (type === "PARAMETER" || type === "GENVAR") this.constants.set(name, Mark.Configurable);
      else if (/^(LOCALPARAM|ENUM_ITEM)$/.test(type) && !this.constants.has(name))
        this.constants.set(name, Mark.Named);
      else if (
        isDeclaration(node) &&
        / input\b/.test(node.flags) &&
        written.parentOf(node)!.type !== "MODULE"
      )
        this.opaque.add(name);
    }
    const sizes = () =>
      [...this.constants.values()].reduce((sum, mark) => sum + mark, this.resizable.size + this.opaque.size);
    for (let before = -1; before < (before = sizes());) for (const node of nodes) this.spread(node);
  }

  /** Whether it reads no signal. */
  isStatic(node: Syntax): boolean {
    let known = this.statics.get(node);
    if (known === undefined) {
      const isSignal = node.type === "IDENTIFIER" && !this.markOfName(node);
      this.statics.set(
        node,
        (known = isSizeQuery(node) || (!isSignal && node.children.every((child) => this.isStatic(child)))),
      );
    }
    return known;
  }

  /** The marks of all the constants in it. */
  marksOf(node: Syntax): number {
    const own =
      node.at && /^(IDENTIFIER|CONSTANT)$/.test(node.type) ? this.written.text.marks[node.at.first] : 0;
    const named = isSizeQuery(node)
      ? Mark.Configurable
      : node.type === "IDENTIFIER"
        ? this.markOfName(node)
        : 0;
    return node.children.reduce((all, child) => all | this.marksOf(child), (own & ~Mark.Generated) | named);
  }

  isAdjustable(node: Syntax): boolean {
    return (this.marksOf(node) & ADJUSTABLE) !== 0;
  }

  /** Whether another configuration could make it read other bits. An operator's cell answers for its own operands. */
  isSoft(node: Syntax): boolean {
    const { type, name, children } = node;
    if (this.isStatic(node)) return this.isAdjustable(node);
    if (cellTypeOf(node)) return type === "TERNARY" && this.isStatic(children[0]);
    if (type !== "IDENTIFIER") return children.some((child) => this.isSoft(child));
    const isMarked = (this.written.marksOf(node) & ADJUSTABLE) !== 0;
    return (
      isMarked ||
      this.isResizable(node) ||
      partsOf(name).some((part) => this.opaque.has(part)) ||
      children.some((index) => this.isAdjustable(index))
    );
  }

  isResizable(node: Syntax): boolean {
    const { type, name, children } = node;
    if (type !== "IDENTIFIER") return !cellTypeOf(node) && children.some((child) => this.isResizable(child));
    const isMarked =
      node.at !== undefined && (this.written.text.marks[node.at.first] & Mark.Configurable) !== 0;
    const isWhole = children.length === 0 || this.resizable.has(`${name}[]`);
    return isWhole
      ? isMarked || partsOf(name).some((part) => this.resizable.has(part))
      : children.some((range) => range.children.length > 1 && this.isAdjustable(range));
  }

  isConstant(name: string): boolean {
    return this.constants.has(name);
  }

  isOpaque(name: string): boolean {
    return this.opaque.has(name);
  }

  hasFixedWidth(name: string): boolean {
    return !this.resizable.has(name);
  }

  private markOfName({ name }: Syntax): number {
    return this.constants.get(name) ?? (name.includes("::") ? Mark.Named : 0);
  }

  /** With a delay, or a signal missing from the list of events, simulation sees more values than the logic has. */
  private isTimed(assignment: Syntax): boolean {
    const { written } = this;
    const { tokens } = written.text;
    const { at } = assignment;
    const process = [...written.ancestors(assignment)].find((outer) => outer.type === "ALWAYS");
    if (process?.children.some(({ type }) => /^(POS|NEG)EDGE$/.test(type))) return false;
    if (at && tokens.slice(tokens.lastIndexOf(";", at.first), at.last).includes("#")) return true;
    const events =
      process?.children.filter((child) => child.type === "EDGE").flatMap((event) => namesRead(event)) ?? [];
    if (events.length === 0) return false;
    const known = new Set(events);
    walk(process!, (node) => {
      if (ASSIGNMENT.test(node.type)) for (const { name } of targetsOf(node.children[0])) known.add(name);
    });
    return namesRead(process!).some((name) => !known.has(name) && !this.constants.has(name));
  }

  private spread(node: Syntax): void {
    const { type, name, children } = node;
    const isConditional = () =>
      (this.written.marksOf(node) & Mark.Conditional) !== 0 ||
      [...this.written.ancestors(node)].some((outer) => /^GEN(IF|CASE)$/.test(outer.type));
    if (/^(LOCALPARAM|ENUM_ITEM)$/.test(type)) {
      if (this.isAdjustable(node) || isConditional()) this.constants.set(name, Mark.Configurable);
    } else if (isDeclaration(node) || /^(TYPEDEF|STRUCT_ITEM)$/.test(type)) {
      if (
        !children.some((child) => this.hasAdjustableSize(child)) &&
        !(this.written.marksOf(node) & ADJUSTABLE)
      )
        return;
      this.resizable.add(name);
      if (type === "MEMORY") this.resizable.add(`${name}[]`);
    } else if (ASSIGNMENT.test(type)) {
      const [target, value] = children;
      if (this.isSoft(value) || this.isAdjustable(target) || isConditional() || this.isTimed(node))
        for (const each of targetsOf(target)) for (const part of partsOf(each.name)) this.opaque.add(part);
    }
  }

  private hasAdjustableSize(node: Syntax): boolean {
    if (node.type === "WIRETYPE") return this.resizable.has(node.name);
    return node.type === "RANGE"
      ? this.marksOf(node) !== 0
      : node.children.some((child) => this.hasAdjustableSize(child));
  }
}

const isSizeQuery = ({ type, name }: Syntax) =>
  type === "FCALL" && /^\$(bits|size|high|low|left|right)$/.test(name);
