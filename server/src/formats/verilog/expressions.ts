/** Verilog expressions, by precedence climbing. */
import { LIMITS } from "../limits";
import type { Expression, Name, Operation, Range } from "../netlist";
import { quote } from "../wording";
import { parseLiteral, parseReal, parseString } from "./literal";
import { Token } from "./scanner";
import type { Tokens } from "./tokens";

const LOOSEST_FIRST = ["||", "&&", "|", "^ ~^ ^~", "&", "== != === !==", "< <= > >=", "<< >> <<< >>>"]
  .concat(["+ -", "* / %", "**"])
  .map((level) => level.split(" "));
const PRECEDENCE = new Map(LOOSEST_FIRST.flatMap((level, rank) => level.map((symbol) => [symbol, rank + 1])));
const PREFIXES = new Set("~ ! & | ^ ~& ~| ~^ ^~ + -".split(" "));
const ASSOCIATIVE = new Set("& | ^ && ||".split(" "));

export function parseExpression(tokens: Tokens, depth = 0): Expression {
  const { start } = tokens;
  const condition = binary(tokens, 1, depth);
  if (!tokens.accept("?")) return condition;
  const whenTrue = parseExpression(tokens, depth + 1);
  tokens.expect(":");
  return operation(tokens, "?", [condition, whenTrue, parseExpression(tokens, depth + 1)], start);
}

/** Of `min:typ:max`, as in the delays of a primitive's instance, the typical value. */
export function parseParameterValue(tokens: Tokens): Expression {
  tokens.inParameter = true;
  try {
    const first = parseExpression(tokens);
    if (!tokens.accept(":")) return first;
    const typical = parseExpression(tokens);
    tokens.expect(":");
    parseExpression(tokens);
    return typical;
  } finally {
    tokens.inParameter = false;
  }
}

export function parseRange(tokens: Tokens): Range | undefined {
  if (!tokens.accept("[")) return undefined;
  const left = parseExpression(tokens);
  tokens.expect(":");
  const right = parseExpression(tokens);
  tokens.expect("]");
  return { left, right };
}

function operation(tokens: Tokens, symbol: string, operands: Expression[], start: number): Operation {
  return {
    kind: "operation",
    operator: operator(symbol, operands),
    operands,
    start,
    end: tokens.previousEnd,
  };
}

function operator(symbol: string, operands: Expression[]): string {
  if (symbol !== "===" && symbol !== "!==") return symbol === "^~" ? "~^" : symbol;
  // Cell models write `RN === 1'b1`. On 0 and 1 that is `==`, which elsewhere is only more cautious.
  const asksForUnknown = operands.some((operand) => operand.kind === "literal" && /[xz]/.test(operand.bits));
  return asksForUnknown ? symbol : symbol.slice(0, 2);
}

function binary(tokens: Tokens, loosest: number, depth: number): Expression {
  const { start } = tokens;
  let left = parseOperand(tokens, depth);
  let chain: Operation | undefined;
  while (tokens.kind === Token.Symbol && (PRECEDENCE.get(tokens.text) ?? 0) >= loosest) {
    const symbol = tokens.text;
    tokens.advance();
    const right = binary(tokens, PRECEDENCE.get(symbol)! + 1, depth + 1);
    if (chain?.operator === symbol && ASSOCIATIVE.has(symbol)) {
      chain.operands.push(right);
      chain.end = tokens.previousEnd;
    } else {
      left = chain = operation(tokens, symbol, [left, right], start);
      depth++;
    }
  }
  return left;
}

/** An expression without a binary operator outside brackets; also what may stand left of `<=`. */
export function parseOperand(tokens: Tokens, depth = 0): Expression {
  if (depth > LIMITS.expressionDepth) {
    tokens.reject(tokens, `This expression nests more than ${LIMITS.expressionDepth} deep.`);
  }
  if (tokens.atName()) return reference(tokens, tokens.netName(), depth);
  const { kind, text, start } = tokens;
  if (kind === Token.Number) {
    const literal = parseLiteral(text, tokens) ?? (tokens.inParameter ? parseReal(text, tokens) : undefined);
    if (!literal) tokens.unreadable(`the number ${quote(text)}`);
    tokens.advance();
    return literal;
  }
  if (kind === Token.Symbol && PREFIXES.has(text)) {
    tokens.advance();
    return operation(tokens, text, [parseOperand(tokens, depth + 1)], start);
  }
  if (tokens.accept("(")) {
    const inner = parseExpression(tokens, depth + 1);
    tokens.expect(")");
    return inner;
  }
  if (tokens.at("{")) return concatenation(tokens, depth + 1);
  if (kind === Token.String) {
    const literal = tokens.inParameter ? parseString(text, tokens) : undefined;
    if (!literal) tokens.unreadable("a string");
    tokens.advance();
    return literal;
  }
  if (tokens.at("'")) tokens.unreadable("an assignment pattern");
  tokens.expected("a net or an expression");
}

function reference(tokens: Tokens, bus: Name, depth: number): Expression {
  if (tokens.kind !== Token.Symbol) return bus;
  if (tokens.text === "." && tokens.start === bus.end) tokens.unreadable("a hierarchical name", bus);
  if (tokens.text === "(") tokens.unreadable(`a call of ${quote(bus.name)}`, bus);
  if (tokens.text === "'") tokens.unreadable("a cast", bus);
  if (!tokens.accept("[")) return bus;
  const left = parseExpression(tokens, depth + 1);
  const step = tokens.accept("+:") ? 1 : tokens.accept("-:") ? -1 : undefined;
  const right = step || tokens.accept(":") ? parseExpression(tokens, depth + 1) : undefined;
  tokens.expect("]");
  if (tokens.at("[")) tokens.unreadable("an array", bus);
  return { kind: "select", bus, left, right, step, start: bus.start, end: tokens.previousEnd };
}

function concatenation(tokens: Tokens, depth: number): Expression {
  const { start } = tokens;
  tokens.advance();
  const parts = [parseExpression(tokens, depth)];
  const repeat = tokens.at("{") ? parts.pop() : undefined;
  if (repeat) parts.push(parseOperand(tokens, depth));
  else while (tokens.accept(",")) parts.push(parseExpression(tokens, depth));
  tokens.expect("}", "',' or '}'");
  return { kind: "concatenation", parts, repeat, start, end: tokens.previousEnd };
}
