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
const [MOST_RANDOM, MOST_IDLE, LONGEST_RANDOM] = [60, 6, 1024];

export type Verdict =
  | { kind: "detected" }
  | { kind: "never"; proof: Proof }
  /** It can make a difference to the chip, but no test is sure to show it. */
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
    return this.verdicts.flatMap(({ kind }, at) => (kind === "open" || kind === "unsure" ? at : []));
  }

  /** Goes on while they detect something. */
  tryRandomSequences(isLate = this.options.isLate): void {
    for (let count = 0, idle = 0; count < MOST_RANDOM && idle < MOST_IDLE && !isLate(); count++) {
      // A few faults are quicker to decide than to simulate.
      if (this.left().length <= (this.failures > 0 ? 0 : idle * 2 ** CLUSTER_BITS)) return;
      const vectors = randomSequence(this.setup, Math.min(32 << count, LONGEST_RANDOM), this.random);
      const needed = this.drop(vectors);
      if (needed > 0) this.sequences.push({ vectors: vectors.slice(0, needed) });
      idle = needed > 0 ? 0 : idle + 1;
    }
  }

  /** Without `dropping`, each fault gets a shortest test of its own. */
  search(dropping = true): void {
    const { verdicts, options } = this;
    const size = 2 ** (options.clusterBits ?? CLUSTER_BITS);
    for (const [view, kind] of [["chip", "open"] as const, ["tester", "unsure"] as const]) {
      for (let next = 0; next < verdicts.length && !options.isLate();) {
        const cluster: number[] = [];
        for (; next < verdicts.length && cluster.length < size; next++)
          if (verdicts[next].kind === kind) cluster.push(next);
        if (cluster.length > 0) this.decide(cluster, view, dropping);
        if (view === "chip") options.onProgress?.(next);
      }
    }
  }

  private decide(cluster: number[], view: View, dropping: boolean): void {
    const { verdicts, faults, options, random } = this;
    const { machine, system, targets } = clusterFaults(
      this.setup,
      cluster.map((at) => faults[at]),
      view,
    );
    let outcomes = targets.map((): Outcome => ({ kind: "open", cycles: 0 }));
    const isOpen = () => outcomes.some(({ kind }) => kind === "open");
    if (this.failures + Number(options.isLarge()) < MOST_FAILURES) {
      const result = traverse(system, targets, options, true);
      outcomes = result.outcomes;
      this.nodes += result.nodes;
      this.failures += isOpen() ? 1 : -0.25;
    }
    if (isOpen() && view === "tester") searchBounded(system, targets, outcomes, options, options.depth);
    else if (isOpen())
      decideBySat(
        { ...system, facts: factsOn(system.aig, options.facts(), machine.good) },
        targets,
        options,
        outcomes,
      );

    const found = outcomes.flatMap((outcome, code) => {
      const at = cluster[code];
      if (view === "chip") verdicts[at] = outcome.kind === "reached" ? { kind: "unsure" } : outcome;
      else if (outcome.kind === "open" && options.isLate()) verdicts[at] = outcome;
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
