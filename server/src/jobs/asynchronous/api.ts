/** The public types of `simulate --asynchronous`. */
import type { FaultName } from "../../faults/names";
import type { StatusName } from "../../faults/verdicts";

export interface AsynchronousOptions {
  /** Simulate event by event, with delays and with loops closed. The other options here need it. */
  asynchronous?: boolean;
  /** Of each gate that has none written: `RISE[,FALL]`, each a time or `MIN:MAX`. Default `1`. */
  delay?: string;
  /** Give every gate `delay`, whatever the netlist says. */
  ignoreDelays?: boolean;
  /** What latches and flops hold at first, by net. `*` stands for any text in a flop's name. */
  initial?: Record<string, 0 | 1>;
  /** The time after which what still changes is taken to oscillate. */
  settleLimit?: number;
  /** Faults this many times as active as the mean are set aside. Default 16; 0 keeps all. */
  hyperactive?: number;
  /** A file of pairs of nets, or DEF, whose shorts are graded too. */
  shorts?: string;
  /** The value that wins in a short. Default 0. */
  dominant?: 0 | 1;
  /** A VCD file to write. */
  waveforms?: string;
  /** The faulty circuits to put beside the good one there: `NET/0`, `NET->SINK/1`, or a short, `A&B` or `A|B`. */
  waveformFaults?: string[];
}

export interface HazardEntry {
  kind: "race" | "oscillation";
  nets: string[];
  /** Those that cause it, counting from 0. */
  vectors: number[];
}

export interface StarFault extends FaultName {
  /** `unknown` is any other way to an X, such as a latch that is never set, or overlapping delays. */
  cause: "race" | "oscillation" | "unknown";
  vector: number;
}

export interface ShortEntry {
  nets: [string, string];
  dominant: 0 | 1;
  status: StatusName;
  /** The first vector that earns the status. */
  pattern?: number;
}

export interface AsynchronousSummary {
  /** Pairs of cross-coupled NAND or NOR gates. */
  latches: number;
  settleLimit: number;
  /** Fewer than `patterns` if the time limit ran out. The faults that were left are then `aborted`. */
  simulated: number;
  /** Of the good circuit. */
  hazards: HazardEntry[];
  /** Not detected, and unpredictable where the good circuit is not. One for each class. */
  stars: StarFault[];
  /** Set aside unresolved, and counted as `aborted`. */
  hyperactive: FaultName[];
  shorts?: ShortEntry[];
  /** The file that was written. */
  waveforms?: string;
}
