/**
 * Virtual chips by the thousand. `testChip` builds a circuit for each. But most defects flip at most one line in a
 * pattern, and their fails are then those of the flips.
 */
import type { FailingChip } from "../diagnosis/chip";
import type { Failures, TestProgram } from "../diagnosis/datalog";
import { testChip } from "../diagnosis/virtual-chip";
import { linesOf, type Defect, type LogicDefect } from "../faults/defects";
import { createPatterns } from "../formats/patterns";
import { forEachEffect, rootOf } from "../simulation/effects";
import { select } from "../simulation/pattern-set";
import { Activation } from "./activation";

export class QuickChips {
  private readonly activation: Activation;

  /** The quick way is for defects on `lines`. */
  constructor(
    private readonly bench: Pick<FailingChip, "circuit" | "faultList" | "member">,
    private readonly program: TestProgram,
    lines: Int32Array,
  ) {
    this.activation = new Activation(bench, program.stimulus, Array.from(lines));
  }

  /** The entries are one defect. */
  test(defect: readonly Defect[]): Failures {
    const { bench, program, activation } = this;
    if (!this.isQuick(defect)) return testChip(bench.circuit, bench.member, program, defect);
    const { classOf, targets } = bench.faultList;
    const flips = Array.from(activation.flipsOf(defect)).flatMap(([line, patterns]) =>
      [0, 1].map((stuck) => ({
        node: rootOf(bench.member, targets[classOf[2 * line + stuck]]),
        patterns: select(
          select(patterns, activation.observed.get(line)!),
          activation.valueOf(line)[1 - stuck],
        ),
      })),
    );
    const fails = createPatterns(program.good.width, program.good.count);
    forEachEffect(bench.member, program.stimulus, flips, (_, row, column, bits) => {
      fails.ones[row * fails.width + column] |= bits;
    });
    return { fails, flushFails: program.flushes.map(() => []) };
  }

  private isQuick(defect: readonly Defect[]): defect is LogicDefect[] {
    return defect.every((each) => {
      if (each.kind === "chain" || each.kind === "voting" || ("nets" in each && each.nets.length > 2))
        return false;
      return linesOf(each).every((line) => this.activation.observed.has(line));
    });
  }
}
