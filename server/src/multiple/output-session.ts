/**
 * The search at one output, on a solver of its own. Copies are lazy: a setting that the solver offers is simulated
 * under all tests, and only an output that then fails is copied, for a few of the tests.
 *
 * A copy of another output brings that one's suspects into the formula, and they call for more copies in turn. So the
 * session keeps to *near* outputs, which have not many more suspects than its own.
 */
import type { Literal } from "../logic/cnf";
import type { Incremental } from "../logic/solver";
import type { Cube } from "../simulation/kernel";
import type { FaultFormula, OutputMiter } from "./fault-formula";
import type { Suspects } from "./suspects";
import { firstTestOf, type Failure, type TestResponses } from "./test-responses";

/** An output with no more suspects than this is near to all. */
const FEW_SUSPECTS = 120;
/** Copies of far outputs may take the formula to this many times the suspects that a near one may have. */
const FAR_GROWTH = 1.5;
const FAR_TRIES = 4;
const COPIES_AT_ONCE = 3;
/** Clearing only saves time, so it gives up early. */
const CLEARING = { conflicts: 500, rounds: 20 };
/** Where tests may be added, the tries that clear nothing get only this much work, and this share of the proof's. */
const WASTE = { work: 10_000, share: 0.25 };
/** How many of the latest faults that passed are tried as a hiding place for a parameter, before the solver is. */
const HIDING_PLACES = 4;

export interface Candidate {
  fault: number[];
  /** With a miter: the inputs of its cone. */
  cube: Cube;
}

export interface SearchState {
  responses: TestResponses;
  suspects: Suspects;
  checkTime: () => void;
}

export class OutputSession {
  /** The variables of the formula, summed over the questions so far. Unlike time, it is the same in every run. */
  work = 0;
  private readonly mostSuspects: number;
  private readonly distances = new Map<number, number>();

  constructor(
    private readonly state: SearchState,
    readonly output: number,
    readonly formula: FaultFormula,
    private readonly solver: Incremental,
    takesAll = false,
  ) {
    this.mostSuspects = takesAll ? Infinity : Math.max(FEW_SUSPECTS, state.suspects.of(output).length);
    state.suspects.onCleared = (parameter) => formula.clear(parameter);
  }

  ask(
    assumptions: Literal[],
    conflicts: number,
    miter?: OutputMiter,
  ): Candidate | "unsatisfiable" | "unknown" {
    const { parameters } = this.formula;
    const { inputs = [], inputLiterals = [] } = miter ?? {};
    this.state.checkTime();
    this.work += this.formula.cnf.variables;
    const answer = this.solver.solve(assumptions, conflicts, [...inputLiterals, ...parameters.values()]);
    if (answer === "unknown") this.state.checkTime();
    if (typeof answer === "string") return answer;
    return {
      cube: Int32Array.from(inputs, (input, at) => 2 * input + Number(answer[at])),
      fault: [...parameters.keys()].filter((_, at) => answer[inputs.length + at]),
    };
  }

  near(failures: Failure[]): Failure[] {
    return failures.filter(({ output }) => this.distanceTo(output) <= this.mostSuspects);
  }

  /** Copies a failing output, so that the solver never offers that fault again. Those in `preferred` come first. */
  refute(failures: Failure[], preferred: Failure[] = []): void {
    const shared = failures.flatMap((failure) => {
      const same = preferred.find(({ output, row }) => output === failure.output && row === failure.row);
      return same && same.bits & failure.bits ? { ...same, bits: same.bits & failure.bits } : [];
    });
    const choice = shared.length > 0 ? shared : failures;
    const { output } = choice.reduce((a, b) =>
      this.distanceTo(b.output) < this.distanceTo(a.output) ? b : a,
    );
    for (const failure of choice.filter((each) => each.output === output).slice(-COPIES_AT_ONCE))
      this.formula.passes(this.state.responses, firstTestOf(failure), output);
  }

  /** Copies a far output that fails, if in one of those tests it brings in few suspects. */
  refuteFromAfar(failures: Failure[]): boolean {
    const { formula, state } = this;
    const room = FAR_GROWTH * this.mostSuspects - formula.parameters.size;
    const [best] = failures
      .toSorted((a, b) => this.distanceTo(a.output) - this.distanceTo(b.output))
      .slice(0, FAR_TRIES)
      .map((failure) => ({
        failure,
        cost: formula.newParameters(state.responses, firstTestOf(failure), failure.output),
      }))
      .sort((a, b) => a.cost - b.cost);
    if (!best || best.cost > Math.max(room, 0)) return false;
    formula.passes(state.responses, firstTestOf(best.failure), best.failure.output);
    return true;
  }

  /** Clears those of the output's suspects that near outputs rule out, starting from the output. */
  clearSuspects(isThrifty = false): void {
    const { responses, suspects } = this.state;
    const passing: number[][] = [];
    const survivors = new Set<number>();
    const mostWasted = isThrifty ? WASTE.work + WASTE.share * this.work : Infinity;
    let wasted = 0;
    for (const parameter of suspects.of(this.output).toReversed()) {
      this.state.checkTime();
      if (!suspects.has(parameter) || survivors.has(parameter)) continue;
      const failuresWith = (others: number[]) => this.near(responses.failuresOf([...others, parameter]));
      const alone = failuresWith([]);
      if (alone.length === 0) continue;
      let outcome: ReturnType<typeof this.tryToClear> = "cleared";
      if (!responses.alwaysDetect(parameter)) {
        if (wasted > mostWasted) continue;
        const hides = (others: number[]) =>
          failuresWith(others.filter((other) => !this.formula.space.areRivals(parameter, other))).length ===
          0;
        if (passing.slice(-HIDING_PLACES).some(hides)) continue;
        const before = this.work;
        outcome = this.tryToClear(parameter, alone, before + mostWasted);
        if (outcome !== "cleared") wasted += this.work - before;
      }
      if (outcome === "cleared") suspects.clear([parameter]);
      else if (outcome !== "unknown") {
        passing.push(outcome.filter((other) => other !== parameter));
        for (const other of outcome) survivors.add(other);
      }
    }
  }

  /** If it cannot be cleared, a fault with it that passes. */
  private tryToClear(
    parameter: number,
    alone: Failure[],
    mostWork: number,
  ): number[] | "cleared" | "unknown" {
    if (!this.formula.parameters.has(parameter)) this.refute(alone);
    for (let round = 0; round < CLEARING.rounds && this.work < mostWork; round++) {
      const answer = this.ask([this.formula.literalOf(parameter)], CLEARING.conflicts);
      if (typeof answer === "string") return answer === "unsatisfiable" ? "cleared" : answer;
      const failures = this.near(this.state.responses.failuresOf(answer.fault));
      if (failures.length === 0) return answer.fault;
      this.refute(failures, alone);
    }
    return "unknown";
  }

  private distanceTo(output: number): number {
    if (output === this.output) return 0;
    if (!this.distances.has(output)) this.distances.set(output, this.state.suspects.of(output).length);
    return this.distances.get(output)!;
  }
}
