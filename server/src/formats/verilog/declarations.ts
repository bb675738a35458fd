/** A module's ports, parameters and nets. */
import type { Declaration, Direction, Expression, Module, Name, Port } from "../netlist";
import { quote } from "../wording";
import { parseDelay } from "./delay";
import { parseExpression, parseParameterValue, parseRange } from "./expressions";
import { DIRECTIONS, NET_TYPES, SYSTEM_VERILOG } from "./keywords";
import type { Tokens } from "./tokens";

/** From after the module's name to its first `;`. */
export function parseHeader(tokens: Tokens, module: Module): void {
  if (tokens.atOneOf(SYSTEM_VERILOG)) tokens.unreadable();
  if (tokens.accept("#")) {
    tokens.expect("(");
    if (!tokens.at(")")) parseParameters(tokens, module);
    tokens.expect(")", "',' or ')'");
  }
  if (tokens.accept("(")) {
    if (tokens.atOneOf(DIRECTIONS)) ansiPorts(tokens, module);
    else if (!tokens.at(")")) {
      do module.ports.push(plainPort(tokens));
      while (tokens.accept(","));
    }
    tokens.expect(")", "',' or ')'");
  }
  tokens.expect(";");
}

function plainPort(tokens: Tokens): Port {
  if (tokens.at(",") || tokens.at(")")) return {};
  if (!tokens.accept(".")) {
    const net = parseExpression(tokens);
    return { name: net.kind === "name" ? net : undefined, net };
  }
  const name = tokens.name("a port name");
  tokens.expect("(");
  const net = tokens.at(")") ? undefined : parseExpression(tokens);
  tokens.expect(")");
  return { name, net };
}

function ansiPorts(tokens: Tokens, module: Module): void {
  let type = netType(tokens);
  do {
    if (tokens.atOneOf(DIRECTIONS)) type = netType(tokens);
    const net = declaredName(tokens);
    if (tokens.at(".")) tokens.unreadable("an interface", net);
    module.declarations.push({ ...type, net });
    module.ports.push({ name: net, net });
    // A variable's first value does not matter once it is scanned.
    if (tokens.accept("=")) parseExpression(tokens);
  } while (tokens.accept(","));
}

export function parseParameters(tokens: Tokens, module: Module): void {
  let local = false;
  let range;
  do {
    if (tokens.at("parameter") || tokens.at("localparam")) {
      local = tokens.at("localparam");
      tokens.advance();
      if (tokens.at("signed") || tokens.at("type") || tokens.at("logic")) tokens.unreadable();
      if (!tokens.accept("integer")) tokens.accept("int");
      range = parseRange(tokens);
    }
    const name = tokens.netName();
    if (tokens.atName()) tokens.unreadable(`the type ${quote(name.name)}`, name);
    tokens.expect("=");
    module.parameters.push({ name, value: parseParameterValue(tokens), range, local });
  } while (tokens.accept(","));
}

export function atDeclaration(tokens: Tokens): boolean {
  return tokens.atOneOf(DIRECTIONS) || tokens.atOneOf(NET_TYPES) || tokens.at("logic");
}

export function parseDeclaration(tokens: Tokens, module: Module): void {
  const { text: keyword, start, end } = tokens;
  const { direction, range, signed } = netType(tokens);
  const delay = parseDelay(tokens);
  const isVariable = keyword === "reg" || keyword === "logic" || direction !== undefined;
  do {
    const net = declaredName(tokens);
    module.declarations.push({ net, direction, range, signed, ...(keyword === "reg" && { isReg: true }) });
    let value: Expression | undefined;
    if (tokens.accept("=")) value = parseExpression(tokens);
    // Signed, so that it fills a bus of any width.
    if (keyword.startsWith("supply")) value = { kind: "literal", bits: keyword[6], signed: true, start, end };
    if (value && !isVariable)
      module.statements.push({ kind: "assign", output: net, value, start, end, ...(delay && { delay }) });
  } while (tokens.accept(","));
  tokens.expect(";", "',' or ';'");
}

function netType(tokens: Tokens): Omit<Declaration, "net"> {
  const direction = tokens.atOneOf(DIRECTIONS) ? (tokens.text as Direction) : undefined;
  if (direction) tokens.advance();
  if (tokens.atOneOf(NET_TYPES)) tokens.advance();
  for (const word of ["logic", "vectored", "scalared", "unsigned"]) tokens.accept(word);
  const signed = tokens.accept("signed");
  const range = parseRange(tokens);
  if (tokens.at("[")) tokens.unreadable("an array");
  return { direction, range, signed };
}

function declaredName(tokens: Tokens): Name {
  const net = tokens.netName();
  if (tokens.at("[")) tokens.unreadable("an array", net);
  const isType = SYSTEM_VERILOG.has(net.name) || /_[te]$/.test(net.name);
  if (isType && tokens.atName()) tokens.unreadable(`the type ${quote(net.name)}`, net);
  return net;
}
