import type { Span } from "./source";

/** The rules that reading and elaboration can break. `findings/rules.ts` describes each. */
export type ProblemRule =
  | "syntax-error"
  | "invalid-netlist"
  | "multiple-drivers"
  | "undriven-net"
  | "combinational-loop"
  | "unknown-module"
  | "broken-scan-chain"
  | "unscanned-flop"
  | "uncontrollable-clock"
  | "uncontrollable-reset"
  | "unknown-name"
  | "behavioural-code"
  | "rtl-stopped"
  | "invalid-pattern"
  | "invalid-fail-log";

export interface Remark extends Span {
  message: string;
}

/** Something to say about a span of text. */
export interface Problem<Rule extends string = ProblemRule> extends Remark {
  rule: Rule;
  related?: Remark[];
}

export function problem<Rule extends string>(
  rule: Rule,
  span: Span,
  message: string,
  related?: Remark[],
): Problem<Rule> {
  return { rule, start: span.start, end: span.end, message, related };
}

export function remark(span: Span, message: string): Remark {
  return { start: span.start, end: span.end, message };
}

/** Abandons one statement. The reader records the problem and goes on with the next. */
export class ProblemError extends Error {
  readonly problem: Problem;

  constructor(rule: ProblemRule, span: Span, message: string) {
    super(message);
    this.problem = problem(rule, span, message);
  }
}

/** A reader gives up after this many problems: the text is then not of its kind at all. */
export const MAX_PROBLEMS = 1000;
