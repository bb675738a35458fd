/**
 * Fujita, Taguchi, Iwata and Mishchenko's search: ask a SAT solver for parameters that pass every test so far and a
 * pattern that detects them, and keep the pattern. When there are none, the tests are proved complete.
 *
 * The paper copies the whole circuit for each test. Three things keep our formulas small instead.
 * - A parameter is *cleared* once no setting that has it at 1 passes the tests, and is 0 from then on. Simulation
 *   with X for the other suspects clears most, and the solver the rest.
 * - Copies are lazy. A setting is simulated under all tests, and only one failing output of a test is copied.
 * - Each output has its own solver and miter, the smallest cone first.
 *
 * A new test keeps X on the inputs that it does not need, so later faults can be fitted into it. That only adds to
 * what it detects, so nothing that was proved is lost.
 */
import { FALSE, type Literal } from "../logic/cnf";
import type { Incremental, Solver } from "../logic/solver";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import type { Cube } from "../simulation/kernel";
import { Random } from "../simulation/random";
import { FaultFormula, Workspace, type OutputMiter } from "./fault-formula";
import { Trial } from "./trial";
import type { Parametric } from "./parametric";
import { X } from "./parametric-simulation";
import { firstTestOf, TestResponses, type Failure, type Tests } from "./test-responses";

export interface SearchOptions {
  /** The most sites that are faulty at once; `Infinity` for any number. */
  multiplicity: number;
  /** Add a test for each escape, until the set is complete. */
  topUp?: boolean;
  /** Without `topUp`, stop at this many escapes. Default 1. */
  mostEscapes?: number;
  /** Fills the inputs that new tests do not need. */
  seed?: number;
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

/** Clearing only saves time, so it gives up early. */
const CLEARING = { conflicts: 2000, rounds: 200 };
const FITTING = { conflicts: 50, tests: 24 };
const NO_LIMIT = -1;
const SOLVER_OPTIONS = { phase: 0, lucky: 0 } as const;

class OutOfTime extends Error {}

interface Session {
  formula: FaultFormula;
  solver: Incremental;
  output: number;
}

/** Parameters go by their nodes. */
export class ImplicitSearch {
  private readonly space: Workspace;
  private readonly responses: TestResponses;
  private readonly trial: Trial;
  private readonly given: number;
  /** For a parameter that could not be cleared: a fault with it that passed, if one is known, and when. */
  private readonly survivals = new Map<number, { fault?: number[]; version: number }>();
  private readonly escapes = new Map<string, { fault: number[]; test: number | string }>();
  private readonly coneSizes = new Map<number, number>();
  private readonly random: Random;
  private isOutOfTime = false;

  constructor(
    model: Parametric,
    tests: Tests,
    private readonly solver: Solver,
    private readonly options: SearchOptions,
  ) {
    this.space = new Workspace(model, options.multiplicity);
    this.responses = new TestResponses(model.graph, tests);
    this.trial = new Trial(model.graph);
    this.given = tests.count;
    this.random = new Random(options.seed ?? 1);
  }

  /** Searches the faults that are made of these parameters alone. */
  search(suspects: readonly number[]): void {
    this.overOutputs(suspects, (session, cone) => this.proveOutput(session, cone));
  }

  /** Those of the parameters that may be 1 in a chip that passes. */
  survivors(suspects: readonly number[]): number[] {
    return this.overOutputs(suspects, (session, cone) => this.clearAll(session, cone));
  }

  get isDone(): boolean {
    const { topUp, mostEscapes = 1 } = this.options;
    return this.isOutOfTime || (!topUp && this.escapes.size >= mostEscapes);
  }

  /** `faults` of the escapes are indexes of parameters. */
  result(): SearchResult {
    const { parameters } = this.space.model;
    const { good, count } = this.responses;
    const added = Array.from({ length: count - this.given }, (_, at) =>
      this.filled((input) => good.valueOf(input, this.given + at)),
    );
    const indexOf = new Map(Array.from(parameters, (node, index) => [node, index]));
    const escapes = Array.from(this.escapes.values(), ({ fault, test }) => ({
      faults: fault.map((node) => indexOf.get(node)!),
      test: typeof test === "string" ? test : added[test - this.given],
    }));
    const isIncomplete = !this.options.topUp && escapes.length > 0;
    const verdict = isIncomplete ? "incomplete" : this.isOutOfTime ? "unproved" : "complete";
    return { verdict, escapes, added };
  }

  private overOutputs(
    suspects: readonly number[],
    work: (session: Session, cone: Int32Array) => void,
  ): number[] {
    const { space, responses } = this;
    for (const parameter of suspects) space.isSuspect[parameter] = 1;
    responses.suspect(suspects);
    const outputs = this.outputsOf(suspects).sort((a, b) => this.sizeOf(a) - this.sizeOf(b) || a - b);
    try {
      this.clearBySimulation(suspects);
      for (let done = 0; done < outputs.length && !this.isDone; done++) {
        this.options.onProgress?.(done, outputs.length);
        const output = outputs[done];
        const cone = space.coneOf(output);
        if (!cone.some((node) => space.isSuspect[node])) continue;
        const formula = new FaultFormula(space);
        this.solver.incrementally(
          formula.cnf,
          (solver) => work({ formula, solver, output }, cone),
          SOLVER_OPTIONS,
        );
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.isOutOfTime = true;
    }
    const left = suspects.filter((parameter) => space.isSuspect[parameter]);
    this.clear(left);
    return left;
  }

  private outputsOf(parameters: readonly number[]): number[] {
    const { fanoutStart, fanout, owner, outputs } = this.space.graph;
    const reached = new Set(parameters);
    for (const node of reached)
      for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++) reached.add(owner[fanout[at]]);
    return Array.from(outputs).filter((output) => reached.has(output));
  }

  private sizeOf(output: number): number {
    if (!this.coneSizes.has(output)) this.coneSizes.set(output, this.space.coneOf(output).length);
    return this.coneSizes.get(output)!;
  }

  private checkTime(): void {
    this.options.cancellation?.check();
    if (this.options.deadline?.passed) throw new OutOfTime();
  }

  private clear(parameters: readonly number[], formula?: FaultFormula): void {
    for (const parameter of parameters) {
      this.space.isSuspect[parameter] = 0;
      const literal = formula?.parameters.get(parameter);
      if (literal !== undefined) formula!.cnf.clause([-literal]);
      formula?.parameters.delete(parameter);
    }
    this.responses.clear(parameters);
  }

  /** Cha's fixpoint: each parameter that is cleared makes more values known. */
  private clearBySimulation(parameters: readonly number[], formula?: FaultFormula): void {
    let open = parameters.filter((parameter) => this.space.isSuspect[parameter]);
    for (let before = Infinity; open.length < before; open.reverse()) {
      before = open.length;
      open = open.filter((parameter) => {
        this.checkTime();
        if (!this.responses.alwaysDetect(parameter)) return true;
        this.clear([parameter], formula);
        return false;
      });
    }
  }

  private clearAll(session: Session, cone: Int32Array): void {
    const { isSuspect } = this.space;
    const suspects = Array.from(cone).filter((node) => isSuspect[node] && !this.survives(node));
    for (const parameter of suspects) {
      this.checkTime();
      if (this.survives(parameter)) continue;
      if (this.responses.alwaysDetect(parameter) || this.isRefuted(session, parameter))
        this.clear([parameter], session.formula);
    }
  }

  private survives(parameter: number): boolean {
    const { responses, survivals } = this;
    const survival = survivals.get(parameter);
    if (!survival) return false;
    const { fault, version } = survival;
    if (fault && version < responses.version && responses.failuresOf(fault).length > 0) {
      for (const each of fault) if (survivals.get(each) === survival) survivals.delete(each);
      return false;
    }
    survival.version = responses.version;
    return true;
  }

  private isRefuted(session: Session, parameter: number): boolean {
    const { responses, survivals } = this;
    const alone = responses.failuresOf([parameter]);
    let fault: number[] | undefined = [parameter];
    for (let round = 0, failures = alone; failures.length > 0; round++) {
      this.refute(session, failures, alone);
      const answer = this.ask(session, [session.formula.literalOf(parameter)], CLEARING.conflicts);
      if (answer === "unsatisfiable") return true;
      if (answer === "unknown" || round === CLEARING.rounds) {
        fault = undefined;
        break;
      }
      failures = responses.failuresOf((fault = answer.fault));
    }
    const survival = { fault, version: responses.version };
    for (const each of fault ?? [parameter]) survivals.set(each, survival);
    return false;
  }

  /** Copies a failing output, so that the solver never offers that fault again. Those in `preferred` come first. */
  private refute({ formula, output }: Session, failures: Failure[], preferred: Failure[] = []): void {
    const shared = failures.flatMap((failure) => {
      const same = preferred.find(({ output, row }) => output === failure.output && row === failure.row);
      return same && same.bits & failure.bits ? { ...same, bits: same.bits & failure.bits } : [];
    });
    const cost = (failure: Failure) => (failure.output === output ? 0 : this.sizeOf(failure.output));
    const best = (shared.length > 0 ? shared : failures).reduce((a, b) => (cost(b) < cost(a) ? b : a));
    formula.passes(this.responses, firstTestOf(best), best.output);
  }

  private ask({ formula, solver }: Session, assumptions: Literal[], conflicts: number, miter?: OutputMiter) {
    this.checkTime();
    const { inputs = [], inputLiterals = [] } = miter ?? {};
    const answer = solver.solve(assumptions, conflicts, [...inputLiterals, ...formula.parameters.values()]);
    if (answer === "unknown") this.checkTime();
    if (typeof answer === "string") return answer;
    return {
      cube: Int32Array.from(inputs, (input, at) => 2 * input + Number(answer[at])),
      fault: [...formula.parameters.keys()].filter((_, at) => answer[inputs.length + at]),
    };
  }

  private proveOutput(session: Session, cone: Int32Array): void {
    const { responses } = this;
    this.clearAll(session, cone);
    if (!cone.some((node) => this.space.isSuspect[node])) return;
    const miter = session.formula.miter(cone);
    while (miter.goal !== FALSE && !this.isDone) {
      const answer = this.ask(session, [miter.goal], NO_LIMIT, miter);
      if (answer === "unsatisfiable") return;
      if (answer === "unknown") throw new Error("The solver stopped without a limit.");
      const failures = responses.failuresOf(answer.fault);
      if (failures.length > 0) this.refute(session, failures);
      else this.onEscape(session, miter, answer.fault, answer.cube);
    }
  }

  private onEscape(session: Session, miter: OutputMiter, found: number[], cube: Cube): void {
    const { responses, trial } = this;
    const { formula, output } = session;
    trial.apply(cube);
    let fault = found.sort((a, b) => a - b);
    for (let before = Infinity; fault.length < before;) {
      before = fault.length;
      for (const parameter of fault) {
        const rest = fault.filter((other) => other !== parameter);
        if (trial.detects(rest, output) && responses.failuresOf(rest).length === 0) fault = rest;
      }
    }
    if (!trial.detects(fault, output))
      throw new Error("Simulation rejects the test found for a multiple fault.");
    const key = fault.join();
    if (this.options.topUp) {
      this.escapes.set(key, { fault, test: this.fit(session, miter, fault) });
      this.refute(session, responses.failuresOf(fault));
      this.clearBySimulation(fault, formula);
      return;
    }
    if (!this.escapes.has(key)) {
      const values = new Map(Array.from(cube, (literal) => [literal >> 1, literal & 1]));
      this.escapes.set(key, { fault, test: this.filled((input) => values.get(input) ?? X) });
    }
    // The verdict is settled, and faults that hold this one would only repeat it.
    if (fault.length === 1) this.clear(fault, formula);
    else formula.cnf.clause(fault.map((parameter) => -formula.literalOf(parameter)));
  }

  /** Makes one of the added tests, or else a new one, detect the fault that is on trial. Returns its number. */
  private fit(session: Session, miter: OutputMiter, fault: number[]): number {
    const { responses, trial } = this;
    const needed = trial.justify(fault, session.output);
    const clashesOf = (test: number) =>
      needed.filter((literal) => responses.good.valueOf(literal >> 1, test) === 1 - (literal & 1)).length;
    const nearest = Array.from({ length: responses.count - this.given }, (_, at) => this.given + at)
      .map((test) => ({ test, clashes: clashesOf(test) }))
      .sort((a, b) => a.clashes - b.clashes)
      .slice(0, FITTING.tests);
    const setting = Array.from(session.formula.parameters, ([node, literal]) =>
      fault.includes(node) ? literal : -literal,
    );
    for (const { test, clashes } of nearest) {
      if (clashes > 0) {
        const fixed = miter.inputs.flatMap((input, at) => {
          const value = responses.good.valueOf(input, test);
          return value === X ? [] : value ? miter.inputLiterals[at] : -miter.inputLiterals[at];
        });
        const answer = this.ask(session, [miter.goal, ...setting, ...fixed], FITTING.conflicts, miter);
        if (typeof answer === "string") continue;
        trial.apply(answer.cube);
      }
      responses.specify(test, clashes > 0 ? trial.justify(fault, session.output) : needed);
      return test;
    }
    responses.specify(responses.count, Int32Array.of(...this.space.graph.held, ...needed));
    return responses.count - 1;
  }

  /** A whole pattern, with the pin constraints, and chance where there is an X. */
  private filled(valueOf: (input: number) => number): string {
    const { inputCount, held } = this.space.graph;
    const bits = Array.from({ length: inputCount }, (_, input) =>
      valueOf(input) === X ? this.random.below(2) : valueOf(input),
    );
    for (const literal of held) bits[literal >> 1] = literal & 1;
    return bits.join("");
  }
}
