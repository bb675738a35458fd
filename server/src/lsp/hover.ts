/**
 * What is known of the net, gate or cell under the pointer. VS Code shows about 90 characters by 10 lines of it
 * without scrolling, so a row must not wrap and the details come last.
 */
import { faultNet, isPinSite, stemFault, stuckValue } from "../faults/fault-list";
import { oneIn } from "../findings/fault-findings";
import type { SourceFile, Span } from "../formats/source";
import { counted, listed } from "../formats/wording";
import type { Results } from "../jobs/inspect";
import { detectionProbability } from "../testability/cop";
import { APART, meetingPoint, UNDECIDED } from "../testability/reconvergence";
import { IMPOSSIBLE } from "../testability/scoap";
import { cellsNamed, connectionOf, wordAt, type PlacedCell } from "./cell-lookup";
import { FaultText } from "./fault-text";
import type { HoverExtras } from "./hover-queries";
import { behindWires, linesOf, targetAt, type Target } from "./lookup";
import { code, table } from "./markdown";
import { rtlHoverAt } from "./rtl-hover";

const MAX_LINES = 9;
const MAX_ROWS = 16;
/** Gates to visit in search of a reconvergence, which takes a few milliseconds. */
const MAX_SEARCHED = 20_000;

const SCOAP = ["CC0", "CC1", "CO"];
const COP = ["P(1)", "P(observed)"];
const labelled = (labels: string[], values: string[]) =>
  labels.map((label, at) => `${label} ${values[at]}`).join(", ");

/** Offsets are among all the design's files. */
export async function hoverAt(
  results: Results,
  file: SourceFile,
  offset: number,
  extrasOf: (faults: number[]) => Promise<HoverExtras>,
): Promise<{ span: Span; markdown: string } | undefined> {
  if (results.rtl?.lowered.some(({ start, end }) => start <= offset && offset <= end))
    return rtlHoverAt(results, offset);
  const hover = new HoverText(results);
  const word = wordAt(file, offset);
  const connection = word && connectionOf(file, word);
  const cells = word && connection === undefined ? cellsNamed(results, file, word) : [];
  if (word && cells.length > 0) return { span: word, markdown: hover.cells(cells).join("\n\n") };

  const own = targetAt(results.circuit, offset);
  const target = own ?? (connection === undefined ? undefined : targetAt(results.circuit, connection));
  if (!target) return undefined;
  const paragraphs =
    target.nodes.length === 1 ? await hover.one(target.nodes[0], target, extrasOf) : hover.many(target);
  return { span: own ?? word!, markdown: paragraphs.join("\n\n") };
}

class HoverText {
  private readonly text: FaultText;

  constructor(private readonly results: Results) {
    this.text = new FaultText(results);
  }

  async one(
    named: number,
    mention: Target,
    extrasOf: (faults: number[]) => Promise<HoverExtras>,
  ): Promise<string[]> {
    const { text } = this;
    const { circuit, faultList } = this.results;
    const node = behindWires(circuit, named);
    const alias = node === named ? "" : `wired to ${text.net(node)} · `;
    const title = `**${text.net(named)}** · ${alias}${text.driver(node)}`;
    const lines = linesOf(circuit, named, mention);
    if (lines.length === 0 && circuit.clocks.includes(node))
      return [title, "It only clocks flops whose clock is taken as ideal, and carries no faults."];
    const all = lines.slice(0, MAX_LINES).flatMap((line) => [line, line + 1]);
    const classes = all.map((fault) => faultList.classOf[fault]);
    const distinct = all.filter((_, at) => classes.indexOf(classes[at]) === at);
    // An input's fault that equals one above it is named among that one's equivalents.
    const shown = all.filter((fault) => distinct.includes(fault) || faultNet(circuit, fault) === node);
    const rows = shown.map((fault) => [text.fault(fault), text.statusWithReason(fault), text.test(fault)]);
    const { classes: exact, why } = await extrasOf(distinct);
    return [
      title,
      ...(rows.length > 0 ? [table(["Fault", "Status", "Test"], rows)] : []),
      ...(lines.length > MAX_LINES
        ? [`Hover on an input for the other ${counted(lines.length - MAX_LINES, "branch", "branches")}.`]
        : []),
      ...why,
      ...this.measures(node),
      ...this.fanout(node),
      ...distinct.flatMap((fault) => text.equivalents(fault, exact?.get(fault))),
      ...text.longTests(shown),
    ];
  }

  many(target: Target): string[] {
    const { text } = this;
    const { circuit } = this.results;
    const rows = target.nodes.slice(0, MAX_ROWS).map((named) => {
      const node = behindWires(circuit, named);
      const line = linesOf(circuit, named, target).findLast((each) => faultNet(circuit, each) === node);
      return [
        line === undefined ? text.net(named) : text.lineInInstance(line),
        ...[0, 1].map((stuck) => (line === undefined ? "no fault" : text.shortStatus(line + stuck))),
        this.scoap(node).join(", "),
        this.cop(node).join(", "),
      ];
    });
    const more = target.nodes.length - rows.length;
    return [
      `**${code(text.sources.textOf(target).slice(0, 80))}** · ${counted(target.nodes.length, "net")}`,
      table(["Line", "Stuck at 0", "Stuck at 1", "SCOAP", "COP"], rows),
      ...(more > 0 ? [`And ${counted(more, "more net")}.`] : []),
      `SCOAP is ${listed(SCOAP)}. COP is ${listed(COP)}.`,
    ];
  }

  cells(cells: PlacedCell[]): string[] {
    const { text } = this;
    const { name, type } = cells[0].cell;
    const pins = cells.flatMap(({ cell, pins }) => pins.map((fault) => ({ cell, fault })));
    const rows = pins
      .slice(0, MAX_ROWS)
      .map(({ cell, fault }) => [
        code((cells.length > 1 ? `${cell.name}.` : "") + text.pinName(fault)),
        text.net(faultNet(this.results.circuit, fault)),
        text.shortStatus(fault),
        text.shortStatus(fault + 1),
      ]);
    return [
      cells.length > 1
        ? `**${code(type)}** · ${counted(cells.length, "instance")}`
        : `**${code(name)}** · ${code(type)}`,
      table(["Pin", "Net", "Stuck at 0", "Stuck at 1"], rows),
      ...(pins.length > rows.length ? [`And ${counted(pins.length - rows.length, "more pin")}.`] : []),
      "Hover on a pin for its tests and measures.",
    ];
  }

  /** SCOAP and COP know only levels, and would call a clock line unobservable. */
  private measures(node: number): string[] {
    if (this.results.circuit.standIns.get(node)?.isPulse)
      return ["A clock line. Stuck at either value it passes no pulse, and a flop fails to capture."];
    return [
      `**SCOAP** ${labelled(SCOAP, this.scoap(node))} · **COP** ${labelled(COP, this.cop(node))}`,
      ...this.resistance(node),
    ];
  }

  private fanout(node: number): string[] {
    const { circuit } = this.results;
    const branches = circuit.fanout.subarray(circuit.fanoutStart[node], circuit.fanoutStart[node + 1]);
    if (circuit.standIns.has(node) || branches.filter((pin) => isPinSite(circuit, pin)).length < 2) return [];
    const meeting = meetingPoint(circuit, node, MAX_SEARCHED);
    if (meeting === UNDECIDED) return [];
    return [
      meeting === APART
        ? "Its branches never reconverge."
        : `Its branches reconverge at ${this.text.net(meeting)}.`,
    ];
  }

  private scoap(node: number): string[] {
    const { controllability, observability } = this.results.scoap;
    return [controllability[2 * node], controllability[2 * node + 1], observability[node]].map((cost) =>
      cost === IMPOSSIBLE ? "∞" : String(cost),
    );
  }

  private cop(node: number): string[] {
    const { controllability, observability } = this.results.cop;
    return [controllability[2 * node + 1], observability[node]].map((chance) =>
      chance > 0 && chance < 0.001 ? chance.toExponential(1) : String(Number(chance.toPrecision(3))),
    );
  }

  private resistance(node: number): string[] {
    const { circuit, cop, resistant, faultList } = this.results;
    return [stemFault(node, 0), stemFault(node, 1)]
      .filter((fault) => resistant[faultList.classOf[fault]])
      .map(
        (fault) =>
          `Stuck-at-${stuckValue(fault)} resists random patterns: about ${oneIn(detectionProbability(circuit, cop, fault))} detects it.`,
      );
  }
}
