/** The syntax of the procedural code that netlists hold: assignments under `if`, and nothing else. */
import { LIMITS } from "../limits";
import type { Expression } from "../netlist";
import { ProblemError } from "../problem";
import type { Span } from "../source";
import { parseDelay } from "./delay";
import { parseExpression, parseOperand } from "./expressions";
import { Token } from "./scanner";
import { sameBits } from "./terminals";
import { Unreadable, type Tokens } from "./tokens";

export interface Event {
  edge?: "posedge" | "negedge";
  signal: Expression;
}

export type Branch = { value: Expression } | { condition: Expression; then: Branch; otherwise?: Branch };

/** One statement, all of whose branches assign the same bits. */
export interface Chain {
  target: Expression;
  branch: Branch;
  blocking: boolean;
}

export interface Always {
  /** Empty if the block wakes on everything that it reads. */
  events: Event[];
  chains: Chain[];
}

/** Procedural code that does not have a shape we know is behavioural, not wrong. */
function procedure<T>(tokens: Tokens, what: string, parse: () => T): T {
  const head: Span = { start: tokens.start, end: tokens.end };
  try {
    return parse();
  } catch (error) {
    if (error instanceof ProblemError || error instanceof Unreadable) tokens.unreadable(what, head);
    throw error;
  }
}

function block(tokens: Tokens, statement: () => void): void {
  if (!tokens.accept("begin")) return statement();
  while (!tokens.accept("end")) statement();
}

export function parseAlways(tokens: Tokens): Always {
  return procedure(tokens, "an always block", () => {
    const implicit = tokens.at("always_latch");
    tokens.advance();
    const events = implicit ? [] : parseEvents(tokens);
    const chains: Chain[] = [];
    block(tokens, () => {
      // After a blocking assignment, a later one would read the new value.
      if (chains.at(-1)?.blocking) tokens.unreadable();
      chains.push(parseChain(tokens, 0));
    });
    return { events, chains };
  });
}

function parseEvents(tokens: Tokens): Event[] {
  const events: Event[] = [];
  tokens.expect("@");
  if (tokens.accept("*")) return events;
  tokens.expect("(");
  if (!tokens.accept("*")) {
    do {
      const edge = (["posedge", "negedge"] as const).find((word) => tokens.accept(word));
      events.push({ edge, signal: parseOperand(tokens) });
    } while (tokens.accept(",") || tokens.accept("or"));
  }
  tokens.expect(")");
  return events;
}

function parseChain(tokens: Tokens, depth: number): Chain {
  if (depth > LIMITS.expressionDepth) tokens.unreadable();
  if (tokens.accept("begin")) {
    const chain = parseChain(tokens, depth + 1);
    tokens.expect("end");
    return chain;
  }
  if (!tokens.accept("if")) return parseAssignment(tokens, depth);
  tokens.expect("(");
  const condition = parseExpression(tokens, depth);
  tokens.expect(")");
  const first = parseChain(tokens, depth + 1);
  const second = tokens.accept("else") ? parseChain(tokens, depth + 1) : undefined;
  if (second && !sameBits(first.target, second.target)) tokens.unreadable();
  return {
    target: first.target,
    branch: { condition, then: first.branch, otherwise: second?.branch },
    blocking: first.blocking || second?.blocking === true,
  };
}

function parseAssignment(tokens: Tokens, depth: number): Chain {
  const target = parseOperand(tokens);
  const blocking = tokens.accept("=");
  if (!blocking) tokens.expect("<=");
  parseDelay(tokens);
  const value = parseExpression(tokens, depth);
  tokens.expect(";");
  return { target, branch: { value }, blocking };
}

/** `initial q = 0;`, which scan makes irrelevant. */
export function parseInitial(tokens: Tokens): void {
  procedure(tokens, "an initial block", () => {
    tokens.advance();
    block(tokens, () => {
      parseOperand(tokens);
      if (!tokens.accept("=")) tokens.expect("<=");
      if (tokens.kind !== Token.Number) tokens.unreadable();
      tokens.advance();
      tokens.expect(";");
    });
  });
}
