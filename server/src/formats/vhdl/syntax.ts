/** The structure of VHDL, down to statements. An expression stays a list of tokens. */
import type { SourceFile, Span } from "../source";
import type { Token } from "./tokens";

export interface Declaration {
  /** Its keyword, or `generic` or `port`. */
  kind: string;
  names: Token[];
  /** `in`, `out` and so on, for a port. */
  mode?: string;
  type: Token[];
  /** All that follows the type. For a subprogram, its whole text. */
  value: Token[];
}

export interface Assignment extends Span {
  kind: "assignment";
  target: Token[];
  value: Token[];
  isVariable: boolean;
}

export interface Arm {
  /** `if`, `elsif`, `else` or `when`. */
  keyword: Token;
  /** A condition, or the choices of a case. An `else` has none. */
  test: Token[];
  body: Statement[];
}

/** A conditional or selected assignment is one of these too, with `isAssignment`. */
export interface Decision extends Span {
  kind: "if" | "case";
  subject: Token[];
  arms: Arm[];
  isAssignment: boolean;
}

/** Each alternative of an `if` or `case` generate is a region of its own. */
export interface Region extends Span {
  kind: "process" | "loop" | "block" | "for-generate" | "if-generate";
  label?: Token;
  /** A sensitivity list, an iteration scheme, or the conditions that lead here. */
  head: Token[];
  declarations: Declaration[];
  body: Statement[];
}

export interface Other extends Span {
  kind: "instance" | "other";
  label?: Token;
  tokens: Token[];
}

export type Statement = Assignment | Decision | Region | Other;

export interface Unit extends Span {
  kind: "entity" | "architecture" | "package" | "body" | "context" | "configuration";
  /** For an architecture or a configuration, that of its entity. */
  name: Token;
  /** With its context clause. */
  tokens: Token[];
  declarations: Declaration[];
  body: Statement[];
  /** The `begin` that its statements follow. */
  begin?: Token;
}

export interface VhdlFile {
  source: SourceFile;
  tokens: Token[];
  skipped: Token[];
  units: Unit[];
}

export const childrenOf = (statement: Statement): Statement[] =>
  "arms" in statement
    ? statement.arms.flatMap(({ body }) => body)
    : "body" in statement
      ? statement.body
      : [];

/** Outermost first. */
export const allStatements = (body: readonly Statement[]): Statement[] =>
  body.flatMap((statement) => [statement, ...allStatements(childrenOf(statement))]);

/** The tokens of a statement that belong to none inside it. */
export function ownTokens(statement: Statement): Token[] {
  if ("arms" in statement) return [...statement.subject, ...statement.arms.flatMap(({ test }) => test)];
  if ("head" in statement) return statement.head;
  return "tokens" in statement ? statement.tokens : [...statement.target, ...statement.value];
}

/** Whether it declares a name that VHDL-2008 reserves. */
export const usesLaterKeyword = ({ tokens }: VhdlFile) =>
  tokens.some(
    ({ text }, at) =>
      /^(assume|context|cover|default|force|parameter|property|protected|release|restrict|sequence|strong)$/.test(
        text,
      ) && /^[:,]$/.test(tokens[at + 1]?.text ?? ""),
  );
