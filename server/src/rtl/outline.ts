/** A Verilog module as it is written: every branch of a `generate` counts, and names in all its scopes are one. */
import type { Name } from "../formats/netlist";
import { walk, type Syntax } from "../formats/rtl/syntax-tree";
import { spanOf, type Flow, type Outline, type RtlText } from "../formats/rtl/text";

export const ASSIGNMENT = /^ASSIGN(_EQ|_LE)?$/;
export const isDeclaration = ({ type }: Syntax) => type === "WIRE" || type === "MEMORY";

/** The name that a wire is declared by, without the blocks around it or its index in an array. */
export const writtenName = (name: string) => name.replace(/#.*|(\[\d+\])+$/g, "").replace(/.*\./, "");

/** Each part of `block.name` or `record.field` may be a signal. */
export const partsOf = (name: string) => name.replace(/\[.*?\]/g, "").split(".");

/** The names that the left side of an assignment sets. */
export const targetsOf = (node: Syntax): Syntax[] =>
  node.type === "IDENTIFIER" ? [node] : node.type === "CONCAT" ? node.children.flatMap(targetsOf) : [];

export function namesRead(node: Syntax, except: Syntax[] = []): string[] {
  const names: string[] = [];
  walk(node, (each) => {
    if (/^(IDENTIFIER|FCALL|PREFIX)$/.test(each.type) && !except.includes(each))
      names.push(...partsOf(each.name));
  });
  return names;
}

export function outlineOf(text: RtlText, module: Syntax): Outline {
  const outline: Outline = { signals: [], mentions: [], flows: [], statements: [] };
  const nameAt = (name: string, token: number): Name => ({
    kind: "name",
    name,
    ...spanOf(text, { first: token, last: token }),
  });

  /** Returns what the statement writes. */
  function visit(node: Syntax): Name[] {
    const { type, at, children } = node;
    if (at && /^(ALWAYS|ASSIGN|ASSIGN_EQ|ASSIGN_LE|CASE|CELL)$/.test(type))
      outline.statements.push({
        ...spanOf(text, { first: startOf(text, node), last: at.last }),
        isProcess: type === "ALWAYS",
      });
    if (ASSIGNMENT.test(type)) {
      const targets = targetsOf(children[0]);
      const writes = targets.flatMap(({ name, at: own }) =>
        partsOf(name).map((part) => nameAt(part, (own ?? at)?.first ?? 1)),
      );
      // In `{carry, sum} = a + b`, a part that is not read still has a use.
      const together = targets.length > 1 ? targets.flatMap(({ name }) => partsOf(name)) : [];
      return flow(
        [...namesRead(node, targets), ...together],
        writes,
        type === "ASSIGN" && children[1].type === "IDENTIFIER" && namesRead(children[1]).length === 1,
      );
    }
    if (isDeclaration(node)) {
      const isObserved = / output\b/.test(node.flags) || node.attributes.includes("keep");
      if (at)
        outline.signals.push({
          ...nameAt(node.name, at.first),
          isObserved,
          isInput: / input\b/.test(node.flags),
        });
      return [];
    }
    if (type === "FUNCTION") {
      const own = new Set(children.filter(isDeclaration).map(({ name }) => name));
      const reads = namesRead(node).filter((name) => !own.has(name));
      let setsOthers = false;
      walk(
        node,
        (each) =>
          void (setsOthers ||=
            ASSIGNMENT.test(each.type) && targetsOf(each.children[0]).some(({ name }) => !own.has(name))),
      );
      return flow(reads, setsOthers ? [] : [nameAt(node.name, at?.first ?? 1)]);
    }
    if (!/^(MODULE|ALWAYS|INITIAL|BLOCK|CASE|COND[XZ]?|FOR|REPEAT|WHILE|GEN(BLOCK|IF|CASE|FOR))$/.test(type))
      return flow(namesRead(node), []);
    const isStatement = ({ type: inner }: Syntax) =>
      ASSIGNMENT.test(inner) || /^((GEN)?BLOCK|COND[XZ]?)$/.test(inner);
    const isList = /^(MODULE|(GEN)?BLOCK)$/.test(type);
    const writes = children.filter((child) => isList || isStatement(child)).flatMap(visit);
    const deciding = isList ? [] : children.filter((child) => !isStatement(child));
    // A branch may hold a task or an assertion, which nothing here follows.
    const isFollowed = deciding.length > 0 && !has(node, /^(TCALL|ASSERT|ASSUME|COVER)$/);
    flow(
      deciding.flatMap((child) => namesRead(child)),
      isFollowed ? writes : [],
    );
    return writes;
  }

  function flow(reads: string[], writes: Name[], isAlias = false): Name[] {
    if (reads.length > 0 || writes.length > 0) outline.flows.push({ reads, writes, isAlias } satisfies Flow);
    return writes;
  }

  visit(module);
  const declared = new Set(outline.signals.map(({ name }) => name));
  if (text.tokens.includes(".*")) flow([...declared], []);
  text.tokens.forEach((token, at) => {
    const name = token[0] === "\\" ? token.slice(1, -1) : token;
    const isPort = text.tokens[at - 1] === "." && text.tokens[at + 1] === "(";
    if (declared.has(name) && !isPort) outline.mentions.push(nameAt(name, at));
  });
  return outline;
}

export function has(node: Syntax, types: RegExp): boolean {
  return types.test(node.type) || node.children.some((child) => has(child, types));
}

/** Yosys places `always_comb` at its body, and an assignment after its keyword. */
function startOf({ tokens }: RtlText, { type, at }: Syntax): number {
  const keyword = type === "ALWAYS" ? /^always/ : type === "ASSIGN" ? /^assign$/ : undefined;
  for (let token = at!.first; keyword && token >= 0 && tokens[token] !== ";"; token--)
    if (keyword.test(tokens[token])) return token;
  return at!.first;
}
