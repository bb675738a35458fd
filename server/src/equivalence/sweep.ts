/**
 * SAT sweeping (Mishchenko, Chatterjee, Brayton and Eén, "Improvements to Combinational Equivalence Checking",
 * ICCAD 2006). Simulation puts the nodes into classes that may be equal. From the inputs on, each node is proved
 * equal to the first of its class and merged with it, so that later proofs stay small; or the counterexample
 * splits the classes. Each pass works on what the last one left, with more effort.
 */
import { Cnf, FALSE, type Literal } from "../logic/cnf";
import { gateLiteral } from "../logic/encoder";
import type { Incremental, Solver } from "../logic/solver";
import type { Random } from "../simulation/random";
import { Aig, wordOf, ZERO, type Edge, type Operator } from "./aig";

export interface SweepOptions {
  solver: Solver;
  random: Random;
  /** For one pair of nodes. */
  conflictLimit: number;
  /** Hears, once for a pair, the variables' values under which it differs. True ends the sweep. */
  onDifference: (pair: number, values: Uint8Array) => boolean;
  onProgress?: (done: number, total: number) => void;
}

export interface SweepResult {
  /** The pairs that were neither proved nor told apart. */
  open: number[];
  /** Internal equivalences that SAT proved. */
  merged: number;
}

const PASS_CONFLICTS = [200, 5000];
const RANDOM_WORDS = 64;
/** A satisfying answer gives a value to every variable, so a solver that holds many cones is started anew. */
const CALLS_A_SOLVER = 200;

export function sweep(aig: Aig, pairs: readonly [Edge, Edge][], options: SweepOptions): SweepResult {
  let goals = pairs.map(([a, b], pair) => ({ a, b, pair })).filter(({ a, b }) => a !== b);
  let merged = 0;
  const limits = [...PASS_CONFLICTS.filter((limit) => limit < options.conflictLimit), options.conflictLimit];
  for (const [at, limit] of limits.entries()) {
    if (goals.length === 0) break;
    const pass = new Pass(aig, goals, options);
    // With the full effort on each of many internal pairs, the last pass might never end.
    pass.run(at === 0 ? limit : Math.min(limit, PASS_CONFLICTS.at(-1)!), limit);
    merged += pass.merged;
    goals = pass.remaining();
    aig = pass.reduced;
    if (pass.isEnded) break;
  }
  return { open: goals.map(({ pair }) => pair), merged };
}

interface Goal {
  a: Edge;
  b: Edge;
  pair: number;
}

type Outcome = "equal" | "unknown" | Uint8Array;

class Pass {
  readonly reduced: Aig;
  merged = 0;
  isEnded = false;
  private readonly gates: Int32Array;
  /** For each node, what it has become in `reduced`. */
  private readonly image: Int32Array;
  private readonly words: Int32Array;
  /** For each node, the first of its class, and its value in the first pattern, which classes ignore. */
  private readonly head: Int32Array;
  private readonly phase: Uint8Array;
  /** The nodes that are not the first of their class. */
  private followers: Int32Array;
  private readonly goals: Set<Goal>;

  constructor(
    private readonly aig: Aig,
    goals: Goal[],
    private readonly options: SweepOptions,
  ) {
    const needed = aig.cone(goals.flatMap(({ a, b }) => [a, b]));
    const nodes = Int32Array.from(needed.keys());
    this.goals = new Set(goals);
    this.followers = nodes.filter((node) => node > 0 && needed[node]);
    this.gates = this.followers.filter((node) => node > aig.variables);
    this.reduced = new Aig(aig.variables);
    this.image = nodes.map((node) => 2 * node);
    this.head = new Int32Array(aig.size);
    this.words = new Int32Array(aig.size);
    aig.simulate(this.words, this.gates);
    this.phase = Uint8Array.from(this.words, (word) => word & 1);
  }

  run(innerLimit: number, goalLimit: number): void {
    const { aig, gates, options } = this;
    this.refine();
    for (let word = 0; word < RANDOM_WORDS && !this.isEnded; word++) {
      options.random.fill(this.words.subarray(1, aig.variables + 1));
      this.refine();
    }
    this.forEach(gates, (node, prover, at) => {
      if (at % 1024 === 0) options.onProgress?.(at, gates.length);
      this.place(node, prover, innerLimit);
    });
    this.forEach([...this.goals], (goal, prover) => {
      if (!this.goals.has(goal)) return;
      const outcome = prover.compare(this.imageOf(goal.a), this.imageOf(goal.b), goalLimit);
      if (outcome === "equal") this.goals.delete(goal);
      else if (outcome !== "unknown") this.learn(outcome);
    });
  }

  remaining(): Goal[] {
    return Array.from(this.goals, ({ a, b, pair }) => ({ a: this.imageOf(a), b: this.imageOf(b), pair }));
  }

  private forEach<Item>(items: ArrayLike<Item>, step: (item: Item, prover: Prover, at: number) => void) {
    for (let at = 0; at < items.length && !this.isEnded && this.goals.size > 0;) {
      const cnf = new Cnf();
      this.options.solver.incrementally(cnf, (formula) => {
        const prover = new Prover(this.reduced, cnf, formula);
        for (; at < items.length && prover.calls < CALLS_A_SOLVER && !this.isEnded; at++)
          step(items[at], prover, at);
      });
    }
  }

  private imageOf(edge: Edge): Edge {
    return this.image[edge >> 1] ^ (edge & 1);
  }

  private place(node: number, prover: Prover, conflicts: number): void {
    const { aig, head, phase, image } = this;
    const [left, right] = [this.imageOf(aig.left[node]), this.imageOf(aig.right[node])];
    image[node] = this.reduced.join(aig.type[node] as Operator, left, right);
    while (head[node] !== node && !this.isEnded) {
      const twin = image[head[node]] ^ phase[head[node]] ^ phase[node];
      if (twin === image[node]) return;
      const outcome = prover.compare(image[node], twin, conflicts);
      if (outcome === "unknown") return;
      if (outcome !== "equal") this.learn(outcome);
      else {
        image[node] = twin;
        this.merged++;
      }
    }
  }

  /** Simulates a counterexample with 31 others that differ from it in one variable, and tend to split more. */
  private learn(values: Uint8Array): void {
    const { words, options } = this;
    const relevant: number[] = [];
    options.random.fill(words.subarray(1, values.length + 1));
    values.forEach((value, variable) => {
      if (value !== FREE) words[relevant[relevant.push(variable + 1) - 1]] = -value;
    });
    for (let bit = 1; bit < 32 && relevant.length > 0; bit++)
      words[options.random.pick(relevant)!] ^= 1 << bit;
    this.refine();
  }

  private refine(): void {
    const { aig, words, head, phase } = this;
    aig.simulate(words, this.gates);
    const signature = (node: number) => words[node] ^ -phase[node];
    const heads = new Map<string, number>();
    this.followers = this.followers.filter((node) => {
      if (signature(node) === signature(head[node])) return true;
      const key = `${head[node]} ${signature(node)}`;
      if (!heads.has(key)) heads.set(key, node);
      return (head[node] = heads.get(key)!) !== node;
    });
    for (const goal of this.goals) {
      const differing = wordOf(words, goal.a) ^ wordOf(words, goal.b);
      if (differing === 0 || this.isEnded) continue;
      const bit = 31 - Math.clz32(differing);
      const values = Uint8Array.from(words.subarray(1, aig.variables + 1), (word) => (word >> bit) & 1);
      this.goals.delete(goal);
      this.isEnded = this.options.onDifference(goal.pair, values);
    }
  }
}

/** In a counterexample, a variable that the solver has not met. */
const FREE = 2;

/** Gives the solver the cones that it is asked about, and no more. */
class Prover {
  calls = 0;
  private readonly literals = new Map<number, Literal>([[ZERO, FALSE]]);
  private readonly variables: number[] = [];
  private readonly variableLiterals: Literal[] = [];

  constructor(
    private readonly aig: Aig,
    private readonly cnf: Cnf,
    private readonly formula: Incremental,
  ) {}

  compare(a: Edge, b: Edge, conflicts: number): Outcome {
    if (a === b) return "equal";
    this.calls++;
    const [x, y] = [this.encode(a), this.encode(b)];
    for (const sign of [1, -1]) {
      const answer = this.formula.solve([sign * x, -sign * y], conflicts, this.variableLiterals);
      if (answer === "unknown") return answer;
      if (answer !== "unsatisfiable") {
        const values = new Uint8Array(this.aig.variables).fill(FREE);
        this.variables.forEach((variable, at) => (values[variable] = Number(answer[at])));
        return values;
      }
      this.cnf.clause([-sign * x, sign * y]);
    }
    return "equal";
  }

  private encode(root: Edge): Literal {
    const { aig, cnf, literals } = this;
    const literalOf = (edge: Edge) => literals.get(edge >> 1)! * (edge & 1 ? -1 : 1);
    for (const stack = [root >> 1]; stack.length > 0;) {
      const node = stack.at(-1)!;
      const inputs = [aig.left[node], aig.right[node]];
      const missing = inputs.find((edge) => !literals.has(edge >> 1));
      if (literals.has(node)) stack.pop();
      else if (missing !== undefined) stack.push(missing >> 1);
      else if (node > aig.variables)
        literals.set(node, gateLiteral(cnf, aig.type[node], inputs.map(literalOf)));
      else {
        literals.set(node, cnf.variable());
        this.variables.push(node - 1);
        this.variableLiterals.push(literals.get(node)!);
      }
    }
    return literalOf(root);
  }
}
