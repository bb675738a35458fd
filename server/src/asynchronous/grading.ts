/**
 * Grades vectors with the event-driven simulator. A fault is detected when a settled output is known in both circuits
 * and differs. Hyperactive faults (LAMP, section VII) enter lists far more often than the rest and take most of the
 * time, so they are set aside without a verdict.
 */
import { Status } from "../faults/verdicts";
import type { Deadline } from "../runtime/deadline";
import { NEVER } from "../simulation/fault-simulation";
import { HazardWatch, type Hazard } from "./hazards";
import { Machines } from "./machines";
import type { Network } from "./network";
import { isKnown, machineOf, symbolOf, Value, valueOf, type Signal } from "./signals";
import { Simulator, type Upset } from "./simulator";
import { applyVector, type Trial } from "./vectors";

export const HYPERACTIVE = 16;
/** A verdict is only given up for a real saving: this many entries each, and together this share of all. */
const LEAST_ACTIVITY = 10_000;
const LEAST_SHARE = 0.2;

export interface GradingOptions {
  /** How many times the mean activity makes a fault hyperactive. 0 keeps them all. */
  hyperactive?: number;
  deadline?: Deadline;
  onVector?: (done: number) => void;
  /** Whether a vector's output is looked at. By default, all are. */
  isMeasured?: (vector: number, column: number) => boolean;
}

/** By machine: the faults, then the network's shorts. */
export interface AsynchronousGrades {
  status: Uint8Array;
  /** The first vector that earns the status, or `NEVER`. */
  vector: Int32Array;
  /** The first race or oscillation that the good circuit does not have. */
  upsets: Map<number, { kind: Upset; vector: number }>;
  hyperactive: number[];
  /** The good outputs, for each vector that was simulated. */
  responses: string[];
  /** Each loop once for each kind. */
  hazards: (Hazard & { vectors: number[] })[];
}

export function gradeAsynchronous(
  network: Network,
  faults: ArrayLike<number>,
  trial: Trial,
  options: GradingOptions = {},
): AsynchronousGrades {
  return new Grader(network, new Machines(network, faults), trial, options).run();
}

class OutOfTime extends Error {}

class Grader {
  private readonly simulator: Simulator;
  private readonly watch: HazardWatch;
  private readonly grades: AsynchronousGrades;
  private readonly hazards = new Map<string, AsynchronousGrades["hazards"][number]>();
  private readonly activity: Float64Array;
  /** The vectors that each machine was simulated for, summed. */
  private exposure = 0;
  private index = 0;
  private hasDropped = false;

  constructor(
    network: Network,
    private readonly machines: Machines,
    private readonly trial: Trial,
    private readonly options: GradingOptions,
  ) {
    this.simulator = new Simulator(network, machines, {
      ...trial,
      cancellation: { check: () => this.check() },
    });
    this.watch = new HazardWatch(this.simulator);
    this.activity = new Float64Array(machines.count);
    this.grades = {
      status: new Uint8Array(machines.count),
      vector: new Int32Array(machines.count).fill(NEVER),
      upsets: new Map(),
      hyperactive: [],
      responses: [],
      hazards: [],
    };
  }

  run(): AsynchronousGrades {
    try {
      this.applyVectors();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.machines.dropped.forEach(
        (isDropped, machine) => isDropped || this.drop(machine, Status.Aborted, NEVER),
      );
    }
    return { ...this.grades, hazards: [...this.hazards.values()] };
  }

  private applyVectors(): void {
    const { simulator, trial, machines } = this;
    const { hyperactive = HYPERACTIVE, onVector } = this.options;
    simulator.initialize(trial.state);
    simulator.observer = {
      changed: (node, old, next) => {
        this.watch.changed(node, old, next);
        if (hyperactive > 0 && simulator.network.delays[node]) this.countEntries(old.list, next.list);
      },
      upset: (kind, node, where) => this.upset(kind, node, where),
    };
    for (; this.index < trial.vectors.count; this.index++) {
      this.check();
      this.exposure += machines.dropped.reduce((live, isDropped) => live - isDropped, machines.count);
      applyVector(simulator, trial, this.index, (isStrobe) => {
        if (isStrobe) this.strobe();
        for (const hazard of this.watch.take()) this.note(hazard);
      });
      if (hyperactive > 0 && this.index + 1 < trial.vectors.count) this.setAside(hyperactive);
      onVector?.(this.index + 1);
    }
  }

  /** One vector may take long to settle, so this is asked at every tick too. */
  private check(): void {
    this.trial.cancellation?.check();
    if (this.options.deadline?.passed) throw new OutOfTime();
  }

  private strobe(): void {
    const { status, vector, responses } = this.grades;
    const { values, network } = this.simulator;
    const outputs = Array.from(network.circuit.outputs, (output) => values[output]);
    responses.push(outputs.map(({ good }) => symbolOf(good)).join(""));
    outputs.forEach(({ good, list }, column) => {
      if (!isKnown(good) || this.options.isMeasured?.(this.index, column) === false) return;
      for (const listed of list) {
        const machine = machineOf(listed);
        if (isKnown(valueOf(listed))) this.drop(machine, Status.Detected, this.index);
        else if ((status[machine] as Status) === Status.Undetected)
          [status[machine], vector[machine]] = [Status.PossiblyDetected, this.index];
      }
    });
    this.purge();
  }

  private upset(kind: Upset, node: number, { good, list }: Signal): void {
    const { upsets } = this.grades;
    if (good !== Value.Unset) return this.watch.upset(kind, node);
    for (const machine of list.map(machineOf))
      if (!upsets.has(machine)) upsets.set(machine, { kind, vector: this.index });
  }

  private note(hazard: Hazard): void {
    const key = `${hazard.kind} ${hazard.nodes.join()}`;
    if (!this.hazards.has(key)) this.hazards.set(key, { ...hazard, vectors: [] });
    const { vectors } = this.hazards.get(key)!;
    if (vectors.at(-1) !== this.index) vectors.push(this.index);
  }

  private countEntries(old: readonly number[], next: readonly number[]): void {
    for (let at = 0, before = 0; at < next.length; at++) {
      const machine = machineOf(next[at]);
      while (before < old.length && machineOf(old[before]) < machine) before++;
      if (before === old.length || machineOf(old[before]) !== machine) this.activity[machine]++;
    }
  }

  /** Activity is taken per vector, or every fault that lasts would seem busier than those that were dropped early. */
  private setAside(factor: number): void {
    const { activity, machines } = this;
    const total = activity.reduce((sum, count) => sum + count, 0);
    const most = Math.max(LEAST_ACTIVITY, (factor * total * (this.index + 1)) / this.exposure);
    const busy: number[] = [];
    activity.forEach((count, machine) => count > most && !machines.dropped[machine] && busy.push(machine));
    if (busy.reduce((sum, machine) => sum + activity[machine], 0) < LEAST_SHARE * total) return;
    for (const machine of busy) {
      this.drop(machine, Status.Aborted, NEVER);
      this.grades.hyperactive.push(machine);
    }
    this.purge();
  }

  private drop(machine: number, status: Status, vector: number): void {
    this.machines.dropped[machine] = 1;
    this.grades.status[machine] = status;
    this.grades.vector[machine] = vector;
    this.hasDropped = true;
  }

  private purge(): void {
    if (this.hasDropped) this.simulator.purge();
    this.hasDropped = false;
  }
}
