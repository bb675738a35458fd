/** From a place in the text to the nodes and faults that it stands for. */
import type { TextDocument } from "vscode-languageserver-textdocument";
import { PinSite, spanAt, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { isPinSite, pinFault, stemFault } from "../faults/fault-list";
import { patternAt } from "../formats/patterns";
import { Sources, type SourceFile, type Span } from "../formats/source";
import type { Results } from "../jobs/inspect";
import { NEVER } from "../simulation/fault-simulation";
import { pathOf } from "./documents";

export interface Target extends Span {
  /** One for each bit and each instance. */
  nodes: number[];
}

/** The innermost net, gate or subexpression at an offset. */
export function targetAt({ mentions }: Circuit, offset: number): Target | undefined {
  let best: (Span & { nodes: Set<number> }) | undefined;
  for (let at = 0; at < mentions.length; at += 3) {
    const start = mentions[at];
    const end = mentions[at + 1];
    if (offset < start || offset > end || mentions[at + 2] < 0) continue;
    if (!best || end - start < best.end - best.start) best = { start, end, nodes: new Set() };
    if (start === best.start && end === best.end) best.nodes.add(mentions[at + 2]);
  }
  return best && { ...best, nodes: [...best.nodes] };
}

export interface Mention extends Span {
  /** For each instance, the nodes of its bits from the left. */
  instances: number[][];
}

const mentionIndexes = new WeakMap<Circuit, { order: Int32Array; isWhole: Uint8Array }>();

function indexMentions({ mentions, wholeMentions }: Circuit) {
  const all = Array.from({ length: mentions.length / 3 }, (_, at) => 3 * at);
  all.sort((a, b) => mentions[a + 1] - mentions[b + 1] || mentions[a] - mentions[b]);
  const isWhole = new Uint8Array(mentions.length);
  for (let at = 0; at < wholeMentions.length; at += 2)
    isWhole.fill(1, wholeMentions[at], wholeMentions[at + 1]);
  return { order: Int32Array.from(all), isWhole };
}

/** The nets, gates and subexpressions that end in a span, in the order of their ends. */
export function* mentionsIn(circuit: Circuit, span: Span): Generator<Mention> {
  const { mentions } = circuit;
  if (!mentionIndexes.has(circuit)) mentionIndexes.set(circuit, indexMentions(circuit));
  const { order, isWhole } = mentionIndexes.get(circuit)!;
  let [at, high] = [0, order.length];
  while (at < high) {
    const middle = (at + high) >> 1;
    if (mentions[order[middle] + 1] < span.start) at = middle + 1;
    else high = middle;
  }
  while (at < order.length && mentions[order[at] + 1] <= span.end) {
    const [start, end] = mentions.subarray(order[at], order[at] + 2);
    // The bits of one instance are recorded together.
    const runs: number[][] = [];
    for (; at < order.length && mentions[order[at]] === start && mentions[order[at] + 1] === end; at++) {
      if (
        runs.length === 0 ||
        order[at] !== order[at - 1] + 3 ||
        isWhole[order[at]] !== isWhole[order[at - 1]]
      )
        runs.push([]);
      runs.at(-1)!.push(order[at]);
    }
    // A port's declaration is recorded once more when the port is connected.
    const whole = runs.filter(([first]) => isWhole[first]);
    const instances = (whole.length > 0 ? whole : runs.map((run) => run.reverse())).map((run) =>
      run.map((each) => mentions[each + 2]),
    );
    if (instances.every((nodes) => nodes.every((node) => node >= 0))) yield { start, end, instances };
  }
}

/** Among cells `assign a = b` is only a wire, and the stem of `a` is that of `b`. */
export function behindWires(circuit: Circuit, node: number): number {
  const { type, stemSite, pinSite, faninStart, fanin } = circuit;
  const isWire = (each: number) =>
    (type[each] as Gate) === Gate.Buf &&
    !stemSite[each] &&
    (pinSite[faninStart[each]] as PinSite) === PinSite.Never;
  let source = node;
  while (isWire(source)) source = fanin[faninStart[source]];
  return stemSite[source] ? source : node;
}

/**
 * The stuck-at-0 fault of each line that a mention of a node is about: its stem, and then its branch if the
 * mention is a pin, or else the branches that enter its gate.
 */
export function linesOf(circuit: Circuit, node: number, mention: Span): number[] {
  const { fanout, fanoutStart, faninStart, pinSpans, stemSite } = circuit;
  const loads = Array.from(fanout.subarray(fanoutStart[node], fanoutStart[node + 1]));
  const here = loads.filter((pin) => spanAt(pinSpans, pin).start === mention.start);
  const inputs = Array.from(
    { length: faninStart[node + 1] - faninStart[node] },
    (_, at) => faninStart[node] + at,
  );
  // A cell has a hover of its own for its inputs.
  const pins = (here.length > 0 || circuit.nodeCell[node] >= 0 ? here : inputs).filter((pin) =>
    isPinSite(circuit, pin),
  );
  const stem = behindWires(circuit, node);
  return [...(stemSite[stem] ? [stemFault(stem, 0)] : []), ...pins.map((pin) => pinFault(circuit, pin, 0))];
}

/** A pattern that detects a fault: one of the user's, with its number, or else one of ours. */
export function testFor(
  { faultList, graded, test, tests }: Results,
  fault: number,
): { bits: string; number?: number } | undefined {
  const faultClass = faultList.classOf[fault];
  if (test[faultClass] !== NEVER) return { bits: patternAt(tests, test[faultClass]) };
  const number = graded?.first[faultClass] ?? NEVER;
  return number === NEVER ? undefined : { bits: patternAt(graded!.patterns, number), number };
}

export function hasLinePerPattern({ patternsPath }: Results): boolean {
  return patternsPath !== undefined && !/\.(stil|spf|pat)(\.gz)?$/i.test(patternsPath);
}

const patternLines = new WeakMap<Results, number[]>();

/**
 * The line of one of the user's patterns, in a file that has a line for each. Its number would mislead there:
 * such files label theirs from 1, and we from 0.
 */
export function patternLine(results: Results, number: number): number | undefined {
  if (!hasLinePerPattern(results)) return undefined;
  if (!patternLines.has(results)) {
    const sources = new Sources(results.files);
    patternLines.set(
      results,
      (results.graded?.starts ?? []).map((start) => sources.locate({ start, end: start }).line),
    );
  }
  return patternLines.get(results)![number];
}

export function baseOf({ files }: Results, path: string): number | undefined {
  return files.find((file) => file.path === path)?.base;
}

/** A document among the files of an analysis, if that read the text which it has now. */
export function fileOf({ files }: Results, document: TextDocument): SourceFile | undefined {
  const file = files.find(({ path }) => path === pathOf(document.uri));
  return file?.text === document.getText() ? file : undefined;
}

/** The module of RTL that an offset is in. */
export function loweredAt({ rtl }: Results, offset: number) {
  return rtl?.lowered.find(({ start, end }) => start <= offset && offset <= end);
}
