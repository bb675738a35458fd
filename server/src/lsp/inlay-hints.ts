/** Beside the names of nets: their SCOAP costs, or their fault-free values under one pattern. */
import type { InlayHint, Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { createPatterns, packPatterns, patternAt } from "../formats/patterns";
import type { SourceFile, Span } from "../formats/source";
import { counted, listed } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { Kernel } from "../simulation/kernel";
import { IMPOSSIBLE } from "../testability/scoap";
import { behindWires, loweredAt, mentionsIn, type Mention } from "./lookup";

/** Editors ask for a few screens, but a whole netlist may be on one line. */
const MAX_HINTS = 3000;
const MAX_INSTANCES = 4;
const MAX_NAMED = 8;
const WIDEST_BINARY = 8;

/** A name, perhaps with indexes, and not a gate or an expression. */
const NET_NAME = /^(\\\S+\s*|[^\s(){}=,~!&|^?'"]+)(\s*\[[^\]]*\])*$/;
/** What follows a net, and never the keyword, cell or port name that stands for one. */
const AFTER_NET = /^\s*[,;:=?)}&|^~!<>+*/-]/;
const NEARBY = 100;

type Hint = Pick<InlayHint, "label" | "tooltip">;
export type Hinter = (mention: Mention) => Hint | undefined;

export function inlayHints(
  results: Results,
  { base, text }: SourceFile,
  document: TextDocument,
  range: Range,
  hinter: Hinter,
): InlayHint[] {
  const span = { start: base + document.offsetAt(range.start), end: base + document.offsetAt(range.end) };
  // Only names are mentioned in RTL.
  const isNet = ({ start, end }: Span) =>
    loweredAt(results, start) !== undefined ||
    (NET_NAME.test(text.slice(start - base, end - base)) &&
      AFTER_NET.test(text.slice(end - base, end - base + NEARBY)));
  const hints: InlayHint[] = [];
  for (const mention of mentionsIn(results.circuit, span)) {
    const hint = isNet(mention) && hinter(mention);
    if (hint) hints.push({ ...hint, position: document.positionAt(mention.end - base), paddingLeft: true });
    if (hints.length === MAX_HINTS) break;
  }
  return hints;
}

/** Once for a net: where it is driven, or in RTL where it is declared. */
export function scoapHinter(results: Results): Hinter {
  const { circuit, scoap } = results;
  const { controllability, observability } = scoap;
  const isHome = ({ start, end }: Span, nodes: number[]) => {
    const module = loweredAt(results, start);
    return module
      ? module.outline.signals.some((signal) => signal.start === start)
      : nodes.some((node) => start <= circuit.nodeSpans[2 * node] && circuit.nodeSpans[2 * node] < end);
  };
  return (mention) => {
    const named = [...new Set(mention.instances.flat())];
    // SCOAP knows only levels, and would call a clock line unobservable.
    const nodes = named.filter((node) => {
      const source = behindWires(circuit, node);
      return !circuit.clocks.includes(source) && !circuit.standIns.get(source)?.isPulse;
    });
    if (nodes.length === 0 || !isHome(mention, named)) return undefined;
    const worst = (costOf: (node: number) => number) => {
      const cost = nodes.reduce((most, node) => Math.max(most, costOf(behindWires(circuit, node))), 0);
      return cost === IMPOSSIBLE ? "∞" : cost;
    };
    const zero = worst((node) => controllability[2 * node]);
    const one = worst((node) => controllability[2 * node + 1]);
    const seen = worst((node) => observability[node]);
    const many = nodes.length > 1 ? ` Each is the worst of ${counted(nodes.length, "net")}.` : "";
    return {
      label: `${many && "≤"}${zero}/${one}/${seen}`,
      tooltip: `SCOAP: CC0 ${zero} to set it to 0, CC1 ${one} to set it to 1, CO ${seen} to observe it.${many}`,
    };
  };
}

/** `title` says which pattern it is. */
export function valueHinter({ circuit }: Results, bits: string, title: string): Hinter {
  const kernel = new Kernel(circuit);
  kernel.simulate(packPatterns(bits.length, [bits]), true);
  const table = { ...createPatterns(circuit.type.length, 1), unknown: new Int32Array(circuit.type.length) };
  kernel.readValues(Int32Array.from(circuit.type.keys()), table, 0);
  const values = patternAt(table, 0);
  return ({ instances }) => {
    const words = instances.slice(0, MAX_INSTANCES).map((nodes) => word(nodes.map((node) => values[node])));
    const named = instances
      .flat()
      .map((node, at) => (at < MAX_NAMED ? `${circuit.names[node]} = ${values[node]}` : ""));
    return {
      label: `=${[...words, ...(instances.length > words.length ? ["…"] : [])].join("|")}`,
      tooltip: `Under ${title}: ${listed(named, MAX_NAMED)}.`,
    };
  };
}

/** A wide bus is in hexadecimal, where a digit with an unknown bit is unknown. */
function word(bits: string[]): string {
  if (bits.length <= WIDEST_BINARY) return bits.join("");
  const padded = bits.join("").padStart(4 * Math.ceil(bits.length / 4), "0");
  return `'h${padded.replace(/.{4}/g, (four) => (four.includes("x") ? "x" : parseInt(four, 2).toString(16)))}`;
}
