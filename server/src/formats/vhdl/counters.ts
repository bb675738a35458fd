/** The lint looks for bits that are always 0 in what is written as a counter, and GHDL's netlist hides that form. */
import type { Dependence } from "./dependence";
import type { Scope } from "./scope";
import { childrenOf, type Statement } from "./syntax";
import { hasEdge } from "./terms";
import { identifier } from "./text-builder";

/** `registers` are the names of the vectors in the circuit that are flops. */
export function countersOf(scope: Scope, dependence: Dependence, registers: ReadonlySet<string>): string[] {
  const counters = new Set<string>();
  const adjustable = new Set<string>();

  /** `isSwitched` is under a condition that GHDL folded away, and `isTested` under one that it did not. */
  function visit(statement: Statement, isSwitched: boolean, isTested: boolean): void {
    if (statement.kind === "assignment") {
      const { target, value } = statement;
      const name = identifier(scope.spelling(target[0].text));
      const isRead = value.some(({ text }) => text === target[0].text);
      if (isRead && value.some(({ text }) => text === "+" || text === "-")) counters.add(name);
      // To clear it when no test says so is not what bounds a counter.
      const isCleared = !isTested && value.every(({ kind, text }) => kind !== "name" && !/[1-9]/.test(text));
      const isNamed = scope.isConfigurable(value) || scope.hasConstant(value);
      if (target.length > 1 || isNamed || (isSwitched && !isCleared)) adjustable.add(name);
    } else if ("arms" in statement) {
      let isFolded = statement.kind === "case" && dependence.isStatic(statement.subject);
      for (const { test, body } of statement.arms) {
        const isStatic = statement.kind === "if" && test.length > 0 && dependence.isStatic(test);
        isFolded ||= statement.kind === "if" && dependence.isFolded(test);
        for (const child of body)
          visit(child, isSwitched || isFolded, isTested || !(isStatic || hasEdge(test)));
      }
    } else {
      const isPlain = /^(process|block)$/.test(statement.kind);
      for (const child of childrenOf(statement)) visit(child, isSwitched || !isPlain, isTested || !isPlain);
    }
  }

  for (const statement of scope.architecture.body) visit(statement, false, false);
  return [...counters]
    .filter((name) => registers.has(name) && !adjustable.has(name))
    .map((name) => name.replace(/^\\/, ""));
}
