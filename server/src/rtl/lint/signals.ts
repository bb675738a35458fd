/** The signals that lead nowhere, and those that nothing sets, in whichever way the module is configured. */
import { problem, remark, type Problem } from "../../formats/problem";
import type { Outline, Signal } from "../../formats/rtl/text";
import { quote } from "../../formats/wording";

/** Names that say so or are meant for a waveform viewer, and the ports that modules have by convention. */
const MAY_BE_UNUSED = /unused|dummy|debug|dbg|ascii|^_|(^|_)nc$/i;
const CONVENTIONAL_PORT = /cl(oc)?k|reset|(?<![iuo])rst|^(vdd|vss|vcc|gnd)/i;

/** The ports of a standard bus come as a set, whether or not a module needs them all. */
const BUS_PORTS = [
  /(^|_)(wb\w?|axi\w*|apb|ahb|av[sm]|avalon|obi|tl|bus)_/i,
  /(^|_)[hp](addr|write|wdata|prot|strb|sel|enable|size|burst|trans|mastlock|ready|resp|slverr)(_i|_in)?$/i,
  /(^|_)(a[rw]|[wrbt])(prot|cache|lock|qos|region|user|id|len|size|burst|strb|last|keep|dest|resp)(_i)?$/i,
];

/** A dead signal that only feeds another is listed under that one. */
export function unusedSignals(
  { signals, flows }: Outline,
  unseen: readonly string[],
): Problem<"unused-logic">[] {
  const sources = new Map<string, Set<string>>();
  for (const { reads, writes } of flows)
    for (const { name } of writes) sources.set(name, new Set([...(sources.get(name) ?? []), ...reads]));
  const feeding = (names: Iterable<string>) => {
    const found = new Set(names);
    for (const name of found) for (const source of sources.get(name) ?? []) found.add(source);
    return found;
  };
  const isWanted = ({ name, isObserved, isInput }: Signal) =>
    isObserved ||
    MAY_BE_UNUSED.test(name) ||
    (isInput && (CONVENTIONAL_PORT.test(name) || BUS_PORTS.some((port) => port.test(name))));
  const live = feeding([
    ...unseen,
    ...signals.filter(isWanted).map(({ name }) => name),
    ...flows.flatMap(({ reads, writes }) => (writes.length === 0 ? reads : [])),
  ]);
  // A signal that is only tied to a constant holds no logic, nor does another name for one.
  const aliases = new Set(
    flows.flatMap(({ writes, isAlias }) => (isAlias ? writes.map(({ name }) => name) : [])),
  );
  const declared = new Set(signals.map(({ name }) => name));
  const hasLogic = ({ name, isInput }: Signal) =>
    isInput || (!aliases.has(name) && [...(sources.get(name) ?? [])].some((source) => declared.has(source)));
  const dead = [
    ...new Map(
      signals
        .toReversed()
        .filter((each) => !live.has(each.name) && hasLogic(each))
        .map((each) => [each.name, each]),
    ).values(),
  ].reverse();
  const cones = new Map(dead.map((each) => [each, feeding([each.name])]));
  const feeds = (a: Signal, b: Signal) => cones.get(b)!.has(a.name);
  const isEnd = (signal: Signal, at: number) =>
    dead.every((other, place) => !feeds(signal, other) || (feeds(other, signal) && place >= at));
  return dead.filter(isEnd).map((signal) => ({
    ...problem(
      "unused-logic",
      signal,
      `${signal.isInput ? "Input " : ""}${quote(signal.name)} never affects an output.`,
      dead
        .filter((other) => other !== signal && feeds(other, signal))
        .map((other) => remark(other, `Nor does ${quote(other.name)}, which feeds it.`)),
    ),
    unnecessary: true,
  }));
}

export function undrivenSignals({ signals, flows }: Outline, unseen: readonly string[]): Problem[] {
  // An instance or a task may drive whatever it is given.
  const driven = new Set([
    ...unseen,
    ...flows.flatMap(({ reads, writes }) => (writes.length === 0 ? reads : writes.map(({ name }) => name))),
  ]);
  for (const { name, isInput } of signals) if (isInput) driven.add(name);
  const read = new Set(flows.flatMap(({ reads }) => reads));
  return signals
    .filter(({ name }) => read.has(name) && driven.size < driven.add(name).size)
    .map((signal) =>
      problem("undriven-net", signal, `${quote(signal.name)} is read, but nothing assigns it.`),
    );
}
