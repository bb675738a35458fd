/**
 * Fujita, Taguchi, Iwata and Mishchenko's search: ask a SAT solver for parameters that pass every test so far and a
 * pattern that detects them, and keep the pattern. When there are none, the tests are proved complete.
 *
 * The paper has one formula, with a copy of the whole circuit for each test. Here each output is proved on its own,
 * those with the fewest suspects first, and what it clears is gone from all later formulas.
 */
import { FALSE } from "../logic/cnf";
import type { Solver } from "../logic/solver";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import { AddedTests } from "./added-tests";
import { FaultFormula, Workspace, type OutputMiter } from "./fault-formula";
import { addNeighbors } from "./neighbor-tests";
import { OutputSession, type Candidate, type SearchState } from "./output-session";
import type { Parametric } from "./parametric";
import { X } from "./parametric-simulation";
import { Suspects } from "./suspects";
import { TestResponses, type Tests } from "./test-responses";
import { Trial } from "./trial";

export interface SearchOptions {
  /** The most sites that are faulty at once; `Infinity` for any number. */
  multiplicity: number;
  /** Add a test for each escape, until the set is complete. */
  topUp?: boolean;
  /** List no more escapes than this, and without `topUp` stop there. By default 1, and with `topUp` all. */
  mostEscapes?: number;
  /** Fills the inputs that new tests do not need. */
  seed?: number;
  /** When an output counts as hard, and gets tests that only make its proof easier. */
  hard?: { suspects: number; work: number };
  cancellation?: Cancellation;
  deadline?: Deadline;
  onProgress?: (done: number, total: number) => void;
}

/** A fault that passed the tests, of which no part can be left out, and a pattern that detects it. */
export interface Escape {
  faults: number[];
  test: string;
}

export interface SearchResult {
  /** Of the tests with those added. `unproved` comes only of the deadline. */
  verdict: "complete" | "incomplete" | "unproved";
  /** With `topUp`, what the added tests were made for. */
  escapes: Escape[];
  added: string[];
}

const NO_LIMIT = -1;
/** An output that needs more tests than this, each for one fault, may need very many. Robust ones then go first. */
const PLAIN_TESTS = 16;
/** An output with more suspects than this gets neighbors of the tests, if its proof takes this much work. */
const HARD = { suspects: 120, work: 30_000 };
/** For many small questions on a growing formula, whose answers should have few parameters at 1. */
const SOLVER_OPTIONS = { phase: 0, lucky: 0, ilb: 2, inprocessing: 0, stabilize: 0, profile: 0 } as const;

class OutOfTime extends Error {}

/** Parameters go by their nodes. */
export class ImplicitSearch {
  private readonly space: Workspace;
  private readonly state: SearchState;
  private readonly trial: Trial;
  private readonly added: AddedTests;
  private readonly mostEscapes: number;
  private readonly hard: typeof HARD;
  private readonly escapes = new Map<string, { fault: number[]; test: number | string }>();
  private isOutOfTime = false;

  constructor(
    model: Parametric,
    tests: Tests,
    private readonly solver: Solver,
    private readonly options: SearchOptions,
  ) {
    const checkTime = () => {
      options.cancellation?.check();
      if (options.deadline?.passed) throw new OutOfTime();
    };
    const responses = new TestResponses(model.graph, tests);
    this.space = new Workspace(model, options.multiplicity);
    this.state = { responses, suspects: new Suspects(this.space, responses, checkTime), checkTime };
    this.trial = new Trial(model.graph);
    this.added = new AddedTests(model.graph, responses, this.trial, options.seed ?? 1);
    this.hard = options.hard ?? HARD;
    this.mostEscapes = options.mostEscapes ?? (options.topUp ? Infinity : 1);
  }

  /** Searches the faults that are made of these parameters alone. */
  search(parameters: readonly number[]): void {
    this.suspecting(parameters, (outputs) => {
      const putOff: number[] = [];
      for (const output of this.inOrder(outputs)) {
        if (this.at(output, (session) => this.prove(session, true))) continue;
        if (this.options.topUp) {
          this.makeEasier(output);
          this.at(output, (session) => this.prove(session));
        } else putOff.push(output);
      }
      for (const output of this.inOrder(putOff)) this.at(output, (session) => this.prove(session), true);
    });
  }

  /** Neighbors pay only against any number of faults, and where the model's own reasoning follows them up. */
  private get leansOnTests(): boolean {
    const { topUp, multiplicity } = this.options;
    return !!topUp && multiplicity === Infinity && !!this.space.model.onTests;
  }

  private takesNeighbors(output: number): boolean {
    return this.leansOnTests && this.state.suspects.of(output).length > this.hard.suspects;
  }

  /** Adds tests that clear an output's suspects with no proof over many copies. */
  private makeEasier(output: number): void {
    const { space, state, added } = this;
    if (this.takesNeighbors(output)) addNeighbors(space, state, added, output);
    this.at(output, (session) => added.addRobust(session, space.coneOf(output), state.suspects));
  }

  /** Those of the parameters that may be 1 in a chip that passes. */
  survivors(parameters: readonly number[]): number[] {
    return this.suspecting(parameters, (outputs) => {
      for (const output of this.inOrder(outputs)) this.at(output, (session) => session.clearSuspects());
    });
  }

  get isDone(): boolean {
    return this.isOutOfTime || (!this.options.topUp && this.escapes.size >= this.mostEscapes);
  }

  /** `faults` of the escapes are indexes of parameters. */
  result(): SearchResult {
    const added = this.added.rows();
    const indexOf = new Map(Array.from(this.space.model.parameters, (node, index) => [node, index]));
    const escapes = Array.from(this.escapes.values(), ({ fault, test }) => ({
      faults: fault.map((node) => indexOf.get(node)!),
      test: typeof test === "string" ? test : added[test - this.added.first],
    }));
    const isIncomplete = !this.options.topUp && escapes.length > 0;
    return {
      verdict: isIncomplete ? "incomplete" : this.isOutOfTime ? "unproved" : "complete",
      escapes,
      added,
    };
  }

  /** Returns the parameters that the work leaves suspected. */
  private suspecting(parameters: readonly number[], work: (outputs: number[]) => void): number[] {
    const { suspects } = this.state;
    try {
      work(suspects.start(parameters));
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.isOutOfTime = true;
    }
    const left = parameters.filter((parameter) => suspects.has(parameter));
    suspects.onCleared = undefined;
    suspects.drop(left);
    return left;
  }

  /** Those that still have suspects when their turn comes. */
  private *inOrder(outputs: number[]): Generator<number> {
    const { suspects } = this.state;
    const counts = new Map(outputs.map((output) => [output, suspects.of(output).length]));
    for (const [done, output] of outputs.toSorted((a, b) => counts.get(a)! - counts.get(b)!).entries()) {
      if (this.isDone) return;
      this.options.onProgress?.(done, outputs.length);
      if (suspects.of(output).length > 0) yield output;
    }
  }

  private at<Result>(output: number, work: (session: OutputSession) => Result, takesAll = false): Result {
    const formula = new FaultFormula(this.space);
    return this.solver.incrementally(
      formula.cnf,
      (solver) => work(new OutputSession(this.state, output, formula, solver, takesAll)),
      SOLVER_OPTIONS,
    );
  }

  /**
   * A fault that fails only at far outputs is no escape, but copying those would cost too much. Where tests may be
   * added it gets one all the same, and otherwise the output waits until the far ones have cleared their suspects.
   * Returns false if it must wait, or if a first try takes too many tests or too much work.
   */
  private prove(session: OutputSession, isFirstTry = false): boolean {
    const { responses } = this.state;
    const { topUp } = this.options;
    const { formula, output } = session;
    const miter = formula.miter(this.space.coneOf(output));
    let mostTests = isFirstTry ? PLAIN_TESTS : Infinity;
    const mostWork = isFirstTry && this.takesNeighbors(output) ? this.hard.work : Infinity;
    while (miter.goal !== FALSE && !this.isDone) {
      if (session.work >= mostWork) return false;
      const answer = session.ask([miter.goal], NO_LIMIT, miter);
      if (answer === "unsatisfiable") break;
      if (answer === "unknown") throw new Error("The solver stopped without a limit.");
      const failures = responses.failuresOf(answer.fault);
      const near = session.near(failures);
      if (near.length > 0) session.refute(near);
      else if (session.refuteFromAfar(failures)) continue;
      else if (topUp && mostTests-- > 0) this.addTest(session, miter, answer, failures.length === 0);
      else if (!topUp && failures.length === 0) this.listEscape(session, miter, answer);
      else {
        session.clearSuspects(this.leansOnTests);
        return false;
      }
    }
    if (!this.isDone) session.clearSuspects(this.leansOnTests);
    return true;
  }

  private addTest(session: OutputSession, miter: OutputMiter, candidate: Candidate, isEscape: boolean): void {
    const { responses, suspects } = this.state;
    const isListed = isEscape && this.escapes.size < this.mostEscapes;
    const { fault } = candidate;
    this.trial.apply(candidate.cube, miter.cone);
    const target = isListed ? this.shrink(fault, session.output) : fault;
    const test = this.added.fit(session, miter, target);
    if (isListed) this.escapes.set(target.join(), { fault: target, test });
    const failures = session.near(responses.failuresOf(target));
    if (failures.length === 0) throw new Error("Simulation rejects the test found for a multiple fault.");
    session.refute(failures);
    if (target.length <= 2) suspects.clearBySimulation(target);
  }

  private listEscape({ formula, output }: OutputSession, miter: OutputMiter, candidate: Candidate): void {
    this.trial.apply(candidate.cube, miter.cone);
    const fault = this.shrink(candidate.fault, output);
    const values = new Map(Array.from(candidate.cube, (literal) => [literal >> 1, literal & 1]));
    if (!this.escapes.has(fault.join()))
      this.escapes.set(fault.join(), { fault, test: this.added.filled((input) => values.get(input) ?? X) });
    // The verdict is settled, and faults that hold this one would only repeat it.
    if (fault.length === 1) this.state.suspects.drop(fault);
    else formula.cnf.clause(fault.map((parameter) => -formula.literalOf(parameter)));
  }

  /** Leaves out parameters while the fault still passes the tests and the pattern on trial still detects it. */
  private shrink(found: number[], output: number): number[] {
    const isEscape = (fault: number[]) =>
      this.trial.detects(fault, output) && this.state.responses.failuresOf(fault).length === 0;
    let fault = found.toSorted((a, b) => a - b);
    if (!isEscape(fault)) throw new Error("Simulation rejects the test found for a multiple fault.");
    for (let size = fault.length >> 1, before = Infinity; size > 1 || fault.length < before; size >>= 1) {
      before = size > 1 ? Infinity : fault.length;
      for (let at = 0; at < fault.length;) {
        const rest = fault.toSpliced(at, Math.max(size, 1));
        if (isEscape(rest)) fault = rest;
        else at += Math.max(size, 1);
      }
    }
    return fault;
  }
}
