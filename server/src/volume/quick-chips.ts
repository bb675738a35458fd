/**
 * Virtual chips by the thousand. `testChip` builds a circuit for each. But most defects flip at most one line in a
 * pattern, at a word from the good values around it, and their fails are then those of the flips.
 */
import { inversion } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { FailingChip } from "../diagnosis/chip";
import type { Failures, TestProgram } from "../diagnosis/datalog";
import { NetValues } from "../diagnosis/net-values";
import { testChip } from "../diagnosis/virtual-chip";
import { changesOf, lineNet, type Defect, type LogicDefect } from "../faults/defects";
import { NO_CLASS } from "../faults/fault-list";
import type { Expression } from "../faults/rewrite";
import { createPatterns } from "../formats/patterns";
import { forEachEffect, rootOf } from "../simulation/effects";
import { rowsOf, select, sizeOfBoth, type PatternSet } from "../simulation/pattern-set";
import { observedSets } from "./observation";

type Bench = Pick<FailingChip, "circuit" | "faultList" | "member">;
type Value = readonly [zeros: PatternSet, ones: PatternSet];

export class QuickChips {
  private readonly values: NetValues;
  private readonly observed: Map<number, PatternSet>;
  private readonly rows: number;

  /** The quick way is for defects on `lines`. */
  constructor(
    private readonly bench: Bench,
    private readonly program: TestProgram,
    lines: Int32Array,
  ) {
    this.values = new NetValues(bench.member, program.stimulus);
    this.values.load(bench.circuit.type.keys());
    this.observed = observedSets(bench, program.stimulus, Array.from(lines));
    this.rows = rowsOf(program.stimulus.count);
  }

  /** The entries are one defect. */
  test(defect: readonly Defect[]): Failures {
    const { bench, program } = this;
    if (!this.isQuick(defect)) return testChip(bench.circuit, bench.member, program, defect);
    const { classOf, targets } = bench.faultList;
    const flips = Array.from(this.flipsOf(defect)).flatMap(([line, patterns]) =>
      [0, 1].map((stuck) => ({
        node: rootOf(bench.member, targets[classOf[2 * line + stuck]]),
        patterns: select(select(patterns, this.observed.get(line)!), this.valueOf(line)[1 - stuck]),
      })),
    );
    const fails = createPatterns(program.good.width, program.good.count);
    forEachEffect(bench.member, program.stimulus, flips, (_, row, column, bits) => {
      fails.ones[row * fails.width + column] |= bits;
    });
    return { fails, flushFails: program.flushes.map(() => []) };
  }

  /** For defects on the lines. A bridge of unequal drivers that closes a loop is taken not to change their strengths. */
  isCaught(defect: readonly LogicDefect[]): boolean {
    return Array.from(this.flipsOf(defect)).some(
      ([line, patterns]) => sizeOfBoth(patterns, this.observed.get(line)!) > 0,
    );
  }

  private isQuick(defect: readonly Defect[]): defect is LogicDefect[] {
    const { circuit, faultList } = this.bench;
    return defect.every((each) => {
      if (each.kind === "chain" || each.kind === "voting" || ("nets" in each && each.nets.length > 2))
        return false;
      return changesOf(circuit, each).every(
        ({ line }) => this.observed.has(line) && faultList.classOf[2 * line] !== NO_CLASS,
      );
    });
  }

  /** For each line, the patterns in which it surely has the wrong value. */
  private flipsOf(defect: readonly LogicDefect[]): Map<number, PatternSet> {
    const carried = new Map<number, Value>();
    for (const { line, to } of defect.flatMap((each) => changesOf(this.bench.circuit, each)))
      carried.set(line, this.evaluate(to, carried.get(line) ?? this.valueOf(line), new Map()));
    return new Map(
      Array.from(carried, ([line, [zeros, ones]]) => {
        const [low, high] = this.valueOf(line);
        return [line, low.map((bits, row) => (bits & ones[row]) | (high[row] & zeros[row]))];
      }),
    );
  }

  private valueOf(line: number): Value {
    const net = lineNet(this.bench.circuit, line);
    return [this.values.where(net, 0), this.values.where(net, 1)];
  }

  private evaluate(expression: Expression, own: Value, known: Map<Expression, Value>): Value {
    if (typeof expression === "string") return own;
    if ("net" in expression) return this.valueOf(expression.net);
    if (known.has(expression)) return known.get(expression)!;
    const { gate, inputs } = expression;
    const isAnd = gate === Gate.And || gate === Gate.Nand || gate === Gate.One;
    const isOr = gate === Gate.Or || gate === Gate.Nor;
    const [zeros, ones] = [new Int32Array(this.rows), new Int32Array(this.rows)];
    (isAnd ? ones : zeros).fill(-1);
    for (const input of inputs) {
      const [low, high] = this.evaluate(input, own, known);
      for (let row = 0; row < this.rows; row++) {
        const [zero, one] = [zeros[row], ones[row]];
        zeros[row] = isAnd ? zero | low[row] : isOr ? zero & low[row] : (zero & low[row]) | (one & high[row]);
        ones[row] = isAnd ? one & high[row] : isOr ? one | high[row] : (zero & high[row]) | (one & low[row]);
      }
    }
    const value: Value = inversion(gate) ? [ones, zeros] : [zeros, ones];
    known.set(expression, value);
    return value;
  }
}
