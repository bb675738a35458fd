/** What goes into `test-points` and what comes out. */
import type { FaultName } from "../faults/names";
import type { Coverage, FaultCounts } from "../faults/verdicts";
import type { Location } from "../formats/source";
import type { LocatedEdit } from "../formats/text-edits";
import type { PointKind } from "../test-points/points";
import type { NetlistOptions, Position } from "./api";

export const TEST_POINT_DEFAULTS = { random: 10_000, target: 99, maxPoints: 50 };

export interface TestPointsOptions extends NetlistOptions {
  /** A file for the edited netlist, or an existing folder for all the files of the design. By default, nothing is written. */
  output?: string;
  /** Write the edits into the design's own files. */
  inPlace?: boolean;
  /** How many random patterns the chip is to be tested with. */
  random?: number;
  /** The test coverage to stop at, in percent. */
  target?: number;
  /** A point in a module counts once for each instance. */
  maxPoints?: number;
  /** Only points of this kind. */
  only?: "observe" | "control";
  /** In place of a target: the best point for the faults at this place, such as where a finding starts. */
  at?: Position;
  /** The same, for `NET`, `NET/0` or `NET->SINK/1`. */
  fault?: string;
}

/** Its place is where its net is driven. */
export interface TestPoint extends Location {
  /** `control-0` forces its net to 0 while its port is 1. */
  kind: PointKind;
  /** One for each instance of its module. */
  nets: string[];
  /** The new ports of the top module. In BENCH an observed net is its own port. */
  ports: string[];
  /** How many fewer classes of the design's faults are missed than with only the points before it: a mean of four runs. */
  gain: number;
}

/** Under random patterns, as `simulate --random` grades them, with those that they miss searched for a proof. */
export interface RandomCoverage {
  faults: FaultCounts;
  coverage: Coverage;
}

export interface TestPointsReport {
  schema: 1;
  patterns: number;
  points: TestPoint[];
  before: RandomCoverage;
  /** Of the edited text, so with the faults of the points themselves. */
  after: RandomCoverage;
  /** Absent with `at` or `fault`. */
  target?: { coverage: number; isMet: boolean };
  /** With `at` or `fault`: the hardest fault there, and how many of the patterns detect it. */
  focus?: { fault: FaultName; before: number; after: number };
  /** Why there are no points, or no more. */
  note?: string;
  /** Proved to keep the function while the new inputs are 0. Each file's are in order, and refer to its text before any. */
  edits: { file: string; edits: LocatedEdit[] }[];
  written: string[];
}
