/** What every engine of sequential fault simulation is given, and what it must answer. */
import type { Patterns } from "../formats/patterns";
import type { Cancellation } from "../runtime/cancellation";
import { NEVER } from "../simulation/fault-simulation";
import type { Grades } from "../simulation/grading";
import type { Machine } from "./machine";

/** Plain data. Each fault's result depends on that fault alone, so the list may be split at will. */
export interface SequenceRun {
  machine: Machine;
  /** Numbered as in `faults/fault-list.ts`. One may come twice. */
  faults: Int32Array;
  /** One for each cycle, with a column for each of `machine.inputs`. */
  vectors: Patterns;
  /** For each bit of state 0, 1 or X, in the good machine and in every faulty one. */
  start: Uint8Array;
  /** Has a 1 for each output that is not measured in a cycle. */
  masked?: Patterns;
}

/**
 * A fault is detected where a measured output is known in both machines and differs, and possibly detected where
 * only the good one's is known. `pattern` is the first cycle that earns the fault's final status.
 */
export interface FaultGrades extends Grades {
  /** 1 for a fault, never detected, that leaves a bit of state X at the end where the good machine knows it. */
  blocksInitialisation: Uint8Array;
}

export interface SequenceGrades extends FaultGrades {
  /** The good machine's outputs in every cycle. */
  responses: Patterns;
  /** The good machine's state after the last cycle. */
  finalState: Uint8Array;
}

export interface EngineControls {
  cancellation: Cancellation;
  onProgress?: (vectorsDone: number) => void;
}

export type Engine = (run: SequenceRun, controls: EngineControls) => SequenceGrades;

/** Before any vector. */
export function noGrades(faults: number): FaultGrades {
  return {
    status: new Uint8Array(faults),
    pattern: new Int32Array(faults).fill(NEVER),
    blocksInitialisation: new Uint8Array(faults),
  };
}
