/**
 * A module's logic within one clock cycle, with its inputs, registers and instances free. What holds here holds
 * wherever the module is used.
 */
import {
  ANY,
  FLOATING,
  UNKNOWN,
  type Bit,
  type Case,
  type RtlCell,
  type Switch,
} from "../../formats/rtl/rtlil";
import type { Syntax } from "../../formats/rtl/syntax-tree";
import { BitBlaster } from "../bit-blaster";
import { DONT_CARE } from "../decisions";
import { isConstant, Logic, not, TRUE, type Edge } from "../logic";
import { COMPARISON, type Word } from "../operators";
import { itemsOf, operandsOf, type Copies, type Copy } from "./copies";
import { cellTypeOf, type Provenance } from "./provenance";
import { conditionOf, isIf, labelsOf, type Written } from "./written";

/**
 * A claim is true if it holds in the `exact` view. It is the designer's doing if it also holds in the `general` one,
 * where all that a parameter, a macro or a constant operand decides is free. Named constants that are compared, such
 * as states, keep their values there; in the `literal` view they do not, and masks do.
 */
export type View = "exact" | "general" | "literal";

/** One of the conditions under which a statement runs or an operand is used. */
export interface Guard {
  /** A condition, or an item of a case. */
  node: Syntax;
  decision: Syntax;
  edge: Edge;
  /** If not, this is an earlier branch that was passed over. */
  isTaken: boolean;
}

type Use = "condition" | "mask" | "equality" | "number";

export class Model extends BitBlaster {
  private readonly freed = new Map<string, Edge>();
  private readonly guards = new Map<Case, Guard[]>();

  constructor(
    readonly copies: Copies,
    private readonly written: Written,
    private readonly provenance: Provenance,
    private readonly view: View,
  ) {
    super(copies.module, copies.drivers, new Logic({ isShared: true }));
  }

  /** Outermost first. */
  guardsOf(copy: Copy): Guard[] {
    if (!("ports" in copy)) return this.guardsIn(copy.parent);
    const user = this.copies.userOf(copy);
    if (!user) return this.guardsIn(this.copies.caseAround(copy));
    const outer = this.guardsOf(user.cell);
    if (user.cell.type !== "$mux" || user.port === 2) return outer;
    const decision = this.copies.nodeOf(user.cell)!;
    const isTaken = user.port === 1;
    return [
      ...outer,
      { node: conditionOf(decision), decision, edge: this.condition(user.cell) ^ Number(!isTaken), isTaken },
    ];
  }

  /** Of an `if` or a `?:`. */
  condition(copy: Copy): Edge {
    return "ports" in copy ? this.operands(copy)[2][0] : this.choice(copy).matches[0];
  }

  guardsIn(own?: Case): Guard[] {
    if (!own) return [];
    if (!own.parent)
      return this.copies.resetsOf(own).map(({ decision, control }) => ({
        node: conditionOf(decision),
        decision,
        edge: this.value(control.signal[0]) ^ Number(control.type === "high"),
        isTaken: false,
      }));
    let guards = this.guards.get(own);
    if (!guards) {
      const decision = this.copies.nodeOf(own.parent);
      guards = [...this.guardsIn(own.parent.parent)];
      const position = own.parent.cases.indexOf(own);
      for (const [at, item] of (decision ? itemsOf(decision) : []).entries()) {
        if (at > position || labelsOf(item).length === 0) break;
        const edge = this.choice(own.parent).matches[at];
        const node = isIf(decision!) ? conditionOf(decision!) : item;
        guards.push({
          node,
          decision: decision!,
          edge: at < position ? not(edge) : edge,
          isTaken: at === position,
        });
      }
      this.guards.set(own, guards);
    }
    return guards;
  }

  override operands(cell: RtlCell): Word[] {
    const words = super.operands(cell);
    const node = this.view === "exact" ? undefined : this.copies.nodeOf(cell);
    if (!node) return words;
    const { type } = cell;
    const use = /^\$(logic|reduce)/.test(type)
      ? "condition"
      : /^\$(and|x?n?or|not)$/.test(type)
        ? "mask"
        : /^\$(eq|ne)x?$/.test(type)
          ? "equality"
          : "number";
    const widest = COMPARISON.test(type) ? Math.max(...words.map(({ length }) => length)) + 1 : 0;
    operandsOf(node).forEach((operand, port) => {
      words[port] = this.generalized(operand, words[port], port === 2 ? "condition" : use, widest);
    });
    return words;
  }

  protected override compared(decision: Switch): { subject: Word; labels: Word[][] } {
    const node = this.view === "exact" ? undefined : this.copies.nodeOf(decision);
    const exact = super.compared(decision);
    if (!node) return exact;
    if (isIf(node))
      return { ...exact, subject: this.generalized(conditionOf(node), exact.subject, "condition") };
    const [subject] = node.children;
    const isChosenByConstants = this.provenance.isStatic(subject) && this.provenance.marksOf(subject) !== 0;
    const labels = itemsOf(node).map(labelsOf);
    return {
      subject: this.generalized(subject, exact.subject, isChosenByConstants ? "condition" : "equality"),
      labels: exact.labels.map((words, item) =>
        words.map((word, at) => {
          const label = words.length === labels[item]?.length ? labels[item][at] : undefined;
          const isCondition = this.provenance.isStatic(subject);
          return label ? this.generalized(label, word, isCondition ? "condition" : "equality") : word;
        }),
      ),
    };
  }

  /** When each label of a case matches. Nothing for an item with an x or a z, which is meant for simulation. */
  labelsMatching(decision: Switch, item: number): Edge[] | undefined {
    const { labels } = decision.cases[item];
    const isPlain = (label: Bit[]) =>
      !label.includes(UNKNOWN) && !label.includes(FLOATING) && label.some((bit) => bit !== ANY);
    return labels.every(isPlain) ? this.choice(decision).labels[item] : undefined;
  }

  protected net(bit: Bit): Edge {
    const { direction, attributes } = this.module.wireOf[bit];
    const [driver, other] = this.drivers.of(bit);
    const isShared = (direction && direction !== "output") || attributes.has("wand") || attributes.has("wor");
    if (!driver || other || isShared || driver.kind === "register") return this.cut();
    const { when, value } = this.conditional(bit, driver);
    // A signal that is tied off is as much a setting as a parameter is.
    return when !== TRUE || (isConstant(value) && this.view !== "exact") ? this.cut() : value;
  }

  protected cut(): Edge {
    return this.logic.variable();
  }

  protected readMemory({ ports }: RtlCell): Word {
    return ports.get("DATA")!.map(() => this.cut());
  }

  /** The same text, with the same value, is the same free word. */
  private generalized(node: Syntax, word: Word, use: Use, width = 0): Word {
    if (!this.isFree(node, word, use)) return word;
    const text = this.written.tokensOf(node).join(" ");
    const length = this.provenance.isResizable(node) ? Math.max(width, word.length) : word.length;
    return Array.from({ length }, (_, at) => {
      if (word[at] === DONT_CARE) return DONT_CARE;
      const key = `${text} ${at} ${word[at] ?? 0}`;
      if (!this.freed.has(key)) this.freed.set(key, this.cut());
      return this.freed.get(key)!;
    });
  }

  private isFree(node: Syntax, word: Word, use: Use): boolean {
    const { provenance, view } = this;
    if (provenance.isSoft(node)) return true;
    if (!provenance.isStatic(node)) return !cellTypeOf(node) && word.every(isConstant);
    if (use === "condition" || (use === "mask" && view === "general")) return true;
    return provenance.marksOf(node) !== 0 && !(use === "equality" && view === "general");
  }
}
