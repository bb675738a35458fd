/** Why a fault that was proved untestable is so. The verdict never rests on this. */
import { controllingValue, isSink, reaching, type Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { cutReadBacks } from "../circuit/read-back";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { remark } from "../formats/problem";
import { listed } from "../formats/wording";
import type { Solver } from "../logic/solver";
import type { Account } from "./account";
import { loadsOf, pinsOf } from "./conditions";
import { findConflicts } from "./conflicts";
import { ancestry, tiedValues, type Fact } from "./implications";
import { Labels } from "./labels";
import { describeConflicts } from "./redundancy";

export const MOST_NOTES = 10;

/** The nodes that a path leads to from this one, itself included, short of the gates that `stops`. */
export function coneOf(labels: Labels, origin: number, stops?: (gate: number) => boolean): Set<number> {
  const cone = new Set(stops?.(origin) ? [] : [origin]);
  for (const node of cone) for (const load of loadsOf(labels.graph, node)) if (!stops?.(load)) cone.add(load);
  return cone;
}

export async function explainUntestable(
  circuit: Circuit,
  fault: number,
  loadSolver: () => Promise<Solver>,
  conflictLimit: number,
): Promise<Account> {
  const { graph, imagesOf } = cutReadBacks(circuit);
  const labels = new Labels(circuit, graph);
  const used = reaching(graph, Gate.Output, Gate.Hidden);
  const ties = tiedValues(graph);
  const accounts: Account[] = [];
  for (const image of imagesOf(fault)) {
    const line = labels.net(faultNet(graph, image));
    let account = used[faultOrigin(graph, image)]
      ? (tied(labels, image, ties) ?? blocked(labels, image, ties, used))
      : unused(labels, image);
    if (!account) {
      const found = findConflicts(graph, image, await loadSolver(), conflictLimit);
      const summary = `It is proved that holding ${line} at ${stuckValue(fault)} changes no output, but no short reason was found.`;
      account = found ? describeConflicts(labels, image, line, found) : { summary, notes: [] };
    }
    accounts.push(account);
  }
  if (accounts.length === 1) return accounts[0];
  const summary = accounts.map((account) => account.summary).join(" ");
  return { summary, notes: accounts.flatMap(({ notes }) => notes) };
}

function unused(labels: Labels, fault: number): Account {
  const { graph } = labels;
  const origin = faultOrigin(graph, fault);
  const ends = [...coneOf(labels, origin)].filter((node) => loadsOf(graph, node).length === 0);
  const line = labels.net(faultNet(graph, fault));
  const names = listed([...new Set(ends.map((node) => labels.gate(node)))]);
  return {
    summary:
      ends[0] === faultNet(graph, fault)
        ? `Nothing reads ${line}, so no test can observe it.`
        : `No path leads from this line to an output or a flop: it only feeds ${names}, which nothing reads.`,
    notes: ends
      .slice(0, MOST_NOTES)
      .map((node) => remark(labels.nodeSpan(node), `Nothing reads ${labels.gate(node)}.`)),
  };
}

function tieNotes(labels: Labels, fact: Fact) {
  const ties = ancestry([fact]).filter(({ premises }) => premises.length === 0);
  return ties.slice(0, MOST_NOTES).map(({ node, value }) => {
    const makes = node === fact.node ? "" : `, which makes ${labels.net(fact.node)} = ${fact.value}`;
    const tie = labels.isNamed(node)
      ? `${labels.net(node)} is tied to ${value}`
      : `This is a constant ${value}`;
    return remark(labels.nodeSpan(node), `${tie}${makes}.`);
  });
}

function tied(labels: Labels, fault: number, ties: ReadonlyMap<number, Fact>): Account | undefined {
  const fact = ties.get(faultNet(labels.graph, fault));
  if (fact?.value !== stuckValue(fault)) return undefined;
  const line = labels.isNamed(fact.node) ? labels.net(fact.node) : "This line";
  return {
    summary: `${line} is tied to ${fact.value}, and a test would have to set it to ${1 - fact.value}.`,
    notes: tieNotes(labels, fact),
  };
}

/** A tie counts only if the fault cannot lift it. */
function blocked(
  labels: Labels,
  fault: number,
  ties: ReadonlyMap<number, Fact>,
  used: Uint8Array,
): Account | undefined {
  const { graph } = labels;
  const { type, fanin, owner } = graph;
  const origin = faultOrigin(graph, fault);
  const faultyPin = faultPin(graph, fault);
  const cone = coneOf(labels, origin);
  const blockers = new Set<number>();
  const open = coneOf(labels, origin, (gate) => {
    if (!used[gate]) return true;
    if (gate === origin && faultyPin < 0) return false;
    const blocker = pinsOf(graph, gate).find(
      (pin) =>
        pin !== faultyPin &&
        !cone.has(fanin[pin]) &&
        ties.get(fanin[pin])?.value === controllingValue(type[gate]),
    );
    if (blocker !== undefined) blockers.add(blocker);
    return blocker !== undefined;
  });
  if ([...open].some((node) => isSink(type[node]))) return undefined;
  const shown = [...blockers].slice(0, MOST_NOTES);
  const gates = listed([...new Set([...blockers].map((pin) => labels.gate(owner[pin])))]);
  const decides = (pin: number) =>
    `${labels.net(fanin[pin])} is always ${ties.get(fanin[pin])!.value}, which decides the gate of ${labels.gate(owner[pin])}.`;
  return {
    summary: `Every path from this line is blocked by a tied net, at ${gates}.`,
    notes: [
      ...shown.map((pin) => remark(labels.pinSpan(pin), decides(pin))),
      ...[...new Set(shown.map((pin) => fanin[pin]))].flatMap((node) => tieNotes(labels, ties.get(node)!)),
    ],
  };
}
