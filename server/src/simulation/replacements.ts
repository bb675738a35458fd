/** Fault simulation of replacements, which are known by their index. */
import { Gate } from "../circuit/gate";
import type { Replacement } from "../faults/replacement";
import type { Formula } from "../formats/formula";
import { NEVER } from "./fault-simulation";
import type { Kernel } from "./kernel";
import { lowestBit } from "./pattern-set";
import { Blocks, type Stimulus } from "./stimulus";
import type { Member } from "./team";

export const FORMULA_GATES = { and: Gate.And, or: Gate.Or, xor: Gate.Xor };

/** Lays the replacements out as `kernel/replacement.ts` wants them, and returns the offset of each. */
export function loadReplacements(kernel: Kernel, replacements: readonly Replacement[]): Int32Array {
  const code: number[] = [];
  /** Returns the depth. */
  const write = (formula: Formula): number => {
    if (formula.op === "pin") code.push(Gate.Input, formula.pin);
    else if (formula.op === "constant") code.push(formula.value ? Gate.One : Gate.Zero, 0);
    else {
      const operands = formula.op === "not" ? [formula.operand] : formula.operands;
      code.push(formula.op === "not" ? Gate.Not : FORMULA_GATES[formula.op], operands.length);
      return 1 + operands.reduce((most, operand) => Math.max(most, write(operand)), 0);
    }
    return 0;
  };
  const written = new Map<Formula, number>();
  const offsets = new Int32Array(replacements.length);
  let depth = 0;
  replacements.forEach(({ node, flips, nets }, index) => {
    if (!written.has(flips)) {
      written.set(flips, code.length);
      depth = Math.max(depth, write(flips));
    }
    offsets[index] = code.length;
    code.push(node, written.get(flips)!);
    for (let at = 0; at < nets.length; at++) code.push(nets[at]);
  });
  kernel.loadReplacements(new Int32Array(code), offsets.length, depth);
  return offsets;
}

/** For each replacement, the first pattern that detects it, or `NEVER`. */
export function gradeReplacements(
  member: Member,
  stimulus: Stimulus,
  replacements: readonly Replacement[],
  onProgress?: (patternsDone: number) => void,
): Int32Array {
  const { kernel } = member;
  const offsets = loadReplacements(kernel, replacements);
  const first = new Int32Array(offsets.length).fill(NEVER);
  const indexes = offsets.map((_, index) => index);
  // A wrong wire may read an unknown net that otherwise reaches no output.
  const blocks = new Blocks(member, stimulus, member.graph.type.includes(Gate.Unknown));
  for (let block = 0, live = offsets.length; block < blocks.count && live > 0; block++) {
    member.cancellation.check();
    const start = blocks.simulate(block);
    onProgress?.(start);
    const signatures = kernel.detectReplacements(offsets.subarray(0, live));
    live = 0;
    for (let at = 0; at < signatures.length; at++) {
      if (signatures[at] === 0) {
        offsets[live] = offsets[at];
        indexes[live++] = indexes[at];
      } else {
        const patterns = kernel.replacementPatterns(offsets[at])!;
        const row = patterns.findIndex((word) => word !== 0);
        first[indexes[at]] = start + 32 * row + lowestBit(patterns[row]);
      }
    }
  }
  return first;
}
