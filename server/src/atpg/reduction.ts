/**
 * Essential-fault reduction (Hamzaoglu and Patel, "Test Set Compaction Algorithms for Combinational Circuits",
 * ICCAD 1998) as a local search. The pattern that is needed least is removed, and the others are rebuilt in turn
 * until they detect its essential faults. A fault gains weight while it is missing, and so comes to displace
 * lighter ones (Gao et al., "An Efficient Local Search Heuristic with Row Weighting for the Unicost Set Covering
 * Problem", EJOR, 2015). The smallest complete set on the way is the result.
 */
import type { Deadline } from "../runtime/deadline";
import type { Cube } from "../simulation/kernel";
import type { Random } from "../simulation/random";
import type { Member } from "../simulation/team";
import { fitFaults } from "./dynamic-compaction";
import { bestNeighbor } from "./neighbors";
import type { TestSet } from "./test-set";

/** The search ends after this many of the kernel's steps, or this many rounds without a smaller set. */
const EFFORT_LIMIT = 300_000_000;
const IDLE_ROUNDS = 60;
/** For a fault that no pattern detects, and for one that another pattern does. */
const CONFLICTS = { missing: 20, wanted: 5 };

/** Leaves `set` changed, and most likely incomplete. */
export function reduceTests(
  member: Member,
  set: TestSet,
  random: Random,
  onProgress: (done: number, total: number) => void,
  deadline?: Deadline,
): Cube[] {
  const search = new Reduction(member, set, random);
  let best = set.patterns();
  for (let idle = 0; idle < IDLE_ROUNDS; idle++) {
    for (const slot of random.shuffle(Int32Array.from(set.slots))) {
      member.cancellation.check();
      if (search.isComplete()) {
        set.removeNeedless();
        best = set.patterns();
        if (best.length === 1) return best;
        search.removeLightest();
        idle = 0;
      }
      if (search.effort >= EFFORT_LIMIT || deadline?.passed) return best;
      onProgress(search.effort, EFFORT_LIMIT);
      if (set.slots.includes(slot)) search.rebuild(slot);
    }
    search.weighMissing();
  }
  return search.isComplete() ? set.patterns() : best;
}

class Reduction {
  effort = 0;
  private readonly weight: Int32Array;

  constructor(
    private readonly member: Member,
    private readonly set: TestSet,
    private readonly random: Random,
  ) {
    this.weight = new Int32Array(set.faults.length).fill(1);
  }

  isComplete(): boolean {
    const { surplus } = this.set;
    for (let index = 0; index < surplus.length; index++) if (surplus[index] < 0) return false;
    return true;
  }

  removeLightest(): void {
    const totals = this.set.essentialWeights((index) => this.weight[index]);
    this.set.remove(this.set.slots.reduce((a, b) => (totals[b] < totals[a] ? b : a)));
  }

  weighMissing(): void {
    const { surplus } = this.set;
    for (let index = 0; index < surplus.length; index++) if (surplus[index] < 0) this.weight[index]++;
  }

  /** Fits what it can around the essential faults of a pattern, and then lets it trade them for heavier ones. */
  rebuild(slot: number): void {
    const { member, set, random, weight } = this;
    const { kernel } = member;
    const { faults, surplus } = set;
    const essential: number[] = [];
    const missing: number[] = [];
    /** Detecting these frees another pattern of them. */
    const wanted: number[] = [];
    for (let index = 0; index < faults.length; index++) {
      if (surplus[index] > 1) continue;
      const detects = set.detects(slot, index);
      if (surplus[index] === detects) wanted.push(index);
      else if (surplus[index] < detects) (detects ? essential : missing).push(index);
    }
    const faultsOf = (indexes: Int32Array) => indexes.map((index) => faults[index]);
    kernel.openPattern(set.at(slot));
    for (const index of this.heaviestFirst(essential)) kernel.keepFault(faults[index]);
    this.effort += fitFaults(member, faultsOf(this.heaviestFirst(missing)), CONFLICTS.missing);
    this.effort += fitFaults(member, faultsOf(random.shuffle(Int32Array.from(wanted))), CONFLICTS.wanted);

    const atStake = Int32Array.from(essential.concat(missing));
    const weights = atStake.map((index) => weight[index]);
    const pattern = bestNeighbor(member, kernel.readPattern(), faultsOf(atStake), weights, random);
    if (!set.has(pattern)) set.replace(slot, pattern);
    // What the two simulations cost.
    this.effort += faults.length + member.graph.type.length;
  }

  private heaviestFirst(indexes: number[]): Int32Array {
    return this.random.shuffle(Int32Array.from(indexes)).sort((a, b) => this.weight[b] - this.weight[a]);
  }
}
