/** An entity and its architecture as they are written: every alternative of a `generate` counts. */
import type { Name } from "../netlist";
import type { Outline } from "../../formats/rtl/text";
import type { Scope } from "./scope";
import { childrenOf, ownTokens, type Declaration, type Statement } from "./syntax";
import { namesIn, type Token } from "./tokens";

export function outlineOf(scope: Scope): Outline {
  const outline: Outline = { signals: [], mentions: [], flows: [], statements: [] };
  const nameOf = ({ text, start, end }: Token): Name => ({
    kind: "name",
    name: scope.spelling(text),
    start,
    end,
  });

  function flow(reads: Token[], writes: Token[]): void {
    if (reads.length + writes.length > 0)
      outline.flows.push({
        reads: reads.map(({ text }) => scope.spelling(text)),
        writes: writes.map(nameOf),
      });
  }

  function declare({ kind, names, mode, type, value }: Declaration): void {
    if (/^(port|signal|variable)$/.test(kind)) {
      const isPort = kind === "port";
      const isInput = isPort && /^in(out)?$/.test(mode!);
      if (value.length > 0) flow([], names);
      for (const name of names)
        outline.signals.push({ ...nameOf(name), isObserved: isPort && mode !== "in", isInput });
    }
    if (kind === "alias") {
      flow(namesIn(value), names);
      flow(names, namesIn(value));
    } else if (kind !== "component") flow(namesIn([...type, ...value]), []);
  }

  /** Returns what the statement writes, or nothing if its effects cannot be followed. */
  function visit(statement: Statement): Token[] | undefined {
    if (statement.kind === "assignment") {
      const { target, value } = statement;
      const writes = scope.targetsOf(target);
      flow([...namesIn(target).filter((name) => name !== target[0]), ...namesIn(value)], writes);
      return writes;
    }
    const reads = statement.kind === "process" ? [] : namesIn(ownTokens(statement));
    if ("tokens" in statement) {
      flow(statement.kind === "instance" ? withoutFormals(statement.tokens) : reads, []);
      return statement.tokens[0]?.text === "null" ? [] : undefined;
    }
    const inner = childrenOf(statement).map(visit);
    const writes = inner.includes(undefined) ? undefined : (inner as Token[][]).flat();
    if (reads.length > 0) flow(reads, writes ?? []);
    return writes;
  }

  const { entity, architecture } = scope;
  scope.declarations.forEach(declare);
  [...entity.body, ...architecture.body].forEach(visit);
  const parts = new Set(
    scope.statements.flatMap((each) => ("arms" in each && each.isAssignment ? childrenOf(each) : [])),
  );
  for (const statement of scope.statements) {
    const { kind, start, end } = statement;
    if (/^(process|assignment|if|case|instance)$/.test(kind) && !parts.has(statement))
      outline.statements.push({ start, end, isProcess: kind === "process" });
  }
  const used = scope.statements.flatMap((statement) =>
    statement.kind === "instance" ? withoutFormals(statement.tokens) : namesIn(ownTokens(statement)),
  );
  const mentions = new Set([...scope.declarations.flatMap(({ names }) => names), ...used]);
  outline.mentions = [...mentions]
    .filter(({ text }) => scope.isObject(text))
    .sort((a, b) => a.start - b.start)
    .map(nameOf);
  return outline;
}

function withoutFormals(tokens: Token[]): Token[] {
  const formals = new Set(tokens.filter((_, at) => tokens[at + 1]?.text === "=>"));
  return namesIn(tokens).filter((name) => !formals.has(name));
}
