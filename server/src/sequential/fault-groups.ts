/**
 * The faults that are still being simulated, 128 to a group, laid out in the kernel's memory as
 * `kernel/sequential.ts` reads them. As faults are detected, the others are packed into fewer groups.
 */
import { Status } from "../faults/verdicts";
import { NEVER } from "../simulation/fault-simulation";
import { lowestBit, popcount } from "../simulation/pattern-set";
import { noGrades, type FaultGrades, type SequenceRun } from "./engine";
import { X } from "./machine";
import type { MachineKernel } from "./machine-kernel";

export const LANES = 128;
/** In words. */
const GROUP = { size: 12, live: 0, possible: 4, injections: 8, differences: 9, differencesEnd: 10 };
const INJECTION_SIZE = 17;
export const DIFFERENCE_SIZE = 9;

export class FaultGroups {
  private readonly grades: FaultGrades;
  /** For each lane of each group, an index into `faults`. */
  private members: Int32Array;
  private groups = 0;
  private firstCycles = 0;

  constructor(
    private readonly kernel: MachineKernel,
    private readonly faults: Int32Array,
  ) {
    this.grades = noGrades(faults.length);
    this.members = faults.map((_, index) => index);
    this.layOut();
  }

  private get count(): number {
    return Math.ceil(this.members.length / LANES);
  }

  /** Returns how many faults are left. */
  simulateRow(run: SequenceRun, first: number): number {
    this.kernel.simulateRow(run, first, this.groups, this.count, this.firstCycles);
    let live = 0;
    for (let group = 0; group < this.count; group++)
      for (let word = 0; word < 4; word++)
        live += popcount(this.kernel.words[this.field(group, GROUP.live) + word]);
    if (live > 0 && Math.ceil(live / LANES) <= 0.9 * this.count) this.pack();
    return live;
  }

  finish(): FaultGrades {
    this.collect();
    const { words } = this.kernel;
    const good = this.kernel.goodState();
    for (let group = 0; group < this.count; group++) {
      const differences = this.differencesOf(group);
      for (let at = 0; at < differences.length; at += DIFFERENCE_SIZE) {
        for (let word = 0; word < 4 && good[differences[at]] !== X; word++) {
          const live = words[this.field(group, GROUP.live) + word];
          for (
            let lanes = (differences[at + 1 + word] ^ differences[at + 5 + word]) & live;
            lanes;
            lanes &= lanes - 1
          )
            this.grades.blocksInitialisation[this.members[group * LANES + 32 * word + lowestBit(lanes)]] = 1;
        }
      }
    }
    return this.grades;
  }

  private field(group: number, offset: number): number {
    return this.groups + group * GROUP.size + offset;
  }

  private differencesOf(group: number): Int32Array {
    const { words } = this.kernel;
    return words.subarray(
      words[this.field(group, GROUP.differences)] >>> 2,
      words[this.field(group, GROUP.differencesEnd)] >>> 2,
    );
  }

  private collect(): void {
    const { words } = this.kernel;
    const { status, pattern } = this.grades;
    this.members.forEach((index, lane) => {
      const detected = words[this.firstCycles + 2 * lane];
      const first = detected === NEVER ? words[this.firstCycles + 2 * lane + 1] : detected;
      if (first === NEVER) return;
      status[index] = detected === NEVER ? Status.PossiblyDetected : Status.Detected;
      pattern[index] = first;
    });
  }

  /** Makes groups of `members`, each in the good machine's state. */
  private layOut(): void {
    const { kernel, members, count } = this;
    // The kernel writes one difference past the last.
    const room = (kernel.machine.state.length + 1) * DIFFERENCE_SIZE;
    const injections = Array.from({ length: count }, (_, group) => this.injectionsOf(group));
    let injection = kernel.region(
      "injections",
      injections.reduce((sum, { length }) => sum + length, 0),
    );
    const differences = kernel.region("differences", count * room);
    this.groups = kernel.region("groups", count * GROUP.size);
    this.firstCycles = kernel.region("first cycles", 2 * members.length);
    const { words } = kernel;
    words.fill(0, this.groups, this.groups + count * GROUP.size);
    words.fill(NEVER, this.firstCycles, this.firstCycles + 2 * members.length);
    for (let group = 0; group < count; group++) {
      words.set(injections[group], injection);
      words[this.field(group, GROUP.injections)] = 4 * injection;
      injection += injections[group].length;
      words[this.field(group, GROUP.differences)] = 4 * (differences + group * room);
      words[this.field(group, GROUP.differencesEnd)] = 4 * (differences + group * room);
    }
    members.forEach((index, lane) => {
      const word = this.field(lane >> 7, (lane >> 5) & 3);
      words[word + GROUP.live] |= 1 << lane;
      if (this.grades.pattern[index] !== NEVER) words[word + GROUP.possible] |= 1 << lane;
    });
  }

  /** In the order of their nodes, and closed by a node past the last. */
  private injectionsOf(group: number): Int32Array {
    const { logic } = this.kernel;
    const keys: number[] = [];
    this.members.subarray(group * LANES, (group + 1) * LANES).forEach((index, lane) => {
      logic.forEachStuckPin(this.faults[index], (pin, value) => keys.push((2 * pin + value) * LANES + lane));
    });
    const injections = new Int32Array(keys.length * INJECTION_SIZE + 1);
    let [at, last] = [-INJECTION_SIZE, -1];
    for (const key of Float64Array.from(keys).sort()) {
      const node = Math.floor(key / (4 * LANES));
      if (node !== last) injections[(at += INJECTION_SIZE)] = last = node;
      injections[at + 1 + ((key >> 5) & 15)] |= 1 << key;
    }
    injections[(at += INJECTION_SIZE)] = logic.nodeCount;
    return injections.subarray(0, at + 1);
  }

  /** Each fault that is left takes its state with it. */
  private pack(): void {
    this.collect();
    const old = Array.from({ length: this.count }, (_, group) => this.differencesOf(group).slice());
    const origins = this.members
      .map((_, lane) => lane)
      .filter((lane) => (this.grades.status[this.members[lane]] as Status) !== Status.Detected);
    this.members = origins.map((lane) => this.members[lane]);
    this.layOut();
    const places = new Int32Array(this.kernel.machine.state.length);
    for (let group = 0; group < this.count; group++)
      this.gather(group, origins.subarray(group * LANES, (group + 1) * LANES), old, places.fill(0));
  }

  /** `places` comes as zeros, and is for the address of each bit's difference. */
  private gather(group: number, origins: Int32Array, old: Int32Array[], places: Int32Array): void {
    const { words } = this.kernel;
    let end = words[this.field(group, GROUP.differences)] >>> 2;
    const laneOf = new Int32Array(32);
    for (let lane = 0; lane < origins.length;) {
      const source = origins[lane] >> 5;
      let wanted = 0;
      for (; lane < origins.length && origins[lane] >> 5 === source; lane++) {
        wanted |= 1 << origins[lane];
        laneOf[origins[lane] & 31] = lane;
      }
      const differences = old[source >> 2];
      for (let at = 0; at < differences.length; at += DIFFERENCE_SIZE) {
        const bit = differences[at];
        for (let half = 1; half < DIFFERENCE_SIZE; half += 4) {
          for (let lanes = differences[at + half + (source & 3)] & wanted; lanes !== 0; lanes &= lanes - 1) {
            if (places[bit] === 0) {
              words.fill(0, end, end + DIFFERENCE_SIZE)[end] = bit;
              places[bit] = end;
              end += DIFFERENCE_SIZE;
            }
            const to = laneOf[lowestBit(lanes)];
            words[places[bit] + half + (to >> 5)] |= 1 << to;
          }
        }
      }
    }
    words[this.field(group, GROUP.differencesEnd)] = 4 * end;
  }
}
