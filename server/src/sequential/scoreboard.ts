/** What the engines that go vector by vector have in common: the faults by place, and their grades so far. */
import { controllingValue, inversion } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { Status } from "../faults/verdicts";
import { createPatterns, hasBit } from "../formats/patterns";
import { noGrades, type EngineControls, type SequenceGrades, type SequenceRun } from "./engine";
import { putValue } from "./good-machine";
import { X } from "./machine";

/** A fault is known by its place in `run.faults`. */
export interface CycleSimulator {
  /** The good machine's, of every node in the last cycle. */
  readonly values: Uint8Array;
  /** Simulates a vector, tells the scoreboard what the outputs show, and clocks. */
  cycle(index: number): void;
  /** Calls back for each fault that leaves a bit of state with another value than the good machine's. */
  forEachStored(visit: (fault: number, value: number) => void): void;
}

export class Scoreboard {
  /** Faults that are detected, and so no longer simulated. */
  readonly dropped: Uint8Array;
  private readonly grades: ReturnType<typeof noGrades>;
  private index = 0;

  constructor(private readonly run: SequenceRun) {
    this.dropped = new Uint8Array(run.faults.length);
    this.grades = noGrades(run.faults.length);
  }

  /** Whether a difference from this good value counts at an output, in this cycle. */
  isMeasured(column: number, good: number): boolean {
    return good !== X && !(this.run.masked && hasBit(this.run.masked, this.index, column));
  }

  /** A measured output differs from the good one, with a known value or with X. */
  see(fault: number, isKnown: boolean): void {
    const { status, pattern } = this.grades;
    if (isKnown ? this.dropped[fault] : (status[fault] as Status) !== Status.Undetected) return;
    status[fault] = isKnown ? Status.Detected : Status.PossiblyDetected;
    pattern[fault] = this.index;
    if (isKnown) this.dropped[fault] = 1;
  }

  grade(simulator: CycleSimulator, { cancellation, onProgress }: EngineControls): SequenceGrades {
    const { machine, vectors, start } = this.run;
    const { values } = simulator;
    const responses = createPatterns(machine.outputs.length, vectors.count);
    for (; this.index < vectors.count; this.index++) {
      cancellation.check();
      simulator.cycle(this.index);
      machine.outputs.forEach((node, column) => putValue(responses, this.index, column, values[node]));
      onProgress?.(this.index + 1);
    }
    simulator.forEachStored((fault, value) => {
      if (value === X && !this.dropped[fault]) this.grades.blocksInitialisation[fault] = 1;
    });
    const finalState =
      vectors.count > 0 ? Uint8Array.from(machine.next, (node) => values[node]) : start.slice();
    return { ...this.grades, responses, finalState };
  }
}

/** The places in `faults` of those that have each key. */
export function faultsBy(
  faults: Int32Array,
  keys: number,
  keyOf: (fault: number) => number,
): (number[] | undefined)[] {
  const places = new Array<number[] | undefined>(keys).fill(undefined);
  faults.forEach((fault, at) => (places[keyOf(fault)] ??= []).push(at));
  return places;
}

/** A gate's output, given the values of its `count` inputs. A source without a value of its own is X. */
export function gateValue(gate: Gate, inputs: ArrayLike<number>, count: number): number {
  if (count === 0) return gate === Gate.Zero ? 0 : gate === Gate.One ? 1 : X;
  const controlling = controllingValue(gate);
  let value = controlling === 0 ? 1 : 0;
  for (let at = 0; at < count; at++) {
    const input = inputs[at];
    if (input === controlling) return input ^ inversion(gate);
    if (input === X) value = X;
    else if (controlling < 0 && value !== X) value ^= input;
  }
  return value === X ? X : value ^ inversion(gate);
}
