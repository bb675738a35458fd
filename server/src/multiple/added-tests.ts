/**
 * The tests that the search adds. One keeps X on the inputs that it does not need, so that later faults can be fitted
 * into it. That only adds to what it detects, so nothing that was proved is lost.
 */
import type { Graph } from "../circuit/circuit";
import type { Literal } from "../logic/cnf";
import type { Cube } from "../simulation/kernel";
import { Random } from "../simulation/random";
import type { OutputMiter } from "./fault-formula";
import type { OutputSession } from "./output-session";
import { X } from "./parametric-simulation";
import type { Suspects } from "./suspects";
import type { TestResponses } from "./test-responses";
import type { Trial } from "./trial";

/** The solver tries this many of the tests that clash least with the one found. */
const FITTING = { tests: 8, conflicts: 50 };
const ROBUST_CONFLICTS = 200;

/** For a test that works whatever some other parameters are. */
interface Robust {
  unsure: number[];
  /** Those that set the fault, and make the others X. */
  assumptions: Literal[];
}

export class AddedTests {
  /** The number of the first. */
  readonly first: number;
  private readonly random: Random;

  constructor(
    private readonly graph: Graph,
    private readonly responses: TestResponses,
    private readonly trial: Trial,
    seed: number,
  ) {
    this.first = responses.count;
    this.random = new Random(seed);
  }

  /** Makes one of them, or else a new one, detect a fault that the pattern on trial does. Returns its number. */
  fit(session: OutputSession, miter: OutputMiter, fault: number[], robust?: Robust): number {
    const { responses, trial } = this;
    const { good } = responses;
    const needed = trial.justify(fault, session.output, robust?.unsure);
    const clashesOf = (test: number) =>
      needed.reduce(
        (sum, literal) => sum + Number(good.valueOf(literal >> 1, test) === 1 - (literal & 1)),
        0,
      );
    const nearest = this.numbers()
      .map((test) => ({ test, clashes: clashesOf(test) }))
      .sort((a, b) => a.clashes - b.clashes)
      .slice(0, FITTING.tests);
    const isSet = new Set(fault);
    const setting = Array.from(session.formula.parameters, ([node, literal]) =>
      isSet.has(node) ? literal : -literal,
    );
    for (const { test, clashes } of nearest) {
      if (clashes > 0) {
        const fixed = miter.inputs.flatMap((input, at) => {
          const value = good.valueOf(input, test);
          return value === X ? [] : value ? miter.inputLiterals[at] : -miter.inputLiterals[at];
        });
        const answer = session.ask(
          [...(robust?.assumptions ?? setting), ...fixed, miter.goal],
          FITTING.conflicts,
          miter,
        );
        if (typeof answer === "string") continue;
        trial.apply(answer.cube, miter.cone);
      }
      responses.specify(test, clashes > 0 ? trial.justify(fault, session.output, robust?.unsure) : needed);
      return test;
    }
    responses.specify(responses.count, Int32Array.of(...this.graph.held, ...needed));
    return responses.count - 1;
  }

  /**
   * Adds a *robust* test for each suspect of an output that has one: it detects the suspect whatever the others are, and
   * so clears it. Those nearest the inputs go first, as their tests often clear the whole path.
   */
  addRobust(session: OutputSession, cone: Int32Array, suspects: Suspects): void {
    const { formula } = session;
    const all = suspects.of(session.output);
    const zeros = new Map(all.map((parameter) => [parameter, formula.cnf.variable()]));
    const miter = formula.miter(cone, zeros);
    for (const parameter of [...all, ...all.toReversed()]) {
      if (!suspects.has(parameter)) continue;
      const unsure = suspects.of(session.output);
      const assumptions = all.flatMap((other) => {
        if (!suspects.has(other)) return zeros.get(other)!;
        return [-zeros.get(other)!, (other === parameter ? 1 : -1) * formula.literalOf(other)];
      });
      const answer = session.ask([...assumptions, miter.goal], ROBUST_CONFLICTS, miter);
      if (typeof answer === "string") continue;
      this.trial.apply(answer.cube, cone);
      this.fit(session, miter, [parameter], { unsure, assumptions });
      suspects.clearBySimulation(unsure);
    }
  }

  /** Puts values into the first test that has room for them, or else a new one. Returns its number. */
  place(cube: Cube): number {
    const { responses } = this;
    const hasRoom = (test: number) =>
      cube.every((literal) => responses.good.valueOf(literal >> 1, test) !== 1 - (literal & 1));
    const test = this.numbers().find(hasRoom) ?? responses.count;
    responses.specify(test, Int32Array.of(...this.graph.held, ...cube));
    return test;
  }

  /** Leaves to chance what each test has not yet set of these inputs. */
  fill(inputs: Int32Array): void {
    const { responses, random } = this;
    for (const test of this.numbers()) {
      const cube = inputs
        .filter((input) => responses.good.valueOf(input, test) === X)
        .map((input) => 2 * input + random.below(2));
      if (cube.length > 0) responses.specify(test, cube);
    }
  }

  rows(): string[] {
    return this.numbers().map((test) => this.filled((input) => this.responses.good.valueOf(input, test)));
  }

  /** A whole pattern, with the pin constraints, and chance where there is an X. */
  filled(valueOf: (input: number) => number): string {
    const { inputCount, held } = this.graph;
    const bits = Array.from({ length: inputCount }, (_, input) =>
      valueOf(input) === X ? this.random.below(2) : valueOf(input),
    );
    for (const literal of held) bits[literal >> 1] = literal & 1;
    return bits.join("");
  }

  private numbers(): number[] {
    return Array.from({ length: this.responses.count - this.first }, (_, at) => this.first + at);
  }
}
