/**
 * Every question about a state machine is put in one form: can this condition ever hold? BDDs (`traversal.ts`) and
 * SAT (`bounded.ts`, `induction.ts`) answer it alike for a state, a fault or a pair of circuits.
 */
import { Gate } from "../circuit/gate";
import { wordOf, type Aig, type Edge } from "../equivalence/aig";
import type { Solver } from "../logic/solver";
import type { Random } from "../simulation/random";

export interface Latch {
  /** A variable. */
  now: Edge;
  next: Edge;
  /** Its first value, from variables that nothing else reads. */
  start: Edge;
  /** The `now` of a latch that is likely to equal it, as a faulty flop does its good one. */
  twin?: Edge;
}

/** A variable that is no latch may take any value in each cycle. */
export interface System {
  aig: Aig;
  latches: Latch[];
  /** Conditions that are known to hold in every cycle. They only help induction. */
  facts?: Edge[];
}

export interface Target {
  condition: Edge;
  /** The runs that it is about, as values of latches that never change. Scopes do not overlap. */
  scope?: Edge;
}

/** By node, the variables that matter. */
export type Values = Map<number, 0 | 1>;

export interface Trace {
  start: Values;
  /** The condition holds in the last. */
  cycles: Values[];
}

export type Proof = "bdd" | "induction";

export type Outcome =
  /** No trace is shorter. There is none if none was asked for. */
  | { kind: "reached"; trace?: Trace }
  | { kind: "never"; proof: Proof }
  /** The condition does not hold in the first so many cycles. */
  | { kind: "open"; cycles: number };

export interface Effort {
  nodeLimit: number;
  /** How many cycles SAT looks ahead. */
  depth: number;
  conflictLimit: number;
  seed: number;
  solver: Solver;
  /** Whether time is up. It throws if the job is cancelled. */
  isLate: () => boolean;
}

export const isVariable = (aig: Aig, node: number) => aig.type[node] === Gate.Input;

/** The latches that the edges depend on, in any number of cycles, and in order all the nodes that they do. */
export function coneOfInfluence({ aig, latches }: System, roots: readonly Edge[]) {
  const latchOf = new Map(latches.map((latch) => [latch.now >> 1, latch]));
  const isSeen = new Uint8Array(aig.size);
  const stack = [...roots];
  for (let edge = stack.pop(); edge !== undefined; edge = stack.pop()) {
    const node = edge >> 1;
    if (node === 0 || isSeen[node]) continue;
    isSeen[node] = 1;
    const latch = latchOf.get(node);
    if (latch) stack.push(latch.next, latch.start);
    else stack.push(aig.left[node], aig.right[node]);
  }
  const nodes: number[] = [];
  for (let node = 1; node < isSeen.length; node++) if (isSeen[node]) nodes.push(node);
  return { latches: latches.filter(({ now }) => isSeen[now >> 1]), nodes };
}

/** 32 runs at once, on random inputs. */
export class RandomRuns {
  readonly words: Int32Array;
  readonly latches: Latch[];
  /** The variables that are no latches. */
  readonly free: number[];
  private readonly aig: Aig;
  private readonly gates: Int32Array;
  private readonly draws: Int32Array;

  constructor(
    system: System,
    roots: readonly Edge[],
    private readonly random: Random,
  ) {
    const { latches, nodes } = coneOfInfluence(system, roots);
    const held = new Set(latches.map(({ now }) => now >> 1));
    const aig = (this.aig = system.aig);
    this.latches = latches;
    this.words = new Int32Array(aig.size);
    this.gates = Int32Array.from(nodes.filter((node) => !isVariable(aig, node)));
    this.free = nodes.filter((node) => isVariable(aig, node) && !held.has(node));
    this.draws = new Int32Array(this.free.length);
  }

  /** Enters the first cycle. */
  start(): void {
    this.evaluate();
    this.enter(this.latches.map(({ start }) => wordOf(this.words, start)));
  }

  step(): void {
    this.enter(this.latches.map(({ next }) => wordOf(this.words, next)));
  }

  /** Enters a cycle with these words in the latches. In the first run, the free variables may be given too. */
  enter(state: readonly number[], given?: readonly boolean[]): void {
    this.latches.forEach(({ now }, at) => (this.words[now >> 1] = state[at]));
    this.evaluate(given);
  }

  private evaluate(given?: readonly boolean[]): void {
    const { words, draws, free } = this;
    this.random.fill(draws);
    for (let at = 0; at < free.length; at++)
      words[free[at]] = given ? (draws[at] & ~1) | Number(given[at]) : draws[at];
    this.aig.simulate(words, this.gates);
  }
}
