/**
 * Gives every fault a verdict, cheapest method first: structure, random patterns, the kernel's searches, then SAT.
 *
 * Searches run in rounds. The faults of a round are chosen before it starts and each search depends on its
 * fault alone, so the threads cannot change the result. The round's tests are then simulated together, which
 * is the only way that a fault becomes detected.
 *
 * After an edit most faults come with their verdicts, and the earlier tests are tried ahead of random ones.
 */
import { reaching } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import type { Patterns } from "../formats/patterns";
import { Deadline } from "../runtime/deadline";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import { blockSize, type Cube } from "../simulation/kernel";
import { Random } from "../simulation/random";
import { holdInputs } from "../simulation/stimulus";
import type { Task, Team } from "../simulation/team";
import { CubeBlock } from "./cube-block";
import { dominatingFaults } from "./dominance";
import { createProver, type Outcome } from "./prover";
import { TestPool } from "./test-pool";

export interface Classification {
  /** For each of the faults given. */
  status: Uint8Array;
  /** For a detected fault, the number of a test in `tests`; else `NEVER`. */
  test: Int32Array;
  tests: Patterns;
}

export type Method = "earlier tests" | "random patterns" | "search" | "SAT";

export interface Effort {
  seed: number;
  /** For one fault, in the SAT solver. */
  conflictLimit: number;
}

/** The verdicts that still hold after an edit, with all the earlier tests. The other faults are `Undetected`. */
export interface HeadStart extends Classification {
  /** Indexes of the faults to settle first. */
  near: Int32Array;
}

export interface ClassifyOptions extends Effort {
  /** Leave `tests` empty. For a large design they take more memory than all else. Not with `start`. */
  verdictsOnly?: boolean;
  start?: HeadStart;
  /** Once it has passed, the open faults are `Aborted`. */
  deadline?: Deadline;
  /** Called once the faults in `start.near` have verdicts. */
  onNearSettled?: (status: Uint8Array) => void;
  /** Called after each round. Verdicts so far are final, and open faults are `Undetected`. */
  onRound?: (method: Method, open: number, status: Uint8Array) => void;
}

const RANDOM_BATCH = 1024;
/** Random patterns go on while a batch detects more faults than a search would in the same time. */
const LEAST_YIELD = 40;
const NODES_A_DETECTION = 400;
/** A small round searches for few faults that its other tests detect, but each round simulates the whole circuit. */
const LEAST_ROUND = 64;
const NODES_A_SEARCH = 256;

interface SearchInput {
  faults: Int32Array;
  method: Method;
  conflictLimit: number;
  secondsLeft?: number;
}

export const searchTask: Task<SearchInput, [number, Outcome][]> = {
  name: "search",
  async run(member, { faults, method, conflictLimit, secondsLeft }, claim) {
    const deadline = new Deadline(secondsLeft);
    const prover = member.tool(createProver);
    const outcomes: [number, Outcome][] = [];
    for (let at = claim(); at < faults.length && !deadline.passed; at = claim()) {
      const fault = faults[at];
      outcomes.push([
        at,
        method === "SAT" ? await prover.bySat(fault, conflictLimit) : prover.inKernel(fault, conflictLimit),
      ]);
    }
    return outcomes;
  },
};

export async function classify(
  team: Team,
  faults: Int32Array,
  options: ClassifyOptions,
): Promise<Classification> {
  const run = new Classifier(team, faults, options);
  if (options.start) await run.resume(options.start.near);
  await run.tryRandomPatterns();
  await run.search("search");
  await run.search("SAT");
  if (options.deadline?.passed) run.abortOpen();
  return { status: run.status, test: run.test, tests: run.pool.patterns() };
}

class Classifier {
  readonly status: Uint8Array;
  readonly test: Int32Array;
  readonly pool: TestPool;
  private readonly random: Random;
  /** Indexes of the faults without a verdict. */
  private open: Int32Array;

  constructor(
    private readonly team: Team,
    private readonly faults: Int32Array,
    private readonly options: ClassifyOptions,
  ) {
    const { graph } = team.leader;
    const used = reaching(graph, Gate.Output, Gate.Hidden);
    const { start } = options;
    this.status = start?.status ?? new Uint8Array(faults.length);
    this.test = start?.test ?? new Int32Array(faults.length).fill(NEVER);
    this.pool = new TestPool(graph.inputCount, options.verdictsOnly);
    if (start) this.pool.add(start.tests);
    this.random = new Random(options.seed);
    this.open = faults.map((_, index) => index);
    for (let index = 0; index < faults.length; index++) {
      if (!used[faultOrigin(graph, faults[index])]) this.status[index] = Status.Untestable;
    }
    this.dropSettled();
  }

  /** Replays the earlier tests, and settles the faults near the edit ahead of the others. */
  async resume(near: Int32Array): Promise<void> {
    await this.dropDetected(this.pool.patterns(), 0);
    this.options.onRound?.("earlier tests", this.open.length, this.status);
    await this.search("search", near);
    await this.search("SAT", near);
    this.options.onNearSettled?.(this.status);
  }

  async tryRandomPatterns(): Promise<void> {
    const worthwhile = Math.max(LEAST_YIELD, this.team.leader.graph.type.length / NODES_A_DETECTION);
    for (let before = Infinity; this.open.length > 0 && before - this.open.length >= worthwhile;) {
      before = this.open.length;
      await this.simulate(this.random.patterns(this.team.leader.graph.inputCount, RANDOM_BATCH));
      this.options.onRound?.("random patterns", this.open.length, this.status);
    }
  }

  async search(method: "search" | "SAT", among = this.open): Promise<void> {
    // Neighbouring faults tend to share tests, so a round should draw from all over the circuit.
    const queue = this.random.shuffle(among.filter((index) => this.isOpen(index)));
    const { conflictLimit } = this.options;
    const { graph } = this.team.leader;
    const dominating = dominatingFaults(graph, this.faults, queue);
    const size = Math.max(LEAST_ROUND, Math.ceil(graph.type.length / NODES_A_SEARCH));
    for (const targets of this.rounds(queue, dominating, size)) {
      if (this.options.deadline?.passed) return;
      const faults = Int32Array.from(targets, (index) => this.faults[index]);
      const input = { faults, method, conflictLimit, secondsLeft: this.options.deadline?.secondsLeft };
      const outcomes = (await this.team.run(searchTask, input, faults.length)).flat();
      const cubes = new Map<number, Cube>();
      for (const [at, outcome] of outcomes.sort(([a], [b]) => a - b)) {
        if (typeof outcome === "number") this.status[targets[at]] = outcome;
        else cubes.set(targets[at], outcome);
      }
      this.dropSettled();
      if (cubes.size > 0) await this.confirm(cubes);
      this.options.onRound?.(method, this.open.length, this.status);
    }
  }

  abortOpen(): void {
    for (const index of this.open) if (this.isOpen(index)) this.status[index] = Status.Aborted;
  }

  /** A fault waits for the searches of those that dominate it, since their proofs are its own. */
  private *rounds(
    queue: Iterable<number>,
    dominating: Map<number, number[]>,
    size: number,
  ): Generator<number[]> {
    const searched = new Uint8Array(this.faults.length);
    const isPending = (index: number) => this.isOpen(index) && !searched[index];
    const isUntestable = (index: number) => (this.status[index] as Status) === Status.Untestable;
    const waiting = new Map<number, number[]>();
    const ready = [...queue];
    for (let next = 0; next < ready.length;) {
      const targets: number[] = [];
      const release = (index: number) => {
        for (const other of waiting.get(index) ?? []) ready.push(other);
        waiting.delete(index);
      };
      while (next < ready.length && targets.length < size) {
        const index = ready[next++];
        const above = this.isOpen(index) ? dominating.get(index) : undefined;
        const awaited = above?.find(isPending);
        if (above?.every(isUntestable)) this.status[index] = Status.Untestable;
        if (!this.isOpen(index)) release(index);
        else if (awaited === undefined) targets.push(index);
        else if (!waiting.get(awaited)?.push(index)) waiting.set(awaited, [index]);
      }
      yield targets;
      for (const index of targets) {
        searched[index] = 1;
        release(index);
      }
    }
  }

  /** A block costs the same whether full or not, so each cube is tried with several random fills. */
  private async confirm(cubes: Map<number, Cube>): Promise<void> {
    const { graph, hasUnknowns } = this.team.leader;
    for (let left = [...cubes.values()]; left.length > 0;) {
      const block = new CubeBlock(this.random.patterns(graph.inputCount, blockSize(hasUnknowns)));
      let placed: Cube[] = [];
      left = left.filter((cube) => !(block.place(cube) && placed.push(cube)));
      const fills = Math.floor(block.patterns.count / placed.length);
      for (let fill = 1; fill < fills; fill++) placed = placed.filter((cube) => block.place(cube));
      await this.simulate(block.patterns);
    }
    for (const index of cubes.keys()) {
      if (this.isOpen(index))
        throw new Error(`Simulation rejects the test found for fault ${this.faults[index]}.`);
    }
  }

  private simulate(batch: Patterns): Promise<void> {
    return this.dropDetected(batch, this.pool.add(holdInputs(batch, this.team.leader.graph.held)));
  }

  /** `base` is the number of the batch's first pattern in the pool. */
  private async dropDetected(batch: Patterns, base: number): Promise<void> {
    const { open } = this;
    const first = await firstDetections(
      this.team,
      batch,
      open.map((index) => this.faults[index]),
    );
    for (let at = 0; at < open.length; at++) {
      if (first[at] === NEVER) continue;
      this.status[open[at]] = Status.Detected;
      this.test[open[at]] = base + first[at];
    }
    this.dropSettled();
  }

  private isOpen(index: number): boolean {
    const status: Status = this.status[index];
    return status === Status.Undetected;
  }

  private dropSettled(): void {
    const { open } = this;
    let kept = 0;
    for (let at = 0; at < open.length; at++) if (this.isOpen(open[at])) open[kept++] = open[at];
    this.open = open.subarray(0, kept);
  }
}
