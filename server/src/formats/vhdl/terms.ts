/** An expression's logical operators, and the terms that they join. */
import type { Span } from "../source";
import { outermost, spanOver, type Token } from "./tokens";

export type Formula =
  | (Span & { kind: "term"; tokens: Token[] })
  | (Span & { kind: "not" | "group"; operand: Formula })
  | (Span & { kind: "chain"; operators: Token[]; operands: Formula[] });

const LOGICAL = /^(n?and|n?or|xn?or)$/;
/** What a name with its indices, fields and attributes is made of, outside parentheses. */
const isPrimary = ({ kind, text }: Token) => kind === "name" || /^[().']$/.test(text);
const endsOperand = (token?: Token) => /^(name|literal)$/.test(token?.kind ?? "") || token?.text === ")";
const MAX_DEPTH = 50;

export function formulaOf(tokens: Token[], depth = 0): Formula {
  const span = spanOver(tokens);
  const term: Formula = { kind: "term", tokens, ...span };
  if (depth > MAX_DEPTH) return term;
  const inner = (from: number, to?: number) => formulaOf(tokens.slice(from, to), depth + 1);
  const cuts = outermost(tokens, (text) => LOGICAL.test(text)).filter(
    (at) => endsOperand(tokens[at - 1]) && at + 1 < tokens.length,
  );
  if (cuts.length > 0) {
    const operands = [-1, ...cuts].map((cut, at) => inner(cut + 1, cuts[at]));
    return { kind: "chain", operators: cuts.map((at) => tokens[at]), operands, ...span };
  }
  const outer = outermost(tokens, () => true).map((at) => tokens[at]);
  if (tokens[0].text === "not" && outer.length > 1 && outer.slice(1).every(isPrimary))
    return { kind: "not", operand: inner(1), ...span };
  const isGroup = outer.length === 2 && tokens.length > 2 && tokens[0].text === "(";
  const isAggregate = () =>
    outermost(tokens.slice(1, -1), (text) => text === "," || text === "=>").length > 0;
  return isGroup && !isAggregate() ? { kind: "group", operand: inner(1, -1), ...span } : term;
}

export function termsOf(formula: Formula): Token[][] {
  if (formula.kind === "term") return [formula.tokens];
  return formula.kind === "chain" ? formula.operands.flatMap(termsOf) : termsOf(formula.operand);
}

export const hasEdge = (tokens: readonly Token[]) =>
  tokens.some(
    ({ text }, at) =>
      /^(rising|falling)_edge$/.test(text) || (/^(event|stable)$/.test(text) && tokens[at - 1]?.text === "'"),
  );

/** The formula of an assignment's value, if it has one worth a look. */
export function logicOf(value: Token[]): Formula | undefined {
  const isWaveform = outermost(value, (text) => /^(after|transport|inertial|reject|guarded|,)$/.test(text));
  if (value.length === 0 || isWaveform.length > 0 || hasEdge(value)) return undefined;
  const formula = formulaOf(value);
  return termsOf(formula).length > 1 ? formula : undefined;
}
