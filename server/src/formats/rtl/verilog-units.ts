/** Splits a Verilog file into the units that Yosys reads, so that one which it cannot read spoils no other. */
import type { SourceFile } from "../source";
import { isKeyword } from "../verilog/keywords";
import type { PreprocessorOptions } from "../verilog/preprocessor";
import { Mark, type RtlText } from "./text";
import { rtlTokens, type RtlToken } from "./verilog-tokens";

const MODULE = /^(macro)?module$/;
const CLOSING: Partial<Record<string, string>> = {
  module: "endmodule",
  macromodule: "endmodule",
  package: "endpackage",
  interface: "endinterface",
  function: "endfunction",
  task: "endtask",
  primitive: "endprimitive",
  class: "endclass",
  program: "endprogram",
  config: "endconfig",
  checker: "endchecker",
};
const SHARED = /^(package|interface|function|task|typedef|parameter|localparam)$/;

export const isName = (text = "") => text[0] === "\\" || (/^[A-Za-z_]/.test(text) && !isKeyword(text));
const plain = (text = "") => (text[0] === "\\" ? text.slice(1, -1) : text);

export function verilogUnits(file: SourceFile, options: PreprocessorOptions): RtlText[] {
  const tokens = rtlTokens(file, options);
  const units: RtlText[] = [];
  let imports: string[] = [];
  for (let first = 0; first < tokens.length;) {
    const end = endOfUnit(tokens, first);
    const { text } = tokens[first];
    const own = tokens.slice(first, end);
    if (text === "import")
      imports = imports.concat(own.map((each) => each.text).filter((each) => each.includes("::")));
    else if (MODULE.test(text) || SHARED.test(text)) units.push(unitOf(own, imports, file));
    first = end;
  }
  return units;
}

function endOfUnit(tokens: RtlToken[], first: number): number {
  const closing = CLOSING[tokens[first].text] ?? ";";
  let braces = 0;
  for (let at = first; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (at > first && (MODULE.test(text) || text === "package")) return at;
    if (closing === ";") braces += text.endsWith("{") ? 1 : text === "}" ? -1 : 0;
    if (text === closing && braces <= 0)
      return at + (closing !== ";" && tokens[at + 1]?.text === ":" ? 3 : 1);
  }
  return tokens.length;
}

function unitOf(tokens: RtlToken[], imports: string[], { path }: SourceFile): RtlText {
  const texts = tokens.map(({ text }) => text);
  const [{ start, depth }] = tokens;
  const places = new Int32Array(2 * tokens.length);
  const marks = new Uint8Array(tokens.length);
  tokens.forEach((token, at) => {
    places[2 * at] = token.start - start;
    places[2 * at + 1] = token.end - start;
    marks[at] = token.marks | (token.depth > depth ? Mark.Conditional : 0);
  });
  const inside = tokens.slice(1);
  return {
    kind: MODULE.test(texts[0]) ? "module" : "shared",
    name: /^((macro)?module|package|interface)$/.test(texts[0]) ? plain(texts.find(isName)) : "",
    start,
    end: tokens[tokens.length - 1].end,
    tokens: texts,
    places,
    marks,
    isSystemVerilog: /\.svh?(\.gz)?$/i.test(path) || !MODULE.test(texts[0]) || texts.some(isSystemVerilog),
    uses: usesIn([...texts, ...imports]),
    imports,
    hasPorts: texts.some((text) => /^(input|output|inout)$/.test(text)) || hasPortList(texts),
    unseen: inside.flatMap(({ unseen }) => unseen ?? []),
    loaded: inside.flatMap(({ loads }) => loads ?? []),
    missing: inside.find(({ missing }) => missing)?.missing,
  };
}

/** In a `.v` file, `logic` and `bit` may be names, so they count only where a type would stand. */
function isSystemVerilog(text: string, at: number, texts: string[]): boolean {
  if (/^(always_(comb|ff|latch)|typedef|\w+::.*|\+\+|\+=|'[01xz{(]|\.\*|\$bits)$/.test(text)) return true;
  if (/^(unique|priority)$/.test(text)) return /^(case[xz]?|if)$/.test(texts[at + 1]);
  if (text === "genvar") return texts[at - 1] === "(";
  const startsType =
    /^(logic|bit|int|enum|struct)$/.test(text) && /^[([;,]|put$|param|begin|end/.test(texts[at - 1]);
  return startsType && (isName(texts[at + 1]) || (text === "logic" && texts[at + 1] === "["));
}

/** Interface ports have no direction. */
function hasPortList(texts: string[]): boolean {
  const end = texts.indexOf(";");
  return texts[end - 1] === ")" && isName(texts[end - 2]) && !texts.slice(0, end).includes("#");
}

/** A name before `::`, `#` or `label (`. Taking in too much costs only a search. */
function usesIn(texts: string[]): string[] {
  const uses = texts.filter((text, at) => {
    const next = texts[at + 1];
    if (at < 2 || !isName(text)) return false;
    if (text.includes("::")) return true;
    return next === "#" ? !/^[@:]$/.test(texts[at - 1]) : isName(next) && /^[([]$/.test(texts[at + 2]);
  });
  return [...new Set(uses.map((use) => plain(use).replace(/::.*/, "")))];
}
