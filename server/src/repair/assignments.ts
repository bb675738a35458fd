/**
 * Constants written into the expression of an `assign`. Only operands of one width are touched, since taking away
 * a wider or a signed one would change how the others are extended.
 */
import type { Assignment, Expression, Operation } from "../formats/netlist";
import { insertion, replacement } from "../formats/text-edits";
import { referencesIn } from "../formats/verilog/terminals";
import { numberIn } from "./readers";
import type { Facts } from "./removals";
import { literal, type Change, type Rewriter } from "./rewriter";
import type { Bit } from "./tied-graph";
import type { Run, TokenText } from "./token-text";

/** The width of a net or a select, where the text says it in numbers. */
export type WidthOf = (reference: Expression) => number | undefined;

const CHAINS = new Set(["&", "|", "^", "~^"]);
/** Of the operators that are not bitwise. */
const ONE_BIT = /^(~?[&|^]|!|&&|\|\||[=!]=)$/;

export function assignmentRewriter(
  { output, value }: Assignment,
  text: TokenText,
  widthOf: WidthOf,
): Rewriter | undefined {
  if (hasFloating(value)) return undefined;
  const width = widthOf(output);
  const whole = new Simplifier(text, widthOf);
  if (width === undefined) return { reads: [], drives: [], outputs: [output], rewrite: () => undefined };
  return {
    reads: whole.operandsIn(value, width).map(([operand]) => operand),
    drives: [output],
    outputs: [output],
    rewrite(facts) {
      const change: Change = { edits: [], dropped: [] };
      const constant = facts.driven(output);
      if (constant === undefined) whole.simplify(value, width, facts, change);
      // Parameters and literals are as the user wants them written.
      else if (referencesIn(value).some((reference) => widthOf(reference) !== undefined))
        whole.makeConstant(value, constant, width, change);
      return change.edits.length > 0 ? change : undefined;
    },
  };
}

function hasFloating(expression: Expression): boolean {
  if (expression.kind === "literal") return expression.bits.includes("z");
  if (expression.kind === "operation") return expression.operands.some(hasFloating);
  return expression.kind === "concatenation" && expression.parts.some(hasFloating);
}

class Simplifier {
  constructor(
    private readonly text: TokenText,
    private readonly widthOf: WidthOf,
  ) {}

  /** All the operands, at any depth, that can be replaced, each with its width. */
  operandsIn(expression: Expression, width: number): [Expression, number][] {
    return this.operandsOf(expression, width).flatMap((operand) => [operand, ...this.operandsIn(...operand)]);
  }

  simplify(expression: Expression, width: number, facts: Facts, change: Change): void {
    const operands = this.operandsOf(expression, width);
    if (operands.length === 0) return;
    const { operator } = expression as Operation;
    const values = operands.map(([operand]) => facts.read(operand));
    const isChoice = operator === "?" && values[0] !== undefined;
    const isChain = operands.length > 1 && operator !== "?" && !operator.endsWith("=");
    const isDropped = (at: number) =>
      isChoice ? at !== 2 - values[0]! : isChain && values[at] !== undefined;
    const kept = operands.filter((_, at) => !isDropped(at));
    operands.forEach(([operand, own], at) => {
      if (isDropped(at)) change.dropped.push(operand);
      else if (values[at] === undefined) this.simplify(operand, own, facts, change);
      else if (operand.kind !== "literal") this.makeConstant(operand, values[at], own, change);
    });
    if (kept.length === operands.length) return;

    const { text } = this;
    const run = text.balancedRunOf(expression);
    const { start, end } = text.spanOf(...run);
    const ones = values.filter((value) => value === 1).length + Number(operator === "~^");
    const inverts = operator.endsWith("^") && ones % 2 === 1;
    const isBare = kept.length === 1 && (kept[0][0].kind === "name" || kept[0][0].kind === "select");
    const isBracketed = text.words[run[0] - 1] === "(" && text.words[run[1] + 1] === ")";
    if (inverts) change.edits.unshift(insertion(start, isBare ? "~" : "~("));
    if (inverts && !isBare)
      change.edits.push(insertion(end, " )".slice(text.words[run[1]][0] === "\\" ? 0 : 1)));
    // After a prefix, `~(a)` can lose its brackets, but `^(~a)` would become another operator.
    if (isBare && isBracketed && !inverts)
      change.edits.push(replacement(text.spanOf(run[0] - 1), ""), replacement(text.spanOf(run[1] + 1), ""));
    change.edits.push(
      ...text.dropItems(
        operands.map(([operand]) => this.bracketed(operand)),
        isDropped,
      ),
    );
  }

  makeConstant(expression: Expression, value: Bit, width: number, change: Change): void {
    change.edits.push(...this.text.replace(this.bracketed(expression), literal(value, width)));
    change.dropped.push(expression);
  }

  /** The operands of an operation, if all of them can be replaced; else none. */
  private operandsOf(expression: Expression, width: number): [Expression, number][] {
    if (expression.kind !== "operation") return [];
    const { operator, operands } = expression;
    const isBitwise = operator === "~" || (operands.length > 1 && CHAINS.has(operator));
    if (!isBitwise && operator !== "?" && (width > 1 || !ONE_BIT.test(operator))) return [];
    // What is left of `v && 1` must be one bit still. Other operands are read at their own width.
    const tested = /^(&&|\|\|)$/.test(operator) ? 1 : (this.sizeOf(operands[0]) ?? NaN);
    const sized = operands.map((operand, at): [Expression, number] => [
      operand,
      isBitwise || (operator === "?" && at > 0) ? width : tested,
    ]);
    // In a bitwise context only the low bits of a number count, so `a & 1` is as good as `a & 1'b1`.
    const fits = ([operand, own]: [Expression, number]) =>
      this.sizeOf(operand) === own ||
      (isBitwise && operand.kind === "literal" && /^0*[01]$/.test(operand.bits) && this.isRoot(expression));
    return sized.every(fits) ? sized : [];
  }

  private isRoot(expression: Expression): boolean {
    return this.text.words[this.bracketed(expression)[0] - 1] === "=";
  }

  /** Undefined where operands of different widths meet. */
  private sizeOf(expression: Expression): number | undefined {
    if (expression.kind === "literal") return expression.bits.length;
    if (expression.kind === "concatenation") {
      const once = expression.parts.reduce((sum, part) => sum + (this.sizeOf(part) ?? NaN), 0);
      return once * (expression.repeat ? (numberIn(expression.repeat) ?? NaN) : 1) || undefined;
    }
    if (expression.kind !== "operation") return this.widthOf(expression);
    const { operator, operands } = expression;
    if (operator !== "~" && operator !== "?" && !(operands.length > 1 && CHAINS.has(operator)))
      return ONE_BIT.test(operator) ? 1 : undefined;
    const sizes = operands.slice(operator === "?" ? 1 : 0).map((operand) => this.sizeOf(operand));
    return sizes.every((size) => size === sizes[0]) ? sizes[0] : undefined;
  }

  /** An operand with its brackets. */
  private bracketed(operand: Expression): Run {
    let [first, last] = this.text.balancedRunOf(operand);
    const { words } = this.text;
    while (words[first - 1] === "(" && words[last + 1] === ")") [first, last] = [first - 1, last + 1];
    return [first, last];
  }
}
