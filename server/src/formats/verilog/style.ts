/** Tells RTL that the netlist parser happens to read from a netlist that is written with `assign`. */
import type { Expression, Module, Operation } from "../netlist";
import { expressionsOf } from "./structural";

/** The names that Yosys and ABC make up. */
const GENERATED = /^(_\d+_|new_n\d+_?)$/;

function operationsIn(expression?: Expression): Operation[] {
  if (expression?.kind === "concatenation") return expression.parts.flatMap(operationsIn);
  return expression?.kind === "operation" ? [expression, ...expression.operands.flatMap(operationsIn)] : [];
}

/**
 * A netlist has no logic with parameters or on whole buses, no chain of `?:`, no `&&` or `==`, and only plain flops.
 * Yosys can write some of these, but its names give it away.
 */
export function isWrittenAsRtl({ parameters, declarations, statements }: Module): boolean {
  if (declarations.some(({ net }) => GENERATED.test(net.name))) return false;
  const buses = new Set(declarations.filter(({ range }) => range).map(({ net }) => net.name));
  const isWide = (operand: Expression) =>
    operand.kind === "name"
      ? buses.has(operand.name)
      : operand.kind === "concatenation" || (operand.kind === "select" && !!operand.right);
  const isChoice = (operand: Expression) => operand.kind === "operation" && operand.operator === "?";
  const isBeyondGates = ({ operator, operands }: Operation) =>
    parameters.length > 0 ||
    /^(&&|\|\||[=!]=)$/.test(operator) ||
    operands.some(isWide) ||
    (operator === "?" && operands.some(isChoice));
  return statements.some(
    (statement) =>
      expressionsOf(statement).flatMap(operationsIn).some(isBeyondGates) ||
      (statement.kind === "flop" && (statement.value.kind === "operation" || isWide(statement.output))),
  );
}
