/**
 * Finds the loops of the good circuit that lose their value: those that end at X, although no X comes into them and
 * some of their nets were known. Judging by the outcome works for every kind of delay, and leaves out the races that
 * a later change makes harmless.
 */
import { inversion, isParity } from "../circuit/circuit";
import type { Gate } from "../circuit/gate";
import { components, isLoop } from "./components";
import { Device } from "./gates";
import { isKnown, Value, type Signal } from "./signals";
import type { Simulator, Upset } from "./simulator";

export interface Hazard {
  kind: Upset;
  /** The circuit's nodes on the loop, in rising order. */
  nodes: number[];
}

export class HazardWatch {
  private readonly lost = new Set<number>();
  private readonly upsets = { race: new Set<number>(), oscillation: new Set<number>() };

  constructor(private readonly simulator: Simulator) {}

  changed(node: number, old: Signal, next: Signal): void {
    if (next.good === Value.X && isKnown(old.good) && this.simulator.network.looped.has(node))
      this.lost.add(node);
  }

  upset(kind: Upset, node: number): void {
    this.upsets[kind].add(node);
  }

  /** Those since the last call. The circuit must have settled. */
  take(): Hazard[] {
    const { lost, unknownInputs } = this;
    const hazards = components([...lost].filter(this.isX), unknownInputs).flatMap((loop) => {
      const members = new Set(loop);
      const isCause = loop.every((node) => unknownInputs(node).every((input) => members.has(input)));
      if (!isCause || !isLoop(loop, unknownInputs) || !loop.some((node) => lost.has(node))) return [];
      const nodes = new Set(loop.map((node) => this.simulator.network.origins[node]));
      return { kind: this.kindOf(members), nodes: [...nodes].sort((a, b) => a - b) };
    });
    for (const set of [lost, this.upsets.race, this.upsets.oscillation]) set.clear();
    return hazards;
  }

  private readonly isX = (node: number) => this.simulator.values[node].good === Value.X;

  private readonly unknownInputs = (node: number): number[] => {
    const { network, values } = this.simulator;
    const inputs = network.inputs[node];
    if (network.operations[node] === Device.Short) return [inputs[0]];
    const enable = network.operations[node] === Device.Latch ? values[inputs[0]].good : Value.X;
    return enable === Value.X
      ? inputs.filter(this.isX)
      : [inputs[enable === Value.One ? 1 : 2]].filter(this.isX);
  };

  private kindOf(loop: Set<number>): Upset {
    const meets = (nodes: Iterable<number>) => [...nodes].some((node) => loop.has(node));
    if (meets(this.upsets.race) || !this.inverts(loop)) return "race";
    if (meets(this.upsets.oscillation)) return "oscillation";
    return this.simulator.latches.some(({ gates }) => gates.every((gate) => loop.has(gate)))
      ? "race"
      : "oscillation";
  }

  /** Whether some way round the loop inverts. If none does, it has two stable states. */
  private inverts(loop: Set<number>): boolean {
    const { network, values } = this.simulator;
    const phases = new Map([[loop.values().next().value!, 0]]);
    for (const [node, phase] of phases) {
      const gate = network.operations[node] as Gate;
      const ones = isParity(gate)
        ? network.inputs[node].filter((input) => values[input].good === Value.One)
        : [];
      const wanted = phase ^ inversion(gate) ^ (ones.length & 1);
      for (const input of this.unknownInputs(node)) {
        if ((phases.get(input) ?? wanted) !== wanted) return true;
        phases.set(input, wanted);
      }
    }
    return false;
  }
}
