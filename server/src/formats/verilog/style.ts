/** Tells RTL that the netlist parser happens to read from a netlist that is written with `assign`. */
import type { Expression, Module } from "../netlist";
import { expressionsOf } from "./structural";

/** The names that Yosys and ABC make up. */
const GENERATED = /^(_\d+_|new_n\d+_?)$/;

/**
 * Synthesis leaves no parameters, no logic on whole buses, no chain of `?:`, no `&&` or `==`, and no logic inside an
 * `always` block. Yosys does write resets and enables there, and `==`, but its names give it away.
 */
export function isWrittenAsRtl({ parameters, declarations, statements }: Module): boolean {
  const buses = new Set(declarations.filter(({ range }) => range).map(({ net }) => net.name));
  const isWide = (operand: Expression) =>
    operand.kind === "name"
      ? buses.has(operand.name)
      : operand.kind === "concatenation" || (operand.kind === "select" && !!operand.right);
  const anyOperation = (test: (operands: Expression[], operator: string) => boolean) => {
    const holds = (expression?: Expression): boolean =>
      expression?.kind === "operation"
        ? test(expression.operands, expression.operator) || expression.operands.some(holds)
        : expression?.kind === "concatenation" && expression.parts.some(holds);
    return holds;
  };
  const hasLogic = anyOperation(() => true);
  const hasWideLogic = anyOperation((operands) => operands.some(isWide));
  const hasMoreThanEnables = anyOperation((_, operator) => !"?!~".includes(operator));
  const hasConditions = anyOperation(
    (operands, operator) =>
      /^(&&|\|\||[=!]=)$/.test(operator) ||
      (operator === "?" && operands.some((each) => each.kind === "operation" && each.operator === "?")),
  );
  const isByHand = !declarations.some(({ net }) => GENERATED.test(net.name));
  return statements.some(
    (statement) =>
      expressionsOf(statement).some(parameters.length > 0 ? hasLogic : hasWideLogic) ||
      (isByHand && expressionsOf(statement).some(hasConditions)) ||
      (statement.kind === "flop" &&
        (hasMoreThanEnables(statement.value) ||
          (isByHand && (hasLogic(statement.value) || isWide(statement.output))))),
  );
}
