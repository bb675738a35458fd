/** In which patterns a defect flips its lines, by the good values of the nets that it reads. */
import { inversion } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import type { FailingChip } from "../diagnosis/chip";
import { NetValues } from "../diagnosis/net-values";
import { changesOf, lineNet, type LogicDefect } from "../faults/defects";
import type { Expression } from "../faults/rewrite";
import { rowsOf, sizeOfBoth, type PatternSet } from "../simulation/pattern-set";
import type { Stimulus } from "../simulation/stimulus";
import { observedSets } from "./observation";

type Value = readonly [zeros: PatternSet, ones: PatternSet];

export class Activation {
  readonly observed: Map<number, PatternSet>;
  private readonly values: NetValues;
  private readonly rows: number;

  /** For defects on `lines`. */
  constructor(
    private readonly bench: Pick<FailingChip, "circuit" | "faultList" | "member">,
    stimulus: Stimulus,
    lines: readonly number[],
  ) {
    this.values = new NetValues(bench.member, stimulus);
    this.values.load(bench.circuit.type.keys());
    this.observed = observedSets(bench, stimulus, lines);
    this.rows = rowsOf(stimulus.count);
  }

  /** A bridge of unequal drivers that closes a loop is taken not to change their strengths. */
  isCaught(defect: readonly LogicDefect[]): boolean {
    return Array.from(this.flipsOf(defect)).some(
      ([line, patterns]) => sizeOfBoth(patterns, this.observed.get(line)!) > 0,
    );
  }

  /** For each line, the patterns in which it surely has the wrong value. */
  flipsOf(defect: readonly LogicDefect[]): Map<number, PatternSet> {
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

  valueOf(line: number): Value {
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
