/**
 * The fault explorer's rows. The faults are sorted once by status, module and net, so any row is a stretch of one
 * array, and only the rows that are opened are ever worded.
 */
import { basename } from "node:path";
import { spanAt } from "../circuit/circuit";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { faultSpan, formatFault, nameFault } from "../faults/names";
import { Status, STATUS_NAMES } from "../faults/verdicts";
import { oneIn } from "../findings/fault-findings";
import { netText } from "../findings/sites";
import type { Span } from "../formats/source";
import { counted, numeral } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { STATUS_WORDS } from "../jobs/text-report";
import { NEVER } from "../simulation/fault-simulation";
import { detectionProbability } from "../testability/cop";
import { FaultText } from "./fault-text";
import { loweredAt } from "./lookup";
import type { Branch, FaultRow } from "./views-protocol";

/** More rows than this are put into pages, and more pages into pages of pages. */
const PAGE = 100;
const LONGEST_NAME = 80;

/** What needs the designer comes first. */
const STATUSES = [
  Status.Untestable,
  Status.Undetected,
  Status.PossiblyDetected,
  Status.Aborted,
  Status.Constrained,
  Status.Detected,
];

const MEANINGS: Record<Status, string> = {
  [Status.Untestable]: "It is proved that no test exists.",
  [Status.Undetected]: "A test exists, but the chosen patterns miss it.",
  [Status.PossiblyDetected]: "The chosen patterns only turn an output unknown.",
  [Status.Aborted]: "Neither a test nor a proof was found within the effort limit.",
  [Status.Constrained]: "No test gets past a constraint or an unknown.",
  [Status.Detected]: "A test detects it.",
};

const RTL_CAUTION = "This is on gates that are not optimised, where even clean RTL has untestable faults.";

const LEVELS = ["status", "module", "net", "fault"] as const;

function short(name: string): string {
  const line = name.replace(/\s+/g, " ");
  return line.length > LONGEST_NAME ? `${line.slice(0, LONGEST_NAME - 1)}…` : line;
}

export class FaultTree {
  private static count = 0;
  /** Tells this analysis's branches from an earlier one's. */
  readonly analysis = ++FaultTree.count;
  private readonly text: FaultText;
  private readonly modules: string[];
  private readonly moduleOfScope: number[];
  private readonly sorted: Int32Array;
  private filtered?: { filter: string; faults: Int32Array };

  constructor(private readonly results: Results) {
    const { scopes } = results.circuit;
    this.text = new FaultText(results);
    this.modules = [...new Set(scopes.map(({ module }) => module))];
    const numbers = new Map(this.modules.map((name, at) => [name, at]));
    this.moduleOfScope = scopes.map(({ module }) => numbers.get(module)!);
    this.sorted = this.sort();
  }

  top(filter: string): Branch {
    return { analysis: this.analysis, filter, depth: 0, from: 0, to: this.matching(filter).length };
  }

  rows(branch: Branch): FaultRow[] {
    const faults = this.matching(branch.filter);
    const level = LEVELS[branch.depth];
    if (level === "module" && this.modules.length === 1) return this.rows({ ...branch, depth: 2 });
    const keyOf = this.keys[level];
    const starts: number[] = [];
    for (let at = branch.from; at < Math.min(branch.to, faults.length); at++)
      if (at === branch.from || keyOf(faults[at]) !== keyOf(faults[at - 1])) starts.push(at);
    let step = 1;
    while (starts.length > step * PAGE) step *= PAGE;

    const rows: FaultRow[] = [];
    for (let at = 0; at < starts.length; at += step) {
      const part = { ...branch, from: starts[at], to: starts[at + step] ?? branch.to };
      const own = faults.subarray(part.from, part.to);
      const size = Math.min(step, starts.length - at);
      rows.push(size > 1 ? this.pageRow(own, part, size) : this.row(own, part));
    }
    return rows;
  }

  private readonly keys = {
    status: (fault: number): number => this.results.status[this.results.faultList.classOf[fault]],
    module: (fault: number) =>
      this.moduleOfScope[this.results.circuit.scope[faultOrigin(this.results.circuit, fault)]],
    net: (fault: number) => faultNet(this.results.circuit, fault),
    fault: (fault: number) => fault,
  };

  /** Nets are in the order of the text. Each sort is stable, so the last one rules. */
  private sort(): Int32Array {
    const { circuit, faultList } = this.results;
    const { nodeSpans, names } = circuit;
    const { keys } = this;
    // Bits and instances share their text. Shorter names first puts 9 before 10.
    const byName = (a: string, b: string) => a.length - b.length || (a < b ? -1 : Number(a > b));
    const nodes = Array.from(circuit.type.keys()).sort(
      (a, b) => nodeSpans[2 * a] - nodeSpans[2 * b] || byName(names[a], names[b]),
    );
    const rank = new Int32Array(nodes.length);
    nodes.forEach((node, at) => (rank[node] = at));
    const byNet = countingSort(faultList.faults, nodes.length, (fault) => rank[keys.net(fault)]);
    const byModule = countingSort(byNet, this.modules.length, keys.module);
    return countingSort(byModule, STATUSES.length, (fault) => STATUSES.indexOf(keys.status(fault)));
  }

  /** Each word must be part of the name of the fault's net or cell instance, or be its module's name. */
  private matching(filter: string): Int32Array {
    if (this.filtered?.filter === filter) return this.filtered.faults;
    const { circuit, faultList } = this.results;
    const subject = { circuit, faultList, sources: this.text.sources };
    let faults = this.sorted;
    for (const word of filter.toLowerCase().match(/\S+/g) ?? []) {
      const nets = circuit.names.map((_, node) => netText(subject, node).toLowerCase().includes(word));
      const cells = circuit.cells.map(({ name }) => name.toLowerCase().includes(word));
      const modules = this.modules.map((name) => name.toLowerCase() === word);
      faults = faults.filter((fault) => {
        const [net, pin] = [faultNet(circuit, fault), faultPin(circuit, fault)];
        const cell = pin < 0 ? circuit.nodeCell[net] : circuit.pinCell[pin];
        return nets[net] || (cell >= 0 && cells[cell]) || modules[this.keys.module(fault)];
      });
    }
    this.filtered = { filter, faults };
    return faults;
  }

  private nameOf(fault: number, depth: number): string {
    const { text, keys } = this;
    const level = LEVELS[depth];
    if (level === "module") return short(this.modules[keys.module(fault)]);
    if (level === "status") {
      const word = STATUS_WORDS[STATUS_NAMES[keys.status(fault)]];
      return word[0].toUpperCase() + word.slice(1);
    }
    // The value comes first, since a narrow side bar cuts a row short.
    return level === "net"
      ? short(text.name(keys.net(fault)))
      : `s-a-${stuckValue(fault)} ${this.lineOf(fault)}`;
  }

  private lineOf(fault: number): string {
    const { text } = this;
    const sink = faultPin(this.results.circuit, fault) < 0 ? "" : ` → ${short(text.sink(fault))}`;
    return short(text.name(this.keys.net(fault))) + sink;
  }

  private common(faults: Int32Array) {
    return { status: STATUS_NAMES[this.keys.status(faults[0])], count: faults.length };
  }

  private pageRow(faults: Int32Array, children: Branch, size: number): FaultRow {
    const label = [faults[0], faults.at(-1)!].map((fault) => this.nameOf(fault, children.depth)).join(" … ");
    const description = counted(size, LEVELS[children.depth]);
    return { kind: "page", ...this.common(faults), label, description, tooltip: [label], children };
  }

  private row(faults: Int32Array, part: Branch): FaultRow {
    const [fault] = faults;
    const kind = LEVELS[part.depth];
    if (kind === "fault" || (kind === "net" && faults.length === 1)) return this.faultRow(fault);
    const label = this.nameOf(fault, part.depth);
    const row = { kind, ...this.common(faults), label, children: { ...part, depth: part.depth + 1 } };
    if (kind === "net") {
      const span = spanAt(this.results.circuit.nodeSpans, this.keys.net(fault));
      return { ...row, ...this.at(span), tooltip: [label] };
    }
    const description = this.counts(faults);
    const meaning =
      kind === "status" ? this.meaning(this.keys.status(fault), !!this.results.rtl?.lowered.length) : [];
    return { ...row, description, tooltip: [`${label}: ${description}`, ...meaning] };
  }

  private meaning(status: Status, isRtl: boolean): string[] {
    return [MEANINGS[status], ...(isRtl && status === Status.Untestable ? [RTL_CAUTION] : [])];
  }

  /** The first number is of classes, as in the lenses and the status bar. */
  private counts(faults: Int32Array): string {
    const { classOf, representatives } = this.results.faultList;
    const seen = new Uint8Array(representatives.length);
    let classes = 0;
    for (const fault of faults) {
      classes += 1 - seen[classOf[fault]];
      seen[classOf[fault]] = 1;
    }
    const all = classes < faults.length ? `, ${numeral(faults.length)} uncollapsed` : "";
    return counted(classes, "fault") + all;
  }

  private faultRow(fault: number): FaultRow {
    const { circuit, faultList, chainTested, resistant, cop, test, graded } = this.results;
    const faultClass = faultList.classOf[fault];
    const status: Status = this.keys.status(fault);
    const label = this.nameOf(fault, LEVELS.indexOf("fault"));
    const chance = detectionProbability(circuit, cop, faultList.targets[faultClass]);
    const { path } = circuit.scopes[circuit.scope[faultOrigin(circuit, fault)]];
    const span = faultSpan(circuit, fault);
    const hasTest = test[faultClass] !== NEVER || (graded?.first[faultClass] ?? NEVER) !== NEVER;
    return {
      kind: "fault",
      status: STATUS_NAMES[status],
      count: 1,
      fault: formatFault(nameFault(circuit, fault)),
      label,
      ...this.at(span),
      tooltip: [
        `${this.lineOf(fault)} stuck-at-${stuckValue(fault)}${path ? ` in ${path}` : ""}: ${STATUS_WORDS[STATUS_NAMES[status]]}`,
        ...(chainTested[faultClass]
          ? ["The chain test detects it."]
          : this.meaning(status, !!loweredAt(this.results, span.start))),
        ...(resistant[faultClass] ? [`It resists random patterns: about ${oneIn(chance)} detects it.`] : []),
      ],
      test: hasTest ? { analysis: this.analysis, fault } : undefined,
    };
  }

  private at(span: Span) {
    const place = this.text.sources.locate(span);
    return { place, description: `${basename(place.file)}:${place.line}` };
  }
}

function countingSort(items: Int32Array, keys: number, keyOf: (item: number) => number): Int32Array {
  if (keys === 1) return items;
  const own = new Int32Array(items.length);
  const next = new Int32Array(keys + 1);
  for (let at = 0; at < items.length; at++) next[(own[at] = keyOf(items[at])) + 1]++;
  for (let key = 1; key < keys; key++) next[key] += next[key - 1];
  const sorted = new Int32Array(items.length);
  for (let at = 0; at < items.length; at++) sorted[next[own[at]]++] = items[at];
  return sorted;
}
