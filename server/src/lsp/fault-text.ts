/** Nets, lines, faults and their verdicts, as Markdown for a hover. */
import { basename } from "node:path";
import { PinSite, spanAt } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultNet, faultOrigin, faultPin, stuckValue } from "../faults/fault-list";
import { Status, STATUS_NAMES } from "../faults/verdicts";
import { Reasons } from "../findings/reasons";
import { netText } from "../findings/sites";
import { Sources } from "../formats/source";
import { counted, listed } from "../formats/wording";
import type { Equivalents } from "../jobs/equivalents";
import type { Results } from "../jobs/inspect";
import { STATUS_WORDS } from "../jobs/text-report";
import { outputPinName } from "./cell-lookup";
import { patternLine, testFor } from "./lookup";
import { code } from "./markdown";
import { nameInputs } from "./named-inputs";

const MAX_EQUIVALENTS = 8;
/** The most characters of a test that fit in its row. */
const INLINE_TEST = 40;

const WHY_NO_TEST: Partial<Record<Status, string>> = {
  [Status.Untestable]: "proved not to exist",
  [Status.Constrained]: "none gets past a constraint or an unknown",
  [Status.Aborted]: "none found within the effort limit",
};

const reasonsOf = new WeakMap<Results, Reasons>();

export class FaultText {
  readonly sources: Sources;

  constructor(private readonly results: Results) {
    this.sources = new Sources(results.files);
  }

  name(node: number): string {
    return netText({ ...this.results, sources: this.sources }, node).slice(0, 200);
  }

  net(node: number): string {
    return code(this.name(node));
  }

  driver(node: number): string {
    const { type, primaryInputs, faninStart, fanin, stemSite, nodeCell, cells } = this.results.circuit;
    const gate: Gate = type[node];
    const inputs = Array.from(fanin.subarray(faninStart[node], faninStart[node + 1]));
    const loads = counted(this.loads(node), "load");
    if (nodeCell[node] >= 0) {
      const [cell, pin] = [cells[nodeCell[node]], outputPinName(this.results, this.sources, node)];
      return `${pin ? `pin ${code(pin)}` : "output"} of ${code(`${cell.type} ${cell.name}`)}, ${loads}`;
    }
    if (gate === Gate.Input) return `${node < primaryInputs ? "primary input" : "scanned flop"}, ${loads}`;
    if (gate === Gate.Unknown) return `unknown value, ${loads}`;
    if (inputs.length === 0) return `tied to ${gate === Gate.One ? 1 : 0}, ${loads}`;
    if (!inputs.every((input) => stemSite[input])) return loads;
    return `${Gate[gate].toUpperCase()} of ${listed(inputs.map((input) => this.net(input)))}, ${loads}`;
  }

  /** Without the readers that elaboration adds, which have no text of their own. */
  private loads(node: number): number {
    const { fanout, fanoutStart, pinSite, pinSpans, nodeSpans } = this.results.circuit;
    const isWritten = (pin: number) =>
      (pinSite[pin] as PinSite) !== PinSite.Never ||
      spanAt(pinSpans, pin).start !== spanAt(nodeSpans, node).start;
    return fanout.subarray(fanoutStart[node], fanoutStart[node + 1]).filter(isWritten).length;
  }

  /** The name of the cell's pin that a fault is on. */
  pinName(fault: number): string {
    const { circuit } = this.results;
    const pin = faultPin(circuit, fault);
    return pin < 0
      ? (outputPinName(this.results, this.sources, faultNet(circuit, fault)) ?? "output")
      : circuit.cells[circuit.pinCell[pin]].pins[circuit.pinNumber[pin]];
  }

  private line(fault: number, suffix = ""): string {
    const { circuit } = this.results;
    const net = this.name(faultNet(circuit, fault));
    return code((faultPin(circuit, fault) < 0 ? net : `${net} → ${this.sink(fault)}`) + suffix);
  }

  sink(fault: number): string {
    const { circuit } = this.results;
    const pin = faultPin(circuit, fault);
    if (circuit.pinCell[pin] >= 0)
      return `${circuit.cells[circuit.pinCell[pin]].name}.${this.pinName(fault)}`;
    const isPort = circuit.outputs.subarray(0, circuit.primaryOutputs).includes(circuit.owner[pin]);
    return isPort ? "output" : this.name(circuit.owner[pin]);
  }

  /** A subexpression is known by its text, which is the same in every instance. */
  lineInInstance(fault: number): string {
    const { circuit } = this.results;
    const { path } = circuit.scopes[circuit.scope[faultOrigin(circuit, fault)]];
    const line = this.line(fault);
    const isNamed = line === code(circuit.names[faultNet(circuit, fault)]);
    return !path || isNamed || line.includes(`${path}.`) ? line : `${line} in ${code(path)}`;
  }

  fault(fault: number): string {
    return `${this.line(fault)} stuck-at-${stuckValue(fault)}`;
  }

  private statusOf(fault: number): Status {
    return this.results.status[this.results.faultList.classOf[fault]];
  }

  private isChainTested(fault: number): boolean {
    return this.results.chainTested[this.results.faultList.classOf[fault]] === 1;
  }

  private status(fault: number): string {
    const word = STATUS_WORDS[STATUS_NAMES[this.statusOf(fault)]];
    return this.statusOf(fault) === Status.Detected ? word : `**${word}**`;
  }

  /** For a row that has no room for the test. */
  shortStatus(fault: number): string {
    return this.status(fault) + (this.isChainTested(fault) ? " (chain test)" : "");
  }

  statusWithReason(fault: number): string {
    const { results } = this;
    if (this.statusOf(fault) !== Status.Untestable) return this.status(fault);
    if (!reasonsOf.has(results)) reasonsOf.set(results, new Reasons(results.circuit, results.constants));
    return `${this.status(fault)} (${reasonsOf.get(results)!.of(fault)})`;
  }

  test(fault: number): string {
    const { results } = this;
    if (this.isChainTested(fault)) return "the chain test";
    const test = testFor(results, fault);
    if (!test) return WHY_NO_TEST[this.statusOf(fault)] ?? "";
    const { bits, number } = test;
    const forms = bits.length > INLINE_TEST ? [] : [nameInputs(results.circuit.names, bits), bits];
    const inline = forms.find((text) => text.length <= INLINE_TEST);
    if (number === undefined) return inline === undefined ? "below" : code(inline);
    const [file, line] = [basename(results.patternsPath!), patternLine(results, number)];
    const place = line === undefined ? `pattern ${number} of ${code(file)}` : code(`${file}:${line}`);
    return inline === undefined ? place : `${code(inline)} at ${place}`;
  }

  /** The tests that their rows call "below", each once. */
  longTests(faults: number[]): string[] {
    const byTest = new Map<string, number[]>();
    for (const fault of faults.filter((each) => this.test(each) === "below")) {
      const { bits } = testFor(this.results, fault)!;
      byTest.set(bits, [...(byTest.get(bits) ?? []), fault]);
    }
    return Array.from(byTest, ([bits, detected]) => {
      const names = detected.map((fault) => this.fault(fault));
      return `A test for ${listed(names, names.length)}:\n\`\`\`text\n${bits}\n\`\`\``;
    });
  }

  /** All undetectable faults are one exact class, so for those the structural class says more. */
  equivalents(fault: number, exact?: Equivalents): string[] {
    const { faults, classOf } = this.results.faultList;
    const isExact = exact !== undefined && !exact.undetectable;
    const others = isExact
      ? exact.equivalent
      : Array.from(faults.filter((other) => classOf[other] === classOf[fault] && other !== fault));
    const names = (some: number[]) =>
      listed(
        some.map((other, at) => (at < MAX_EQUIVALENTS ? this.line(other, ` /${stuckValue(other)}`) : "")),
        MAX_EQUIVALENTS,
      );
    const own = this.fault(fault);
    return [
      ...(others.length > 0
        ? [`${own} is equivalent to ${names(others)}${exact ? "" : ", by structure alone"}.`]
        : []),
      ...(isExact && exact.unresolved.length > 0
        ? [`The effort ran out before ${own} was told apart from ${names(exact.unresolved)}.`]
        : []),
    ];
  }
}
