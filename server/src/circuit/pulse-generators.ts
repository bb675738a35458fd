/**
 * A gate that meets a clock with a delayed copy of it makes a pulse, though as logic it is constant. One of
 * the two is cut as a loop is: the gate reads an unknown, and what drove that pin goes to a hidden sink.
 */
import type { CircuitBuilder } from "./builder";
import { isParity, PinSite, spanAt } from "./circuit";
import { Gate } from "./gate";
import type { Levelized } from "./levelize";
import { rootLiterals } from "./steady";

export function cutPulseGenerators(builder: CircuitBuilder, { circuit, gateOf, nodeOfNet }: Levelized): void {
  const { type, faninStart, fanin, fanoutStart } = circuit;
  const clockNets = builder.clockNets();
  if (clockNets.length === 0) return;
  const roots = rootLiterals(circuit);
  const feeds = new Uint8Array(type.length);
  for (const net of clockNets) feeds[nodeOfNet(net)] = 1;

  const cut = (node: number, position: number) => {
    const pin = builder.faninStart[gateOf[node]] + position;
    const input = fanin[faninStart[node] + position];
    const use = { net: builder.pinNets[pin], ...spanAt(circuit.pinSpans, faninStart[node] + position) };
    if (builder.pinSites[pin] === PinSite.Branch && fanoutStart[input + 1] - fanoutStart[input] > 1)
      builder.pinSites[pin] = PinSite.Always;
    builder.scope = circuit.scope[node];
    builder.sink(Gate.Hidden, circuit.names[input], { ...use, site: PinSite.Never });
    builder.pinNets[pin] = builder.inner(Gate.Unknown, use, []).net;
    builder.timing.cuts.push({ unknown: builder.pinNets[pin], driver: use.net });
  };

  for (let node = type.length - 1; node >= 0; node--) {
    if (!feeds[node] || builder.latches.has(gateOf[node])) continue;
    const seen = new Set<number>();
    fanin.subarray(faninStart[node], faninStart[node + 1]).forEach((input, position) => {
      const root = roots[input];
      const isTied = [Gate.Zero, Gate.One].includes(type[root >> 1]);
      if (!isTied && (seen.has(root ^ 1) || (isParity(type[node]) && seen.has(root)))) cut(node, position);
      seen.add(root);
      feeds[input] = 1;
    });
  }
}
