/** Yosys 0.55 has no `import`, so each imported name is spelt out as `package::name`. */
import type { RtlText } from "./text";
import { isName } from "./verilog-units";

/** As many tokens as the unit has, so that positions stay. */
export function withImports({ tokens, imports = [] }: RtlText, units: readonly RtlText[]): readonly string[] {
  if (imports.length === 0 && !tokens.includes("import")) return tokens;
  const items = [...imports];
  let inImport = false;
  const kept = tokens.map((token, at) => {
    inImport ||= token === "import" && tokens[at + 1]?.includes("::");
    if (!inImport) return token;
    if (token.includes("::")) items.push(token);
    inImport = token !== ";";
    return "";
  });
  const own = declaredIn(kept);
  const spelt = new Map<string, string>();
  for (const [source, wanted] of items.map((item) => item.split("::"))) {
    const unit = units.find(({ kind, name }) => kind === "shared" && name === source);
    for (const name of unit ? declaredIn(unit.tokens, true) : [])
      if ((wanted === "*" || wanted === name) && !own.has(name)) spelt.set(name, `${source}::${name}`);
  }
  return kept.map((token, at) => (kept[at - 1] === "." ? token : (spelt.get(token) ?? token)));
}

const DECLARES =
  /^(parameter|localparam|typedef|function|input|output|inout|wire|reg|logic|bit|int|integer|genvar|enum)$/;

/** The last name before each `,`, `=` or `;` of a declaration. The fields of a struct are left out. */
export function declaredIn(tokens: readonly string[], skipsFunctions = false): Set<string> {
  const names = new Set<string>();
  const open: string[] = [];
  /** How many brackets were open where the declaration began. */
  let depth: number | undefined;
  let [last, kind, inValue, inFunction] = ["", "", false, false];
  for (const token of tokens) {
    if (token === "endfunction") inFunction = false;
    if (inFunction && depth === undefined) continue;
    const isOwn = open.length === depth || (open.length === depth! + 1 && open.at(-1) === "enum");
    if (DECLARES.test(token) && !open.includes("struct") && (depth === undefined || isOwn)) {
      [depth, inValue] = [open.length, false];
      inFunction ||= skipsFunctions && token === "function";
    }
    if (/^(enum|struct|union)$/.test(token)) kind = token === "enum" ? token : "struct";
    if (isOwn && /^[,=;()}]$/.test(token)) {
      if (last && !inValue) names.add(last);
      inValue = token === "=" || (inValue && token === "(");
      last = "";
      if (token === ";" || token === ")" || (token === "(" && !inValue)) depth = undefined;
    } else if (isOwn && isName(token)) last = token;
    if (/[([{]$/.test(token)) {
      open.push(token === "{" ? kind : "");
      if (token === "{") [kind, last] = ["", ""];
    } else if (/^[)\]}]$/.test(token)) open.pop();
  }
  return names;
}
