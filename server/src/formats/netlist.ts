/** The syntax tree that BENCH and Verilog share. A BENCH file is one module. */
import type { Cell } from "./cells/cell";
import type { Problem, Remark } from "./problem";
import type { Span } from "./source";
import type { WrittenDelay } from "./verilog/delay";

export interface Name extends Span {
  kind: "name";
  /** Without the backslash of an escaped name. */
  name: string;
}

/** `bus[left]`, `bus[left:right]`, or with `step`, `bus[left +: right]` and `bus[left -: right]`. */
export interface Select extends Span {
  kind: "select";
  bus: Name;
  left: Expression;
  right?: Expression;
  step?: 1 | -1;
}

export interface Literal extends Span {
  kind: "literal";
  /** Of `0`, `1`, `x` and `z`, most significant first. */
  bits: string;
  signed: boolean;
}

export interface Concatenation extends Span {
  kind: "concatenation";
  parts: Expression[];
  repeat?: Expression;
}

/** One operand for a prefix operator, three for `?`. A chain such as `a & b & c` is one operation. */
export interface Operation extends Span {
  kind: "operation";
  operator: string;
  operands: Expression[];
}

export type Expression = Name | Select | Literal | Concatenation | Operation;

export interface Range {
  left: Expression;
  right: Expression;
}

export type Direction = "input" | "output" | "inout";

export interface Declaration {
  net: Name;
  direction?: Direction;
  range?: Range;
  signed?: boolean;
  isReg?: boolean;
}

export interface Port {
  /** What an instance calls it. An unnamed port expression has none. */
  name?: Name;
  net?: Expression;
}

export interface Parameter {
  name: Name;
  value: Expression;
  range?: Range;
  local: boolean;
}

export type Primitive = "and" | "nand" | "or" | "nor" | "xor" | "xnor" | "buf" | "not" | TriStatePrimitive;
export type TriStatePrimitive = "bufif0" | "bufif1" | "notif0" | "notif1";

/** The span of a statement is its head: the gate's type and instance name, or the keyword. */
export interface GateStatement extends Span {
  kind: "gate";
  type: Primitive;
  label?: Name;
  array?: Range;
  output: Expression;
  inputs: Expression[];
  delay?: WrittenDelay;
}

export interface Assignment extends Span {
  kind: "assign";
  output: Expression;
  value: Expression;
  delay?: WrittenDelay;
}

export interface Flop extends Span {
  kind: "flop";
  output: Expression;
  value: Expression;
  clock?: Expression;
  /** Then `clock` is the level-sensitive enable, active while true, and `value` the data. */
  latch?: boolean;
  /** Stores on the falling edge of `clock`. */
  falling?: boolean;
  /** In priority order: the first whose `when` is true forces its `value`, whatever the clock does. */
  asynchronous?: { when: Expression; value: Expression }[];
}

/** Bit `i` of the table is the output when the inputs, least significant first, spell `i`. */
export interface LookUpTable extends Span {
  kind: "lut";
  table: bigint;
  output: Expression;
  inputs: Expression[];
}

/** To a port or a parameter, by name or by position. */
export interface Connection {
  name?: Name;
  value?: Expression;
}

export interface Instance extends Span {
  kind: "instance";
  module: Name;
  label?: Name;
  array?: Range;
  parameters: Connection[];
  /** Names an undefined macro that stands where a delay or the parameters would. */
  undefinedMacro?: string;
  connections: Connection[];
}

export type Statement = GateStatement | Assignment | Flop | LookUpTable | Instance;

export interface Module extends Span {
  language: "bench" | "verilog";
  name: Name;
  ports: Port[];
  parameters: Parameter[];
  declarations: Declaration[];
  statements: Statement[];
  /** Every mention of a net or parameter in text order, those in half-typed statements included. */
  mentions: Name[];
  /** The first construct that we cannot read. The module is then a black box, and its lists are partial. */
  unreadable?: Remark;
  /** Made from RTL. Its statements are ours, and only `mentions` says where the user names a net. */
  isLowered?: boolean;
  /** A cell model: faults sit on its pins only. */
  isCell?: boolean;
  /** Its attributes say that the body is not the real one. */
  isBlackBox?: boolean;
  /** The function of a user-defined primitive. In its formulas, pin `inputs.length + 1` is an unknown value. */
  cell?: Cell;
}

export interface Netlist {
  modules: Module[];
  problems: Problem[];
}

export function emptyModule(language: Module["language"], name: Name, span: Span): Module {
  const lists = { ports: [], parameters: [], declarations: [], statements: [], mentions: [] };
  return { language, name, start: span.start, end: span.end, ...lists };
}

/** Once for each instance. */
export function modulesUsed({ statements }: Module): string[] {
  const names: string[] = [];
  for (const statement of statements) if (statement.kind === "instance") names.push(statement.module.name);
  return names;
}

/** The names in an expression, leaving out those inside indexes. */
export function namesIn(expression: Expression): Name[] {
  switch (expression.kind) {
    case "name":
      return [expression];
    case "select":
      return [expression.bus];
    case "literal":
      return [];
    case "concatenation":
      return expression.parts.flatMap(namesIn);
    case "operation":
      return expression.operands.flatMap(namesIn);
  }
}
