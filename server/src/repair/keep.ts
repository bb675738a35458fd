/** The attributes that tell synthesis to leave logic alone, which `fix` obeys as it does a waiver. */
import type { Module, Statement } from "../formats/netlist";
import type { Span } from "../formats/source";
import { DIRECTIONS } from "../formats/verilog/keywords";
import { expressionsOf } from "../formats/verilog/structural";
import { netOf, referencesIn } from "../formats/verilog/terminals";
import type { TokenText } from "./token-text";

const KEEP = /\b(syn_)?(keep|dont_touch|preserve)\b/i;
const OFF = /^("?(false|no|0)"?|\d*'[bdh]0+)$/i;
const SETTING = /(\w+)\s*(?:=\s*("(?:\\.|[^"\\])*"|[^,*\s]*))?/g;

export const mayKeep = (text: string) => text.includes("(*") && KEEP.test(text);

/** The terminals of the statements that have such an attribute, or that drive a net or lie in a module that has. */
export function keptTerminals(module: Module, text: TokenText): Span[] {
  const marked = markedSpans(module, text);
  const isMarked = ({ start }: Span) => marked.some((span) => span.start <= start && start < span.end);
  const nets = new Set(module.declarations.flatMap(({ net }) => (isMarked(net) ? net.name : [])));
  const terminalsOf = (statement: Statement) =>
    "output" in statement
      ? [statement.output]
      : [statement.label, ...expressionsOf(statement)].flatMap((each) => each ?? []);
  return module.statements.flatMap((statement) =>
    terminalsOf(statement).filter(
      (terminal) => isMarked(terminal) || referencesIn(terminal).some((each) => nets.has(netOf(each))),
    ),
  );
}

function markedSpans(module: Module, text: TokenText): Span[] {
  const { words } = text;
  const says = (attribute: Span) =>
    [...text.slice(attribute).matchAll(SETTING)].some(
      ([, name, value = "1"]) => KEEP.test(name) && !OFF.test(value),
    );
  const [first, last] = text.runOf(module);
  if (text.attributesBefore(first).some(says)) return [module];
  const spans: Span[] = [];
  for (let token = first + 1; token < last; token++) {
    if (!text.attributesBefore(token).some(says)) continue;
    let end = token + 1;
    while (end < last && words[end] !== ";" && !DIRECTIONS.has(words[end])) end++;
    spans.push(text.spanOf(token, end));
  }
  return spans;
}
