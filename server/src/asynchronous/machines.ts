/** Where each faulty circuit differs from the good one. Stuck-at faults are numbered first, then the shorts. */
import { stuckValue } from "../faults/fault-list";
import { evaluate, wired } from "./gates";
import type { Network } from "./network";
import { entry, inject, known, machineOf, valueIn, type Signal } from "./signals";

export class Machines {
  readonly count: number;
  /** Those that are no longer simulated. */
  readonly dropped: Uint8Array;
  /** By line of the fault list, its stuck values as entries. */
  private readonly stuck: (number[] | undefined)[];
  private readonly shorts = new Map<number, { machine: number; other: number; dominant: 0 | 1 }[]>();
  private readonly nodes: number;

  constructor(
    private readonly network: Network,
    faults: ArrayLike<number>,
  ) {
    const { circuit, options, shorted } = network;
    this.nodes = circuit.type.length;
    this.stuck = new Array<number[] | undefined>(this.nodes + circuit.fanin.length).fill(undefined);
    for (let machine = 0; machine < faults.length; machine++)
      (this.stuck[faults[machine] >> 1] ??= []).push(entry(machine, known(stuckValue(faults[machine]))));
    for (const node of shorted.values()) this.shorts.set(node, []);
    options.shorts?.forEach(({ nets, dominant }, at) =>
      nets.forEach((net, side) =>
        this.shorts
          .get(shorted.get(net)!)!
          .push({ machine: faults.length + at, other: nets[1 - side], dominant }),
      ),
    );
    this.count = faults.length + (options.shorts?.length ?? 0);
    this.dropped = new Uint8Array(this.count);
  }

  /** Those with a fault on one of the lines, in rising order. */
  on(lines: number[]): number[] {
    return [...new Set(lines)]
      .flatMap((line) => this.stuck[line]?.map(machineOf) ?? [])
      .sort((a, b) => a - b);
  }

  withStem(node: number, signal: Signal): Signal {
    return node < this.nodes ? inject(signal, this.stuck[node]) : signal;
  }

  /** A node's function of the present values. */
  evaluate(node: number, values: readonly Signal[]): Signal {
    const { operations, inputs, circuit } = this.network;
    if (node >= this.nodes) {
      const own = values[inputs[node][0]];
      const shorts = this.shorts.get(node)?.filter(({ machine }) => !this.dropped[machine]);
      const joined = shorts?.map(({ machine, other, dominant }) =>
        entry(machine, wired(valueIn(own, machine), valueIn(values[other], machine), dominant)),
      );
      return joined
        ? inject(own, joined)
        : evaluate(
            operations[node],
            inputs[node].map((input) => values[input]),
          );
    }
    const first = this.nodes + circuit.faninStart[node];
    // A source that has been given an input has no pin.
    const pins = circuit.faninStart[node + 1] - circuit.faninStart[node];
    const read = inputs[node].map((input, at) =>
      at < pins ? inject(values[input], this.stuck[first + at]) : values[input],
    );
    return this.withStem(node, evaluate(operations[node], read));
  }

  readonly isLive = (listed: number) => !this.dropped[machineOf(listed)];

  /** Stops injecting those that are dropped. */
  purge(): void {
    this.stuck.forEach((entries, line) => {
      if (entries && !entries.every(this.isLive)) this.stuck[line] = entries.filter(this.isLive);
    });
  }
}
