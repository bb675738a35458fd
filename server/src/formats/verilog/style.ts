/** Tells RTL that the netlist parser happens to read from a netlist that is written with `assign`. */
import type { Expression, Module } from "../netlist";
import { expressionsOf } from "./structural";

/** Synthesis leaves no parameters, no logic on whole buses, and no logic inside an `always` block. */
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
  return statements.some(
    (statement) =>
      expressionsOf(statement).some(parameters.length > 0 ? hasLogic : hasWideLogic) ||
      (statement.kind === "flop" && hasMoreThanEnables(statement.value)),
  );
}
