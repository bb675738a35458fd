/** Yosys's dump of each module's syntax tree as it was parsed, before any parameter has a value. */
import { parsePosition } from "./position";
import type { TokenRange } from "./text";

export interface Syntax {
  /** Without `AST_`, such as `CASE` or `LOGIC_AND`. */
  type: string;
  name: string;
  at?: TokenRange;
  /** The rest of the line: `input`, `reg` and the like. */
  flags: string;
  attributes: string[];
  children: Syntax[];
}

const NODE = /^( *)AST_(\w+) <([^>]*)>(?: str='(.*?)'(?= |$))?(.*)$/;
const ATTRIBUTE = /^( *)ATTR \\(.*):$/;

/** The modules, by name. */
export function parseSyntaxTrees(dump: string): Map<string, Syntax> {
  const modules = new Map<string, Syntax>();
  /** The open node at each indentation. An attribute's value has none as its parent. */
  const open: (Syntax | undefined)[] = [];
  for (const line of dump.split("\n")) {
    const match = NODE.exec(line);
    if (!match) {
      const attribute = ATTRIBUTE.exec(line);
      if (!attribute) continue;
      open[attribute[1].length - 2]?.attributes.push(attribute[2]);
      open[attribute[1].length] = undefined;
      continue;
    }
    const [, { length: indent }, type, position, name = "", flags] = match;
    const node: Syntax = {
      type,
      name: name.replace(/^(\$abstract)?\\/, ""),
      at: parsePosition(position),
      flags,
      attributes: [],
      children: [],
    };
    open[indent] = node;
    if (type === "MODULE") modules.set(node.name, node);
    else open[indent - 2]?.children.push(node);
  }
  for (const module of modules.values()) place(module);
  return modules;
}

/** Yosys gives a name the place of its first token alone, and many nodes none. */
function place(node: Syntax): void {
  for (const child of node.children) place(child);
  if (node.at && !/^(IDENTIFIER|FCALL)$/.test(node.type)) return;
  for (const { at } of node.children) {
    if (!at) continue;
    node.at = {
      first: Math.min(node.at?.first ?? at.first, at.first),
      last: Math.max(node.at?.last ?? 0, at.last),
    };
  }
}

/** Visits a node and then those beneath it, unless `visit` returns false. */
export function walk(node: Syntax, visit: (node: Syntax) => boolean | void): void {
  if (visit(node) !== false) for (const child of node.children) walk(child, visit);
}
