/**
 * Cuts a combinational loop. The pin that closes it reads an unknown value, and what drove that pin goes to a
 * hidden sink, so that no proof can rest on the cut.
 */
import { problem, remark, type Problem } from "../formats/problem";
import { listed, quote } from "../formats/wording";
import type { CircuitBuilder } from "./builder";
import { PinSite } from "./circuit";
import { Gate } from "./gate";

const LOOP_NETS_SHOWN = 8;

export class LoopCutter {
  readonly sinks: number[] = [];
  private readonly reported = new Set<number>();
  private loads?: Int32Array;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly problems: Problem[],
  ) {}

  /** Cuts a pin of the path's last gate that `path[head]` drives. Returns the gate that drives it instead. */
  cut(pin: number, path: number[], head: number, isLatched: boolean): number {
    const { builder } = this;
    const net = builder.pinNets[pin];
    const name = builder.netNames[net];
    const use = { net, start: builder.pinSpans[2 * pin], end: builder.pinSpans[2 * pin + 1] };
    // A loop through a latch is how latches are used, and nothing to report.
    if (!this.reported.has(net) && !isLatched)
      this.report(use, path.slice(head, head + LOOP_NETS_SHOWN), path.length - head);
    if (builder.pinSites[pin] === PinSite.Branch && this.loadsOf(net) > 1)
      builder.pinSites[pin] = PinSite.Always;
    builder.scope = builder.gateScopes[path[path.length - 1]];
    this.sinks.push(builder.sink(Gate.Hidden, name, { ...use, site: PinSite.Never }));
    builder.pinNets[pin] = builder.inner(Gate.Unknown, use, []).net;
    builder.timing.cuts.push({ unknown: builder.pinNets[pin], driver: net });
    return builder.types.length - 1;
  }

  private loadsOf(net: number): number {
    if (!this.loads) {
      this.loads = new Int32Array(this.builder.netNames.length);
      for (const read of this.builder.pinNets) this.loads[read]++;
    }
    return this.loads[net];
  }

  private report(use: { net: number; start: number; end: number }, gates: number[], length: number): void {
    const { netNames, gateNets, gateSpans } = this.builder;
    const nameOf = (gate: number) => quote(netNames[gateNets[gate]]);
    const names = [...new Set(gates.map(nameOf))];
    const through = length > gates.length ? `${names.join(", ")} and more` : listed(names, LOOP_NETS_SHOWN);
    const related = gates.map((gate) =>
      remark({ start: gateSpans[2 * gate], end: gateSpans[2 * gate + 1] }, `${nameOf(gate)} is on the loop.`),
    );
    const message = `Combinational loop through ${through}. It is cut here, and the value read is unknown.`;
    this.problems.push(problem("combinational-loop", use, message, related));
    this.reported.add(use.net);
  }
}
