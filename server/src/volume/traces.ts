/** What each pattern does in the good circuit: the value of every net, and the faults that it detects. */
import type { FailingChip } from "../diagnosis/chip";
import { createPatterns } from "../formats/patterns";
import { rowsOf } from "../simulation/pattern-set";
import { Blocks, type Stimulus } from "../simulation/stimulus";

/** The pattern is one bit of each word. An X counts as 0. */
export interface Trace {
  /** By node. */
  values: Int32Array;
  /** By fault class. */
  detected: Int32Array;
  bit: number;
}

export function* tracesOf(
  { member, faultList: { targets } }: Pick<FailingChip, "member" | "faultList">,
  stimulus: Stimulus,
): Generator<Trace> {
  const { kernel, graph } = member;
  const nodes = Int32Array.from(graph.type.keys());
  const blocks = new Blocks(member, stimulus);
  for (let block = 0; block < blocks.count; block++) {
    member.cancellation.check();
    const count = Math.min(blocks.size, stimulus.count - blocks.simulate(block));
    const rows = rowsOf(count);
    const [values, detected] = [nodes, targets].map(({ length }) => createPatterns(length, count));
    kernel.readValues(nodes, values, 0);
    kernel.detect(targets).forEach((first, each) => {
      if (first < 0) return;
      const words = kernel.detectingPatterns(targets[each])!;
      for (let row = 0; row < rows; row++) detected.ones[row * targets.length + each] = words[row];
    });
    for (let pattern = 0; pattern < count; pattern++) {
      const [ofValues, ofDetected] = [values, detected].map(({ ones, width }) =>
        ones.subarray((pattern >> 5) * width, ((pattern >> 5) + 1) * width),
      );
      yield { values: ofValues, detected: ofDetected, bit: 1 << pattern };
    }
  }
}
