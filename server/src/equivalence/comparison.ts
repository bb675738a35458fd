/** What an equivalence check finds. */

export type Verdict = "equivalent" | "different" | "undecided";

/** A place where the circuits are compared. `pin` is any other that matters: of a black box, a latch, a cut loop. */
export interface ComparePoint {
  kind: "output" | "flop" | "clock" | "pin";
  name: string;
}

/** Names are those of the first circuit. */
export interface Counterexample {
  inputs: Record<string, 0 | 1>;
  flops: Record<string, 0 | 1>;
  /** With the value in the first circuit, then in the second. */
  differences: (ComparePoint & { values: [number, number] })[];
  /** From reset: the inputs of every cycle, the reset's first. The differences are in the last, whose inputs are `inputs`. */
  sequence?: Record<string, 0 | 1>[];
  resetCycles?: number;
}

export interface Comparison {
  verdict: Verdict;
  /** How many points were compared, and how many internal nets SAT proved equal on the way. */
  points: number;
  merged: number;
  counterexample?: Counterexample;
  /** Why the verdict is `undecided`. */
  doubts?: string[];
}
