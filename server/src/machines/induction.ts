/**
 * Proofs for runs of any length. A condition that holds in none of the first k cycles, and cannot first hold after k
 * cycles through different states, never holds (Sheeran, Singh and Stålmarck, "Checking Safety Properties Using
 * Induction and a SAT-Solver", FMCAD 2000). Few conditions are inductive alone, so the signals that are always equal
 * are found first, by splitting classes until they survive a cycle (van Eijk, "Sequential Equivalence Checking Based
 * on Structural Similarities", IEEE TCAD, 2000).
 */
import { ONE, wordOf, ZERO, type Edge } from "../equivalence/aig";
import { Cnf, FALSE, type Literal } from "../logic/cnf";
import type { Incremental } from "../logic/solver";
import { Random } from "../simulation/random";
import { coneOfInfluence, RandomRuns, type Effort, type Outcome, type System, type Target } from "./system";
import { Unrolling } from "./unrolling";

/** Longer inductions seldom succeed where these fail. */
export const MOST_STEPS = 4;
const RANDOM_CYCLES = 12;

/** Settles the open outcomes that it can. With `everySignal`, gates are matched too, which retiming needs. */
export function induce(
  system: System,
  targets: readonly Target[],
  outcomes: Outcome[],
  effort: Effort,
  everySignal = false,
): void {
  const open = targets.flatMap((_, at) => (outcomes[at].kind === "open" ? at : []));
  if (open.length === 0) return;
  const roots = open.flatMap((at) => [targets[at].condition, targets[at].scope ?? ONE]);
  const { latches, nodes } = coneOfInfluence(system, roots);
  const signals = everySignal ? nodes.map((node) => 2 * node) : latches.map(({ now }) => now);
  const cnf = new Cnf();
  effort.solver.incrementally(cnf, (formula) => {
    const prover = new Prover(system, roots, cnf, formula, effort);
    for (const scope of new Set(open.map((at) => targets[at].scope ?? ONE))) {
      const own = open.filter((at) => (targets[at].scope ?? ONE) === scope);
      // The conditions are candidates too: states that lead only to each other are proved together.
      const classes = prover.equalSignals([...signals, ...own.map((at) => targets[at].condition)], scope);
      for (const at of own) {
        const outcome = outcomes[at];
        const steps = Math.min(MOST_STEPS, outcome.kind === "open" ? outcome.cycles : 0);
        if (prover.excludes(targets[at].condition, scope, classes, steps))
          outcomes[at] = { kind: "never", proof: "induction" };
      }
    }
  });
}

/** Classes of latches that are always equal, each as an edge that may invert it. A constant is in the class of 0 or 1. */
export function equalLatches(system: System, effort: Effort): Edge[][] {
  const state = system.latches.map(({ now }) => now);
  const cnf = new Cnf();
  return effort.solver.incrementally(cnf, (formula) =>
    new Prover(system, state, cnf, formula, effort).equalSignals(state, ONE),
  );
}

class Prover {
  private readonly first: Unrolling;
  private readonly any: Unrolling;
  private readonly runs: RandomRuns;
  private readonly differences = new Map<string, Literal>();
  private readonly state: Edge[];
  private cyclesWithFacts = 0;

  constructor(
    private readonly system: System,
    roots: Edge[],
    private readonly cnf: Cnf,
    private readonly formula: Incremental,
    private readonly effort: Effort,
  ) {
    this.first = new Unrolling(system, cnf, true);
    this.any = new Unrolling(system, cnf, false);
    this.runs = new RandomRuns(system, roots, new Random(effort.seed));
    this.state = this.runs.latches.map(({ now }) => now);
  }

  /** Classes of edges that are equal in every cycle of every run in the scope. */
  equalSignals(signals: readonly Edge[], scope: Edge): Edge[][] {
    const { first, any, runs } = this;
    this.assertFacts(2);
    const nodes = [...new Set([ZERO, ...signals.map((edge) => edge & ~1)])];
    let classes: Edge[][] | undefined;
    for (const [unrolling, cycle] of [[first, 0] as const, [any, 1] as const]) {
      const wanted = [...this.state, ...runs.free.map((node) => 2 * node)];
      const literals = wanted.map((edge) => unrolling.literal(edge, cycle));
      for (;;) {
        const assumed = [unrolling.literal(scope, 0)];
        if (classes) assumed.push(this.cnf.or(this.breaks(classes, unrolling, cycle)));
        const held = cycle === 0 ? [] : this.breaks(classes ?? [], any, 0).map((literal) => -literal);
        const answer = this.solve(assumed.concat(held), literals);
        if (answer === "unknown") return [];
        if (answer === "unsatisfiable") break;
        const state = answer.splice(0, this.state.length).map((value) => -Number(value));
        runs.enter(state, answer);
        // The first run decides which signals are taken inverted.
        classes ??= [nodes.map((edge) => edge ^ (wordOf(runs.words, edge) & 1))];
        // What follows a counterexample is one too, and costs far less.
        for (let more = 0; more < RANDOM_CYCLES; more++, runs.step()) classes = split(classes, runs.words);
      }
    }
    return classes ?? [];
  }

  /** The first `steps` cycles of every run are known to be free of the condition. */
  excludes(condition: Edge, scope: Edge, classes: Edge[][], steps: number): boolean {
    const { any, cnf } = this;
    const assumed = [any.literal(scope, 0)];
    for (let cycle = 0; cycle <= steps; cycle++) {
      this.assertFacts(cycle + 1);
      for (const broken of this.breaks(classes, any, cycle)) assumed.push(-broken);
      for (let earlier = 0; earlier < cycle; earlier++) {
        const moved = this.state.map((now) =>
          this.differ(any.literal(now, earlier), any.literal(now, cycle)),
        );
        assumed.push(cnf.or(moved));
      }
      const answer = this.solve([...assumed, any.literal(condition, cycle)]);
      if (typeof answer === "string") return answer === "unsatisfiable";
      assumed.push(-any.literal(condition, cycle));
    }
    return false;
  }

  private solve(assumptions: Literal[], wanted?: Literal[]) {
    if (this.effort.isLate()) return "unknown";
    return this.formula.solve(assumptions, this.effort.conflictLimit, wanted);
  }

  private assertFacts(cycles: number): void {
    for (; this.cyclesWithFacts < cycles; this.cyclesWithFacts++)
      for (const fact of this.system.facts ?? [])
        this.cnf.clause([this.any.literal(fact, this.cyclesWithFacts)]);
  }

  /** For each member of a class but its first, "it differs from the first". */
  private breaks(classes: Edge[][], unrolling: Unrolling, cycle: number): Literal[] {
    return classes.flatMap(([leader, ...others]) =>
      others.map((edge) => this.differ(unrolling.literal(leader, cycle), unrolling.literal(edge, cycle))),
    );
  }

  private differ(a: Literal, b: Literal): Literal {
    if (a === b) return FALSE;
    const key = `${a} ${b}`;
    if (!this.differences.has(key)) this.differences.set(key, this.cnf.xor(a, b));
    return this.differences.get(key)!;
  }
}

function split(classes: Edge[][], words: Int32Array): Edge[][] {
  return classes.flatMap((members) => {
    const word = wordOf(words, members[0]);
    if (members.every((edge) => wordOf(words, edge) === word)) return [members];
    const parts = new Map<number, Edge[]>();
    for (const edge of members)
      if (!parts.get(wordOf(words, edge))?.push(edge)) parts.set(wordOf(words, edge), [edge]);
    return [...parts.values()].filter(({ length }) => length > 1);
  });
}
