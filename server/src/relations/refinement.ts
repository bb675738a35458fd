/**
 * Fault equivalence by partition refinement (Dao, Lin and Mishchenko, "SAT-Based Fault Equivalence Checking in
 * Functional Safety Verification", IEEE TCAD, 2018). Faults stay in one group until a pattern tells them apart.
 * Each is compared with its group's first: a proof merges the two, and a counterexample is simulated on all groups.
 *
 * Unlike the paper's, groups start from one and not from the outputs that a fault can reach, which loses true
 * pairs, and they split on the whole response. The fault-free circuit is one more member, whose class is the
 * undetectable faults.
 */
import { CubeBlock } from "../atpg/cube-block";
import type { Graph } from "../circuit/circuit";
import type { Replacement } from "../faults/replacement";
import type { Patterns } from "../formats/patterns";
import { BLOCK_SIZE, Kernel } from "../simulation/kernel";
import { Random } from "../simulation/random";
import { loadReplacements } from "../simulation/replacements";
import { Search } from "../simulation/search-result";
import { Distinguisher, type Effort } from "./distinguisher";
import { CONTRADICTION, MandatoryAssignments } from "./mandatory-assignments";

/** The member that stands for no fault. The others are indexes of replacements. */
export const FAULT_FREE = -1;

export interface RefinementOptions extends Effort {
  seed: number;
  /** Only the classes of these members are wanted. Other faults may be left apart though they are equivalent. */
  focus?: ReadonlySet<number>;
  onProgress?: (done: number, total: number) => void;
}

export interface Partition {
  /** For each fault, the member that leads its class. Only a proof puts two in one class. */
  leaders: Int32Array;
  /** Leaders of which no two were told apart or proved equivalent. */
  unresolved: number[][];
}

/** A search takes about as long as simulating a block for this many faults or gates. */
const SEARCH_COST = 600;
/** Counterexamples in a round, at least. Each has several patterns, since their random rest splits groups too. */
const ROUND_SIZE = 64;
const COPIES = 8;
/** A group gets one counterexample in a round for this many members. More would mostly make the same splits. */
const MEMBERS_PER_TEST = 8;
/** A fault is compared with at most this many of its group, if the effort runs out each time. */
const MAX_ATTEMPTS = 3;

export function findClasses(
  graph: Graph,
  faults: readonly Replacement[],
  options: RefinementOptions,
): Promise<Partition> {
  const refinement = new Refinement(graph, faults, options);
  refinement.screen();
  return refinement.prove();
}

export class Refinement {
  private readonly kernel: Kernel;
  private readonly offsets: Int32Array;
  private readonly random: Random;
  /** Those of two or more. The fault-free member comes first, then those in focus. */
  private groups: number[][];
  private readonly mergedInto: Int32Array;
  /** For a fault, the members with which the effort ran out. */
  private readonly abandoned = new Map<number, number[]>();
  private distinguisher?: Distinguisher;

  /** The graph has no unknowns and no pin constraints; see `view.ts`. */
  constructor(
    private readonly graph: Graph,
    private readonly faults: readonly Replacement[],
    private readonly options: RefinementOptions,
  ) {
    this.kernel = new Kernel(graph);
    this.offsets = loadReplacements(this.kernel, faults);
    this.random = new Random(options.seed);
    this.mergedInto = this.offsets.map((_, fault) => fault);
    const all = Array.from(this.mergedInto);
    const { focus } = options;
    const ordered = focus
      ? all.filter((each) => focus.has(each)).concat(all.filter((each) => !focus.has(each)))
      : all;
    this.groups = [[FAULT_FREE].concat(ordered)].filter((group) => this.isOpen(group));
  }

  /** The cheap steps: random patterns for as long as they pay, and mandatory assignments. */
  screen(): Partition {
    this.simulate(this.randomBlock());
    this.mergeByAssignments();
    for (let pays = true; pays && this.groups.length > 0;) {
      const cost = this.openFaults() + this.graph.type.length;
      pays = this.simulate(this.randomBlock()) * SEARCH_COST > cost;
    }
    return this.partition();
  }

  async prove(): Promise<Partition> {
    const roundSize = Math.max(ROUND_SIZE, Math.ceil(this.graph.type.length / (SEARCH_COST / 4)));
    while (this.groups.length > 0) {
      const block = new CubeBlock(this.randomBlock());
      let tests = 0;
      for (let at = 0; at < this.groups.length && tests < roundSize; at++) {
        const group = this.groups[at];
        const most = Math.min(Math.ceil(group.length / MEMBERS_PER_TEST), roundSize - tests);
        tests += await this.compare(group, block, most);
        this.groups[at] = group.filter(
          (member) => member === FAULT_FREE || this.mergedInto[member] === member,
        );
      }
      this.groups = this.groups.filter((group) => this.isOpen(group));
      if (tests === 0) break;
      if (this.simulate(block.patterns) === 0)
        throw new Error("Simulation did not confirm a counterexample.");
    }
    return this.partition();
  }

  /** Compares members until `most` counterexamples are found, and returns how many were. */
  private async compare(group: number[], block: CubeBlock, most: number): Promise<number> {
    const { faults, abandoned, mergedInto } = this;
    const distinguisher = (this.distinguisher ??= new Distinguisher(this.graph, this.options));
    const leaders = [group[0]];
    let tests = 0;
    /** Faults near one that has just got a test will probably be split off by it. */
    let covered = -1;
    for (let at = 1; at < group.length && tests < most; at++) {
      const member = group[at];
      const region = this.kernel.replacementGateway(this.offsets[member]);
      if (region === covered) continue;
      let outcome: Awaited<ReturnType<Distinguisher["tellApart"]>> = Search.GaveUp;
      for (const leader of leaders) {
        if (!(this.isWanted(leader) || this.isWanted(member)) || abandoned.get(member)?.includes(leader))
          continue;
        outcome = await distinguisher.tellApart(
          leader === FAULT_FREE ? undefined : faults[leader],
          faults[member],
        );
        if (outcome === Search.Exhausted) mergedInto[member] = leader;
        if (outcome !== Search.GaveUp) break;
        abandoned.set(member, [...(abandoned.get(member) ?? []), leader]);
      }
      if (typeof outcome !== "number") {
        for (let copy = 0; copy < COPIES; copy++) block.place(outcome);
        covered = region;
        tests++;
      } else if (outcome === Search.GaveUp && leaders.length < MAX_ATTEMPTS) leaders.push(member);
    }
    return tests;
  }

  private mergeByAssignments(): void {
    const assignments = new MandatoryAssignments(this.graph);
    const merge = (group: number[]) => {
      this.options.cancellation.check();
      const leaders = new Map<string, number>();
      for (const member of group) {
        const condition =
          member === FAULT_FREE ? CONTRADICTION : assignments.conditionOf(this.faults[member]);
        const leader = leaders.get(condition);
        if (leader === undefined) leaders.set(condition, member);
        else this.mergedInto[member] = leader;
      }
      return [...leaders.values()];
    };
    this.groups = this.groups.map(merge).filter((group) => this.isOpen(group));
  }

  /** Splits every group by its members' responses, and returns how many more parts there are. */
  private simulate(patterns: Patterns): number {
    const { kernel, offsets, faults, options } = this;
    options.cancellation.check();
    const live = new Int32Array(this.openFaults());
    options.onProgress?.(faults.length - live.length, faults.length);
    let at = 0;
    for (const group of this.groups)
      for (const member of group) if (member !== FAULT_FREE) live[at++] = offsets[member];
    kernel.simulate(patterns, false);
    const signatures = kernel.detectReplacements(live);

    const open: number[][] = [];
    let splits = -this.groups.length;
    at = 0;
    for (const group of this.groups) {
      for (const [signature, part] of splitBy(group, (member) =>
        member === FAULT_FREE ? 0 : signatures[at++],
      )) {
        const pieces = signature !== 0 && this.isOpen(part) ? this.splitByOutputs(part) : [part];
        splits += pieces.length;
        for (const piece of pieces) if (this.isOpen(piece)) open.push(piece);
      }
    }
    this.groups = open;
    return splits;
  }

  /** Of faults that the same patterns detect. Those that all pass through one node fail the same outputs. */
  private splitByOutputs(group: number[]): number[][] {
    const { kernel, offsets } = this;
    const gateway = (member: number) => kernel.replacementGateway(offsets[member]);
    const first = gateway(group[0]);
    if (group.every((member) => gateway(member) === first)) return [group];
    const responses = new Map<number, number>();
    const responseOf = (member: number) => {
      const node = gateway(member);
      if (!responses.has(node)) responses.set(node, kernel.replacementResponse(offsets[member]));
      return responses.get(node)!;
    };
    return [...splitBy(group, responseOf).values()];
  }

  private randomBlock(): Patterns {
    return this.random.patterns(this.graph.inputCount, BLOCK_SIZE);
  }

  private isWanted(member: number): boolean {
    return this.options.focus?.has(member) ?? true;
  }

  private isOpen(group: number[]): boolean {
    return group.length > 1 && (this.isWanted(group[0]) || this.isWanted(group[1]));
  }

  private openFaults(): number {
    return this.groups.reduce((sum, group) => sum + group.length - Number(group[0] === FAULT_FREE), 0);
  }

  private partition(): Partition {
    const { mergedInto } = this;
    const leaders = mergedInto.map((leader) => {
      while (leader !== FAULT_FREE && mergedInto[leader] !== leader) leader = mergedInto[leader];
      return leader;
    });
    return { leaders, unresolved: this.groups };
  }
}

/** Keeps the order, and calls `keyOf` once for each member in turn. */
export function splitBy<Member>(
  members: readonly Member[],
  keyOf: (member: Member) => number,
): Map<number, Member[]> {
  const parts = new Map<number, Member[]>();
  for (const member of members) {
    const key = keyOf(member);
    if (!parts.get(key)?.push(member)) parts.set(key, [member]);
  }
  return parts;
}
