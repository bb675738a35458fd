/** From a piece of text to the lines of the circuit that it stands for: one in each instance, for each bit. */
import { isSink, type Circuit } from "../circuit/circuit";
import type { Span } from "../formats/source";

export class Lines {
  private readonly pins: Map<number, number[]>;
  private readonly nodes: Map<number, number[]>;

  constructor(readonly circuit: Circuit) {
    this.pins = byStart(circuit.pinSpans);
    this.nodes = byStart(circuit.nodeSpans);
  }

  /** The pins that read this text. */
  pinsAt({ start, end }: Span): number[] {
    return this.pins.get(start)?.filter((pin) => this.circuit.pinSpans[2 * pin + 1] === end) ?? [];
  }

  /** The nets that are driven there, without those inside a cell. Among cells, a mere wire is no fault site. */
  stemsAt({ start, end }: Span): number[] {
    const { nodeSpans, stemSite, type, faninStart, fanin } = this.circuit;
    const nodes =
      this.nodes.get(start)?.filter((node) => nodeSpans[2 * node + 1] === end && !isSink(type[node])) ?? [];
    if (nodes.every((node) => stemSite[node])) return nodes;
    const inner = new Set(
      nodes.flatMap((node) => [...fanin.subarray(faninStart[node], faninStart[node + 1])]),
    );
    return nodes.filter((node) => stemSite[node] || (!inner.has(node) && this.loadsOf(node).length > 0));
  }

  loadsOf(node: number): number[] {
    const { fanout, fanoutStart } = this.circuit;
    return [...fanout.subarray(fanoutStart[node], fanoutStart[node + 1])];
  }
}

function byStart(spans: Int32Array): Map<number, number[]> {
  const found = new Map<number, number[]>();
  for (let index = 0; 2 * index < spans.length; index++)
    if (!found.get(spans[2 * index])?.push(index)) found.set(spans[2 * index], [index]);
  return found;
}
