/**
 * Shorts between two nets. The four-way model (Sengupta et al., "Defect-Based Test", Intel Technology Journal, 1999)
 * has a parameter for each net being pulled to each value by the other, so wired and dominant bridges are all settings
 * of one site. A net is in at most one bridge at a time.
 *
 * A bridge from a net to one that it feeds closes a loop, which may oscillate or hold a value, and no pattern is sure to
 * detect it. Such pairs are left out. Bridges that are harmless alone can also close a loop together, so for several at
 * once each pair is taken only if it closes none with those taken before.
 */
import { spanAt, type Circuit, type Graph } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { counted } from "../formats/wording";
import type { FaultModel } from "./fault-model";
import { ParametricBuilder } from "./parametric";

export type BridgeModelName = "bridge" | "wired-and" | "wired-or";
export type NetPair = readonly [number, number];

/** A site is the index of a pair among those that are taken. */
export function bridgeModel(
  circuit: Circuit,
  name: BridgeModelName,
  candidates: readonly NetPair[],
  multiplicity: number,
): FaultModel {
  const levels = new Levels(circuit);
  const pairs = candidates.filter(
    (pair) => !levels.closesLoop(pair) && (multiplicity === 1 || levels.join(pair)),
  );
  const sitesAt = Array.from(circuit.type, (): number[] => []);
  pairs.forEach((pair, site) => pair.forEach((net) => sitesAt[net].push(site)));

  const builder = new ParametricBuilder(circuit);
  // A lone bridge reads a net that no fault reaches, so the order of the nets does not matter.
  const good = multiplicity === 1 ? goodCopy(circuit, builder) : undefined;
  const descriptions: { net: number; name: string }[] = [];
  const made = new Map<string, number>();
  const parameter = (site: number, net: number, other: number, value: number) => {
    const key = name === "bridge" ? `${site} ${net} ${value}` : `${site}`;
    if (!made.has(key)) {
      const [own, others] = [circuit.names[net], circuit.names[other]];
      const text =
        name === "bridge" ? `${own} pulled to ${value} by ${others}` : `${name} of ${own} and ${others}`;
      descriptions.push({ net, name: text });
      made.set(key, builder.parameter(site));
    }
    return made.get(key)!;
  };
  const model = builder.build({
    order: levels.order(),
    stem(net, driven) {
      const [kept, raised]: number[][] = [[], []];
      for (const site of sitesAt[net]) {
        const other = pairs[site][0] + pairs[site][1] - net;
        const pull = good ? good[other] : builder.drive(other, {});
        if (name !== "wired-or")
          kept.push(builder.gate(Gate.Or, pull, builder.gate(Gate.Not, parameter(site, net, other, 0))));
        if (name !== "wired-and") raised.push(builder.gate(Gate.And, pull, parameter(site, net, other, 1)));
      }
      const lowered = kept.length > 0 ? builder.gate(Gate.And, driven, ...kept) : driven;
      return raised.length > 0 ? builder.gate(Gate.Or, lowered, ...raised) : lowered;
    },
  });
  const loops = candidates.length - pairs.length;
  return {
    ...model,
    rivalsOf: (site) => pairs[site].flatMap((net) => sitesAt[net].filter((other) => other !== site)),
    describe: (index) => ({
      ...spanAt(circuit.nodeSpans, descriptions[index].net),
      name: descriptions[index].name,
    }),
    ...(loops > 0 && {
      leftOut: `${counted(loops, "pair")} that would close a loop${multiplicity > 1 ? ", alone or with others" : ""}`,
    }),
  };
}

function goodCopy({ type, faninStart, fanin, inputCount }: Graph, builder: ParametricBuilder): number[] {
  const copy: number[] = [];
  type.forEach((gate: Gate, node) => {
    const inputs = Array.from(fanin.subarray(faninStart[node], faninStart[node + 1]), (input) => copy[input]);
    const isSink = gate === Gate.Output || gate === Gate.Hidden;
    copy.push(node < inputCount ? node : builder.gate(isSink ? Gate.Buf : gate, ...inputs));
  });
  return copy;
}

/** Keeps each net at a higher level than all that it depends on. A bridged net depends on the other's gate's inputs. */
class Levels {
  private readonly level: Int32Array;
  private readonly readers: number[][];

  constructor(private readonly graph: Graph) {
    const { type, fanin, owner } = graph;
    this.level = new Int32Array(type.length);
    this.readers = Array.from(type, () => []);
    fanin.forEach((net, pin) => this.link(net, owner[pin]));
  }

  closesLoop([a, b]: NetPair): boolean {
    return this.feeds(a, b) || this.feeds(b, a);
  }

  join([a, b]: NetPair): true {
    for (const input of this.inputsOf(a)) this.link(input, b);
    for (const input of this.inputsOf(b)) this.link(input, a);
    return true;
  }

  order(): number[] {
    return Array.from(this.level.keys()).sort((a, b) => this.level[a] - this.level[b]);
  }

  private inputsOf(node: number): Int32Array {
    return this.graph.fanin.subarray(this.graph.faninStart[node], this.graph.faninStart[node + 1]);
  }

  private feeds(net: number, gate: number): boolean {
    const { level, readers } = this;
    const inputs = this.inputsOf(gate);
    const highest = inputs.reduce((most, input) => Math.max(most, level[input]), -1);
    const reached = new Set([net]);
    for (const each of reached) {
      if (level[each] < highest) for (const reader of readers[each]) reached.add(reader);
    }
    return inputs.some((input) => reached.has(input));
  }

  private link(net: number, reader: number): void {
    const { level, readers } = this;
    readers[net].push(reader);
    const raised = level[reader] > level[net] ? [] : [net];
    for (const each of raised) {
      for (const later of readers[each]) {
        if (level[later] > level[each]) continue;
        level[later] = level[each] + 1;
        raised.push(later);
      }
    }
  }
}
