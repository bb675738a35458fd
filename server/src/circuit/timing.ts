/** What the acyclic, untimed graph leaves out, noted so that `asynchronous/` can put it back. */
import type { Span } from "../formats/source";
import type { Delay } from "../formats/verilog/delay";
import type { CircuitBuilder } from "./builder";
import type { Levelized } from "./levelize";

/** Of a flop or a latch. */
export interface StorageNodes {
  /** The source that stands for what it holds. */
  state: number;
  /** What it shows, once any set or reset has acted. */
  value: number;
  data: number;
  /** Absent for a BENCH flop. */
  clock?: number;
}

/** The nets that one statement with a delay drives. */
export interface TimedStatement extends Span {
  /** Absent if it cannot be read. */
  delay?: Delay;
  outputs: number[];
  /** Those of its subexpressions, which take no time of their own. */
  inner: number[];
}

/** By node. */
export interface Timing {
  /** Each unknown that a cut pin reads, with what drove that pin. */
  cuts: { unknown: number; driver: number }[];
  statements: TimedStatement[];
  /** `open` chooses between the data and the state. */
  latches: (StorageNodes & { open: number })[];
  /** `controls` set or reset it while they are 1. */
  flops: (StorageNodes & { controls: number[]; falling: boolean })[];
  /** Buffers that only join two names of one wire. */
  aliases: number[];
}

/** As `Timing`, by the builder's nets. */
export class TimingNotes {
  readonly cuts: Timing["cuts"] = [];
  readonly statements: Timing["statements"] = [];
  readonly latches: Timing["latches"] = [];

  resolve(builder: CircuitBuilder, { circuit, nodeOfNet }: Levelized): Timing {
    const nodeOfGate = (gate: number) => nodeOfNet(builder.gateNets[gate]);
    const nodes = (nets: number[]) => nets.map(nodeOfNet).filter((node) => node >= 0);
    return {
      cuts: this.cuts.map(({ unknown, driver }) => ({
        unknown: nodeOfNet(unknown),
        driver: nodeOfNet(driver),
      })),
      statements: this.statements.map((each) => ({
        ...each,
        outputs: nodes(each.outputs),
        inner: nodes(each.inner),
      })),
      latches: this.latches.map(({ state, value, data, clock, open }) => ({
        state: nodeOfNet(state),
        value: nodeOfNet(value),
        data: nodeOfNet(data),
        clock: nodeOfNet(clock!),
        open: nodeOfNet(open),
      })),
      flops: builder.flops.map((flop) => {
        const [capture, next] = [nodeOfGate(flop.capture), nodeOfNet(flop.next)];
        return {
          state: nodeOfGate(flop.state),
          value: nodeOfNet(flop.value),
          // The faults of a plain flop's data pin are on its sink.
          data: circuit.fanin[circuit.faninStart[capture]] === next ? capture : next,
          clock: flop.clock === undefined ? undefined : nodeOfNet(flop.clock),
          controls: nodes(flop.asynchronous),
          falling: !!flop.isFalling,
        };
      }),
      aliases: builder.aliases.map(nodeOfGate),
    };
  }
}
