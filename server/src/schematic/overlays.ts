/** What is written over the logic: a test, a conflict, constants or suspects. Lines are numbered as in `fault-list.ts`. */
import { spanAt, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { netFinder } from "../circuit/net-names";
import type { Account, ConflictAccount, NetValue } from "../explanation/account";
import { loadsOf } from "../explanation/conditions";
import { Labels } from "../explanation/labels";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { rewrite } from "../faults/rewrite";
import { packPatterns, patternAt } from "../formats/patterns";
import type { Span } from "../formats/source";
import type { Cancellation } from "../runtime/cancellation";
import { responses } from "../simulation/stimulus";
import { Member } from "../simulation/team";
import type { Tag } from "./drawing";
import type { Parts } from "./parts";

export interface Overlay {
  /** The nodes that the drawing is about. */
  subject: number[];
  /** Further nodes that it takes to follow the argument, those nearest the subject first. */
  story?: number[];
  tagsOn?(line: number): Tag[];
  isActive?(line: number): boolean;
}

/** Adds the fault itself to what is said of it. */
export function withFault(graph: Graph, fault: number, overlay: Omit<Overlay, "subject"> = {}): Overlay {
  const mark: Tag = { kind: "fault", text: `s-a-${stuckValue(fault)}` };
  return {
    ...overlay,
    subject: [faultOrigin(graph, fault), faultNet(graph, fault)],
    tagsOn: (line) => [...(line === fault >> 1 ? [mark] : []), ...(overlay.tagsOn?.(line) ?? [])],
  };
}

/** The good and the faulty value of each net under a pattern, and a shortest sensitised path to the `output`. */
export function testOverlay(
  circuit: Circuit,
  fault: number,
  { pattern, outputs: [output] }: NonNullable<Account["test"]>,
  cancellation?: Cancellation,
): Omit<Overlay, "subject"> {
  const nodes = circuit.type.length;
  const stuck = stuckValue(fault);
  const { graph, nodeOf } = rewrite(circuit, [
    { line: fault >> 1, to: { gate: stuck ? Gate.One : Gate.Zero, inputs: [] } },
  ]);
  const all = Int32Array.from(graph.type, (_, node) => node);
  const stimulus = packPatterns(circuit.inputCount, [pattern]);
  const values = patternAt(responses(new Member(graph, cancellation), stimulus, all), 0).toUpperCase();
  const valuesOn = (line: number) => {
    const net = faultNet(circuit, 2 * line);
    return [values[net], line === fault >> 1 ? String(stuck) : values[nodeOf[net]]];
  };
  const isActive = (line: number) => ["01", "10"].includes(valuesOn(line).join(""));
  const isSeen = (node: number) =>
    (circuit.type[node] as Gate) === Gate.Output && circuit.names[node] === output.net;
  return {
    story: shortestPath(circuit, faultOrigin(circuit, fault), isSeen, isActive),
    isActive,
    tagsOn(line) {
      const [good, faulty] = valuesOn(line);
      if (line >= nodes && line !== fault >> 1) return [];
      if (good !== faulty) return [{ kind: isActive(line) ? "effect" : "value", text: `${good}/${faulty}` }];
      return good === "X" ? [] : [{ kind: "value", text: good }];
    },
  };
}

/** What a test needs, and one chain of implications from there to a net that is both 0 and 1. */
export function conflictOverlay(
  parts: Parts,
  fault: number,
  { gate, conditions }: ConflictAccount<Span>,
  chain?: ConflictAccount<Span>["chains"][number],
): Omit<Overlay, "subject"> {
  const { circuit } = parts;
  const { fanin, fanout, fanoutStart, owner, pinSpans } = circuit;
  const nodes = circuit.type.length;
  const find = labelFinder(circuit);
  const tags = new Map<number, Tag[]>();
  const mark = (net: string, kind: Tag["kind"], text: string) => {
    for (const node of find(net)) {
      const others = tags.get(node) ?? [];
      if (!others.some((tag) => tag.text === text)) tags.set(node, [...others, { kind, text }]);
    }
  };
  const needs = ({ value }: NetValue) => (value === "changed" ? "must change" : `needs ${value}`);
  for (const condition of conditions) mark(condition.net, "needed", needs(condition));
  if (chain?.supposing) mark(chain.supposing.net, "needed", `if ${chain.supposing.value}`);
  for (const { net, value } of chain?.steps ?? []) mark(net, "implied", `so ${value}`);
  if (chain) mark(chain.clash, "clash", "clash");

  const neededAt = conditions.flatMap(({ net, start }) =>
    find(net)
      .flatMap((node) => [...fanout.subarray(fanoutStart[node], fanoutStart[node + 1])])
      .filter((pin) => spanAt(pinSpans, pin).start === start),
  );
  const gates = [...neededAt.map((pin) => owner[pin]), ...(gate === undefined ? [] : find(gate))];
  const paths = gates.flatMap((end) =>
    shortestPath(
      circuit,
      faultOrigin(circuit, fault),
      (node) => node === end,
      (node) => node <= end,
    ),
  );
  const onPaths = new Set(paths.map((node) => parts.of(node)));
  const involved = new Set([...tags.keys()].map((node) => parts.of(node)));
  return {
    story: [...tags.keys(), ...paths],
    tagsOn: (line) => tags.get(line) ?? [],
    isActive(line) {
      const pin = line - nodes;
      if (pin < 0)
        return (
          tags.has(line) ||
          (onPaths.has(parts.of(line)) && parts.readersOf(line).some((load) => onPaths.has(load)))
        );
      const reader = parts.of(owner[pin]);
      if (onPaths.has(reader) && onPaths.has(parts.of(fanin[pin]))) return true;
      return (
        pin === faultPin(circuit, fault) ||
        (tags.has(fanin[pin]) && (neededAt.includes(pin) || involved.has(reader)))
      );
    },
  };
}

/** `constants` has 0 or 1 for each net that is tied. */
export function tieOverlay(constants: ArrayLike<number>): Omit<Overlay, "subject"> {
  const isTied = (line: number) => constants[line] === 0 || constants[line] === 1;
  return { tagsOn: (line) => (isTied(line) ? [{ kind: "implied", text: `always ${constants[line]}` }] : []) };
}

/** The drawing is about one candidate. The others are marked where they come into it. */
export function suspectOverlay(
  graph: Graph,
  candidates: { rank: number; lines: number[] }[],
  chosen: number,
): Overlay {
  const own = new Set(candidates[chosen].lines);
  return {
    subject: [...own].flatMap((line) => [faultOrigin(graph, 2 * line), faultNet(graph, 2 * line)]),
    isActive: (line) => own.has(line) || own.has(faultNet(graph, 2 * line)),
    tagsOn: (line) =>
      candidates.flatMap(({ rank, lines }, at): Tag[] =>
        lines.includes(line) ? [{ kind: at === chosen ? "suspect" : "rival", text: `#${rank}` }] : [],
      ),
  };
}

/** By breadth-first search over the nodes that it `passes`. Empty if there is none. */
function shortestPath(
  graph: Graph,
  start: number,
  isEnd: (node: number) => boolean,
  passes: (node: number) => boolean,
): number[] {
  const before = new Map([[start, -1]]);
  for (const [node] of before) {
    if (isEnd(node)) {
      const path = [];
      for (let each = node; each >= 0; each = before.get(each)!) path.push(each);
      return path.reverse();
    }
    for (const load of loadsOf(graph, node)) if (!before.has(load) && passes(load)) before.set(load, node);
  }
  return [];
}

/** From an explanation's word for a net back to its nodes. A subexpression is spelled out, and may stand twice. */
function labelFinder(circuit: Circuit): (label: string) => number[] {
  const [find, labels] = [netFinder(circuit), new Labels(circuit)];
  let spelled: [node: number, label: string][] | undefined;
  return (label) => {
    const named = /^[(~]/.test(label) ? circuit.names.indexOf(label) : (find(label) ?? -1);
    if (named >= 0) return [find(label) ?? named];
    spelled ??= circuit.names.flatMap((_, node): [number, string][] =>
      circuit.stemSite[node] && !labels.isNamed(node) ? [[node, labels.net(node)]] : [],
    );
    return spelled.filter(([, each]) => each === label).map(([node]) => node);
  };
}
