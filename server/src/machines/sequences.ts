/**
 * Decides each fault from reset: a shortest test, a proof that it never shows, or how far the search got.
 *
 * The chip's view comes first. Its proofs are the only ones that count, and its shortest run is nearly always a test.
 * Where simulation does not confirm the run, since it rests on a value that is X, the tester's view is searched too.
 * Only simulation marks a fault detected.
 */
import { Status } from "../faults/verdicts";
import { packPatterns } from "../formats/patterns";
import type { View } from "../logic/encoder";
import type { Cancellation } from "../runtime/cancellation";
import type { Engine } from "../sequential/engine";
import { Random } from "../simulation/random";
import { searchBounded } from "./bounded";
import { confineFaults } from "./confinement";
import { decideBySat } from "./decide";
import { clusterFaults } from "./fault-cluster";
import { randomSequence } from "./random-sequences";
import { factsOn, type Fact } from "./reachable";
import type { Setup } from "./setup";
import type { Effort, Outcome, Proof } from "./system";
import { traverse } from "./traversal";

export const CLUSTER_BITS = 4;
/** BDDs are given up once they have run past their limit this much more often than not. */
const MOST_FAILURES = 2;
const FEW_FAULTS = 8;
const [MOST_RANDOM, MOST_IDLE, LONGEST_RANDOM] = [60, 6, 1024];

/** SAT is asked about a fault for each depth and each round, and they share its conflicts. */
const QUESTIONS_A_FAULT = 100;
const CONFINED_AT_ONCE = 16;
/** Induction over the whole product proves more than confinement does, but only a small one can afford it. */
const INDUCTION_GATES = 1500;

type Method = (product: ReturnType<typeof clusterFaults>, soFar: Outcome[], view: View) => Outcome[];

export type Verdict =
  | { kind: "detected" }
  | { kind: "never"; proof: Proof }
  /** It can make a difference to the chip, but it is proved that no test is sure to show it. */
  | { kind: "unsure" }
  /** No test has this many cycles or fewer, after the reset. */
  | { kind: "open"; cycles: number };

export interface Sequence {
  /** From the first cycle of the reset. */
  vectors: string[];
  /** The fault that it is a shortest test of. A random sequence has none. */
  fault?: number;
}

export interface SearchOptions extends Effort {
  engine: Engine;
  cancellation: Cancellation;
  clusterBits?: number;
  /** What is known of the good machine's states. It is asked for only if SAT is needed. */
  facts: () => readonly Fact[];
  /** Whether the good machine alone runs past the node limit. */
  isLarge: () => boolean;
  onProgress?: (settled: number) => void;
}

export class SequenceSearch {
  readonly verdicts: Verdict[];
  readonly sequences: Sequence[] = [];
  /** Over all traversals, the sum of the most nodes that each had. */
  nodes = 0;
  private readonly spares: Sequence[] = [];
  /** The open faults that a spare sequence detects, and those that can make a difference to the chip. */
  private readonly testable = new Set<number>();
  private readonly shown = new Set<number>();
  private readonly random: Random;
  private failures = 0;

  constructor(
    private readonly setup: Setup,
    private readonly faults: Int32Array,
    private readonly options: SearchOptions,
  ) {
    this.verdicts = Array.from(faults, () => ({ kind: "open", cycles: 0 }));
    this.random = new Random(options.seed);
  }

  private left(): number[] {
    return this.verdicts.flatMap(({ kind }, at) => (kind === "open" ? at : []));
  }

  /** Goes on while they detect something. */
  tryRandomSequences(): void {
    for (
      let count = 0, idle = 0;
      count < MOST_RANDOM && idle < MOST_IDLE && !this.options.isLate();
      count++
    ) {
      // A few faults are quicker to decide than to simulate.
      if (this.left().length <= idle * FEW_FAULTS) return;
      const vectors = randomSequence(this.setup, Math.min(32 << count, LONGEST_RANDOM), this.random);
      const needed = this.drop(vectors);
      if (needed > 0) this.sequences.push({ vectors: vectors.slice(0, needed) });
      idle = needed > 0 ? 0 : idle + 1;
    }
  }

  /** Sets the random sequences aside, for the faults that the search for shortest ones leaves open. */
  setAside(): void {
    this.spares.push(...this.sequences.splice(0));
    this.verdicts.forEach(({ kind }, at) => {
      if (kind !== "detected") return;
      this.testable.add(at);
      this.verdicts[at] = { kind: "open", cycles: 0 };
    });
  }

  /** Without `dropping`, each fault gets a shortest test of its own. */
  search(dropping = true): void {
    const { setup, faults, verdicts, options } = this;
    const size = 2 ** (options.clusterBits ?? CLUSTER_BITS);
    const isOpen = (at: number) => verdicts[at].kind === "open" && !this.shown.has(at);
    const isUnsure = (at: number) => verdicts[at].kind === "open" && this.shown.has(at);
    const trustsBdds = () => this.failures + Number(options.isLarge()) < MOST_FAILURES;
    const bySat = { ...options, conflictLimit: Math.ceil(options.conflictLimit / QUESTIONS_A_FAULT) };
    const byBdds: Method = ({ system, targets }) => {
      const { outcomes, nodes } = traverse(system, targets, options, true);
      this.nodes += nodes;
      this.failures += outcomes.some(({ kind }) => kind === "open") ? 1 : -0.25;
      return outcomes;
    };
    const alone: Method = ({ system, targets, machine }, outcomes, view) => {
      if (system.aig.size > INDUCTION_GATES) {
        searchBounded(system, targets, outcomes, bySat, options.depth);
        return outcomes;
      }
      const facts = factsOn(
        { ...system, latches: machine.good.latches },
        view === "chip" ? options.facts() : [],
      );
      return decideBySat({ ...system, facts }, targets, bySat, outcomes);
    };
    const pass = (view: View, count: number, chosen: (at: number) => boolean, method: Method) =>
      this.inGroups(count, chosen, (group) => this.decide(group, view, method, dropping));

    pass("chip", size, (at) => isOpen(at) && trustsBdds(), byBdds);
    this.inGroups(
      CONFINED_AT_ONCE,
      (at) => isOpen(at) && !this.testable.has(at),
      (group) =>
        confineFaults(
          setup,
          group.map((at) => faults[at]),
          options.facts(),
          bySat,
        ).forEach((isProved, at) => {
          if (isProved) verdicts[group[at]] = { kind: "never", proof: "induction" };
        }),
    );
    // To SAT, faults are easier apart: the two machines then share all that the one fault has not reached.
    pass("chip", 1, isOpen, alone);
    pass("tester", size, (at) => isUnsure(at) && trustsBdds(), byBdds);
    pass("tester", 1, isUnsure, alone);

    for (const { vectors } of this.spares) {
      const needed = this.drop(vectors);
      if (needed > 0) this.sequences.push({ vectors: vectors.slice(0, needed) });
    }
  }

  private boundOf(at: number): number {
    const verdict = this.verdicts[at];
    return verdict.kind === "open" ? verdict.cycles : 0;
  }

  private inGroups(count: number, chosen: (at: number) => boolean, work: (group: number[]) => void): void {
    const { verdicts, options } = this;
    for (let next = 0; next < verdicts.length && !options.isLate();) {
      const group: number[] = [];
      for (; next < verdicts.length && group.length < count; next++) if (chosen(next)) group.push(next);
      if (group.length === 0) return;
      work(group);
      options.onProgress?.(next);
    }
  }

  private decide(cluster: number[], view: View, method: Method, dropping: boolean): void {
    const { verdicts, faults, random } = this;
    const product = clusterFaults(
      this.setup,
      cluster.map((at) => faults[at]),
      view,
    );
    const { machine } = product;
    const soFar = cluster.map((at): Outcome => ({ kind: "open", cycles: this.boundOf(at) }));
    const outcomes = method(product, soFar, view);
    const found = outcomes.flatMap((outcome, code) => {
      const at = cluster[code];
      if (outcome.kind === "open")
        verdicts[at] = { kind: "open", cycles: Math.max(outcome.cycles, this.boundOf(at)) };
      else if (outcome.kind === "never") verdicts[at] = view === "chip" ? outcome : { kind: "unsure" };
      else {
        verdicts[at] = { kind: "open", cycles: outcome.trace!.cycles.length - 1 };
        this.shown.add(at);
      }
      if (outcome.kind !== "reached") return [];
      return { at, vectors: machine.vectorsOf(outcome.trace!, () => random.below(2)) };
    });
    for (const { at, vectors } of found.sort((a, b) => b.vectors.length - a.vectors.length)) {
      if (verdicts[at].kind === "detected" || this.drop(vectors, [at]) === 0) continue;
      this.sequences.push({ vectors, fault: faults[at] });
      if (dropping) this.drop(vectors);
    }
  }

  /** Marks the faults that a sequence detects, and returns how many of its vectors that takes. */
  private drop(vectors: string[], among = this.left()): number {
    const { status, pattern } = gradeSequence(
      this.setup,
      vectors,
      among.map((at) => this.faults[at]),
      this.options,
    );
    return among.reduce((needed, at, index) => {
      if ((status[index] as Status) !== Status.Detected) return needed;
      this.verdicts[at] = { kind: "detected" };
      return Math.max(needed, pattern[index] + 1);
    }, 0);
  }
}

export function gradeSequence(
  { machine, reset }: Setup,
  rows: readonly string[],
  faults: ArrayLike<number>,
  { engine, cancellation }: Pick<SearchOptions, "engine" | "cancellation">,
) {
  const vectors = packPatterns(machine.inputs.length, rows);
  return engine(
    { machine, faults: Int32Array.from(faults), vectors, start: reset.powerUp },
    { cancellation },
  );
}

/** Longest first, a sequence stays only if it detects a fault that those before it miss. */
export function dropIdleSequences(
  setup: Setup,
  sequences: readonly Sequence[],
  faults: ArrayLike<number>,
  options: Pick<SearchOptions, "engine" | "cancellation">,
): Sequence[] {
  let left = Array.from(faults);
  return sequences
    .toSorted((a, b) => b.vectors.length - a.vectors.length)
    .filter(({ vectors }) => {
      const { status } = gradeSequence(setup, vectors, left, options);
      const before = left.length;
      left = left.filter((_, at) => (status[at] as Status) !== Status.Detected);
      return left.length < before;
    });
}
