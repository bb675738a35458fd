/** The tests so far, and what they say of settings of the parameters. Parameters go by their nodes. */
import type { Graph } from "../circuit/circuit";
import { bitsBelow, createPatterns, type Patterns } from "../formats/patterns";
import type { Cube } from "../simulation/kernel";
import { lowestBit, rowsOf } from "../simulation/pattern-set";
import { ParametricSimulation, X } from "./parametric-simulation";

/** `masked` has a 1 for each output that a test does not measure. */
export type Tests = Patterns & { masked?: Patterns };

/** An output that is surely wrong, in some tests of one row. */
export interface Failure {
  output: number;
  row: number;
  bits: number;
}

export const firstTestOf = ({ row, bits }: Failure) => 32 * row + lowestBit(bits);

export class TestResponses {
  /** With every parameter 0. */
  readonly good: ParametricSimulation;
  /** With X for each parameter that is still suspected. */
  readonly suspected: ParametricSimulation;
  /** Counts the changes to the tests. */
  version = 0;
  private tests: Required<Patterns>;
  private readonly masked?: Patterns;
  private readonly columnOf: Int32Array;
  /** As `sure` of the simulations, by column: the values that the tester expects. */
  private expected = new Int32Array(0);

  constructor(
    private readonly graph: Graph,
    tests: Tests,
  ) {
    this.good = new ParametricSimulation(graph);
    this.suspected = new ParametricSimulation(graph);
    this.masked = tests.masked;
    this.columnOf = new Int32Array(graph.type.length).fill(-1);
    graph.outputs.forEach((node, column) => (this.columnOf[node] = column));
    this.tests = widened(tests, tests.count);
    this.reload();
  }

  get count(): number {
    return this.tests.count;
  }

  get all(): Tests {
    return { ...this.tests, masked: this.masked };
  }

  measures(test: number, output: number): boolean {
    return ((maskOf(this.masked, test >> 5, this.columnOf[output]) >>> test) & 1) === 0;
  }

  /** Adds a test, if `test` is the count, or gives one that was added values where it had X. */
  specify(test: number, cube: Cube): void {
    const isNewRow = test === 32 * this.good.rows;
    if (isNewRow) this.tests = widened(this.tests, test + 1);
    const { tests } = this;
    tests.count = Math.max(tests.count, test + 1);
    for (const literal of cube) {
      const at = (test >> 5) * tests.width + (literal >> 1);
      tests.unknown[at] &= ~(1 << test);
      tests.ones[at] |= (literal & 1) << test;
    }
    this.version++;
    if (isNewRow) return this.reload();
    this.good.specify(test, cube);
    this.suspected.specify(test, cube);
    this.readExpected();
  }

  /** Where the tests detect a fault. */
  failuresOf(fault: readonly number[]): Failure[] {
    return this.good.trying(fault, (changed) => this.failuresAmong(changed, this.good));
  }

  /** Whether the tests detect a parameter at 1, whatever the other suspected ones are. False proves nothing. */
  alwaysDetect(parameter: number): boolean {
    const { suspected } = this;
    return suspected.trying([parameter], (changed) => this.failuresAmong(changed, suspected).length > 0);
  }

  suspect(parameters: Iterable<number>): void {
    this.suspected.set(parameters, X);
  }

  clear(parameters: Iterable<number>): void {
    this.suspected.set(parameters, 0);
  }

  private failuresAmong(nodes: readonly number[], { sure, rows }: ParametricSimulation): Failure[] {
    const { expected, columnOf } = this;
    const failures: Failure[] = [];
    for (const output of nodes) {
      if (columnOf[output] < 0) continue;
      for (let row = 0; row < rows; row++) {
        const [got, wanted] = [2 * output * rows + row, 2 * columnOf[output] * rows + row];
        const bits = (sure[got] & expected[wanted + rows]) | (sure[got + rows] & expected[wanted]);
        if (bits !== 0) failures.push({ output, row, bits });
      }
    }
    return failures;
  }

  private reload(): void {
    this.good.load(this.tests);
    this.suspected.load(this.tests);
    this.readExpected();
  }

  private readExpected(): void {
    const { good, masked } = this;
    const { outputs } = this.graph;
    const { rows, sure } = good;
    this.expected = new Int32Array(2 * outputs.length * rows);
    for (let column = 0; column < outputs.length; column++) {
      for (let row = 0; row < rows; row++) {
        const measured = good.testsOf(row) & ~maskOf(masked, row, column);
        for (let value = 0; value < 2; value++)
          this.expected[(2 * column + value) * rows + row] =
            sure[(2 * outputs[column] + value) * rows + row] & measured;
      }
    }
  }
}

/** The tests of a row that do not measure an output. */
export function maskOf(masked: Patterns | undefined, row: number, column: number): number {
  if (!masked || row >= rowsOf(masked.count)) return 0;
  return masked.ones[row * masked.width + column] & bitsBelow(masked.count, row);
}

/** A copy with room for `room` tests, all X beyond those that it has. */
function widened({ width, count, ones, unknown }: Patterns, room: number): Required<Patterns> {
  const copy = createPatterns(width, room);
  const open = copy.ones.map((_, at) => ~bitsBelow(count, Math.floor(at / width)) | (unknown?.[at] ?? 0));
  return { width, count, ones: copy.ones.map((_, at) => (ones[at] ?? 0) & ~open[at]), unknown: open };
}
