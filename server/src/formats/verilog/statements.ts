/** The statements of a structural module: gates, assignments, instances and storage. */
import type { Connection, Expression, GateStatement, Module, Primitive } from "../netlist";
import type { Remark } from "../problem";
import { quote } from "../wording";
import { atDeclaration, parseDeclaration, parseParameters } from "./declarations";
import type { Deferred } from "./deferred";
import { parseDelay } from "./delay";
import { parseExpression, parseOperand, parseParameterValue, parseRange } from "./expressions";
import { ALWAYS, PRIMITIVES, STRENGTHS, SYSTEM_VERILOG } from "./keywords";
import { parseAlways, parseInitial } from "./procedures";
import { parseSpecify } from "./specify";
import { storageOf } from "./storage";
import type { Tokens } from "./tokens";

export function parseStatement(tokens: Tokens, module: Module, deferred: Deferred): void {
  if (tokens.atOneOf(PRIMITIVES)) gates(tokens, module);
  else if (atDeclaration(tokens)) parseDeclaration(tokens, module);
  else if (tokens.at("assign")) assignments(tokens, module);
  else if (tokens.atOneOf(ALWAYS)) always(tokens, module, deferred);
  else if (tokens.at("initial")) parseInitial(tokens);
  else if (tokens.at("parameter") || tokens.at("localparam")) {
    parseParameters(tokens, module);
    tokens.expect(";", "',' or ';'");
  } else if (tokens.at("specify")) parseSpecify(tokens, deferred.copies);
  else if (tokens.at("defparam")) defparams(tokens, deferred);
  else if (tokens.at("tran")) switches(tokens, deferred);
  else if (tokens.atOneOf(SYSTEM_VERILOG) || tokens.at("begin")) tokens.unreadable();
  else if (tokens.atName()) instances(tokens, module);
  else if (!tokens.accept(";")) tokens.expected("a declaration, a gate, an assign or an instance");
}

function gates(tokens: Tokens, module: Module): void {
  const type = tokens.text as Primitive;
  let { start } = tokens;
  const { missing } = tokens;
  tokens.advance();
  forgiveDelay(tokens, missing);
  // The bracket opens either a drive strength or the terminals of a gate without a name.
  let opened = tokens.accept("(");
  if (opened && tokens.atOneOf(STRENGTHS)) {
    skipStrengths(tokens);
    opened = false;
  }
  const delay = opened ? undefined : parseDelay(tokens);
  for (; ; opened = false, start = tokens.start) {
    const label = !opened && tokens.atName() ? tokens.name("an instance name") : undefined;
    const array = label && parseRange(tokens);
    const end = label?.end ?? start + type.length;
    if (!opened) tokens.expect("(");
    const terminals: Expression[] = [];
    do terminals.push(parseExpression(tokens));
    while (tokens.accept(","));
    tokens.expect(")", "',' or ')'");
    if (terminals.length < 2) tokens.reject({ start, end }, `'${type}' needs an output and an input.`);
    if (type.includes("if") && terminals.length !== 3) {
      tokens.reject({ start, end }, `'${type}' takes an output, an input and an enable.`);
    }
    const inputs = terminals.splice(type === "buf" || type === "not" ? -1 : 1);
    for (const output of terminals) {
      const gate: GateStatement = { kind: "gate", type, start, end, label, array, output, inputs };
      if (delay) gate.delay = delay;
      module.statements.push(gate);
    }
    if (!tokens.accept(",")) return tokens.expect(";");
  }
}

/** A weak or open-drain gate leaves its net to other drivers, which a plain gate would hide. */
function skipStrengths(tokens: Tokens): void {
  do {
    if (!tokens.atOneOf(STRENGTHS)) tokens.expected("a drive strength");
    if (!/^(strong|supply)/.test(tokens.text)) tokens.unreadable(`the drive strength ${quote(tokens.text)}`);
    tokens.advance();
  } while (tokens.accept(","));
  tokens.expect(")", "',' or ')'");
}

/**
 * Libraries leave their delays to a macro that the user is to define, between a type and the instance's name.
 * Returns what was missing there. `before` is what was missing before the type.
 */
function forgiveDelay(tokens: Tokens, before?: Remark): string | undefined {
  const { missing } = tokens;
  if (before || !missing || !tokens.atName()) return undefined;
  tokens.missing = undefined;
  return missing.message;
}

function assignments(tokens: Tokens, module: Module): void {
  const { start, end } = tokens;
  tokens.advance();
  if (tokens.at("(")) tokens.unreadable("a drive strength");
  const delay = parseDelay(tokens);
  do {
    const output = parseOperand(tokens);
    tokens.expect("=");
    const value = parseExpression(tokens);
    module.statements.push({ kind: "assign", start, end, output, value, ...(delay && { delay }) });
  } while (tokens.accept(","));
  tokens.expect(";");
}

function instances(tokens: Tokens, module: Module): void {
  const { missing } = tokens;
  const type = tokens.name("a module name");
  const undefinedMacro = forgiveDelay(tokens, missing);
  let parameters: Connection[] = [];
  if (tokens.at(":")) tokens.unreadable("a labelled statement", type);
  if (tokens.accept("#")) {
    if (tokens.at("(")) parameters = connections(tokens, parseParameterValue);
    else tokens.advance();
  }
  let { start } = type;
  for (; ; start = tokens.start) {
    const label = tokens.at("(") ? undefined : tokens.name("an instance name");
    const array = parseRange(tokens);
    const end = label?.end ?? type.end;
    const list = connections(tokens, parseExpression);
    module.statements.push({
      kind: "instance",
      start,
      end,
      module: type,
      label,
      array,
      parameters,
      connections: list,
      ...(undefinedMacro && { undefinedMacro }),
    });
    if (!tokens.accept(",")) return tokens.expect(";");
  }
}

function connections(tokens: Tokens, parseValue: (tokens: Tokens) => Expression): Connection[] {
  const list: Connection[] = [];
  tokens.expect("(");
  if (tokens.accept(")")) return list;
  do {
    if (tokens.accept(".")) {
      if (tokens.at("*")) tokens.unreadable("'.*'");
      const name = tokens.name("a port name");
      if (tokens.at(",") || tokens.at(")")) tokens.unreadable("an implicit port connection", name);
      tokens.expect("(");
      list.push({ name, value: tokens.at(")") ? undefined : parseValue(tokens) });
      tokens.expect(")");
    } else list.push({ value: tokens.at(",") || tokens.at(")") ? undefined : parseValue(tokens) });
  } while (tokens.accept(","));
  tokens.expect(")", "',' or ')'");
  return list;
}

function always(tokens: Tokens, module: Module, { merged }: Deferred): void {
  const head = { start: tokens.start, end: tokens.end };
  const flops = storageOf(parseAlways(tokens), head, merged) ?? tokens.unreadable("an always block", head);
  for (const flop of flops) module.statements.push(flop);
}

function defparams(tokens: Tokens, deferred: Deferred): void {
  tokens.advance();
  do {
    const instance = tokens.name("an instance name");
    const name = tokens.accept(".") ? tokens.name("a parameter name") : undefined;
    if (!name || tokens.at(".") || tokens.at("[")) tokens.unreadable("this 'defparam'", instance);
    tokens.expect("=");
    deferred.defparams.push({ instance, name, value: parseParameterValue(tokens) });
  } while (tokens.accept(","));
  tokens.expect(";", "',' or ';'");
}

function switches(tokens: Tokens, deferred: Deferred): void {
  const { start, end } = tokens;
  tokens.advance();
  do {
    if (tokens.atName()) tokens.advance();
    if (tokens.at("[")) tokens.unreadable("an array of switches");
    tokens.expect("(");
    const first = parseOperand(tokens);
    tokens.expect(",");
    deferred.switches.push({ start, end, terminals: [first, parseOperand(tokens)] });
    tokens.expect(")");
  } while (tokens.accept(","));
  tokens.expect(";");
}
