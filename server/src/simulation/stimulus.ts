/** Patterns to simulate, block by block, whether stored or made as they are needed. */
import { createPatterns, type Patterns } from "../formats/patterns";
import { blockSize } from "./kernel";
import { Lattice } from "./lattice";
import { Random } from "./random";
import type { Member } from "./team";

/** `masked` has a 1 for each output that a pattern does not measure. `lattice` asks for the vectors of `lattice.ts`. */
export type Stimulus =
  (Patterns & { masked?: Patterns }) | { seed: number; count: number } | { lattice: true; count: number };

/** Gives some inputs, each `2 * input + value`, that value in every pattern. */
export function holdInputs(patterns: Patterns, held: Iterable<number>): Patterns {
  const { ones, unknown, width } = patterns;
  for (const literal of held) {
    for (let at = literal >> 1; at < ones.length; at += width) {
      ones[at] = -(literal & 1);
      if (unknown) unknown[at] = 0;
    }
  }
  return patterns;
}

/** Simulates the fault-free circuit on the blocks of a stimulus, which must be asked for in rising order. */
export class Blocks {
  readonly threeValued: boolean;
  readonly size: number;
  readonly count: number;
  private random?: { generator: Random; block: Patterns; drawn: number };
  private lattice?: Lattice;

  constructor(
    private readonly member: Member,
    private readonly stimulus: Stimulus,
    hasUnknowns = member.hasUnknowns,
  ) {
    this.threeValued =
      hasUnknowns || ("ones" in stimulus && (stimulus.unknown ?? stimulus.masked) !== undefined);
    this.size = blockSize(this.threeValued);
    this.count = Math.ceil(stimulus.count / this.size);
  }

  /** Returns the number of the block's first pattern. */
  simulate(index: number): number {
    const { stimulus, size } = this;
    const first = index * size;
    const count = Math.min(size, stimulus.count - first);
    let block: Patterns;
    if ("ones" in stimulus) block = slice(stimulus, first, count);
    else if ("seed" in stimulus) block = { ...this.draw(stimulus.seed, index), count };
    else block = (this.lattice ??= new Lattice(this.member.graph)).vectors(first, count);
    this.member.kernel.simulate(block, this.threeValued);
    if ("masked" in stimulus && stimulus.masked)
      this.member.kernel.mask(slice(stimulus.masked, first, count));
    return first;
  }

  private draw(seed: number, index: number): Patterns {
    const { inputCount, held } = this.member.graph;
    const random = (this.random ??= {
      generator: new Random(seed),
      block: createPatterns(inputCount, this.size),
      drawn: 0,
    });
    for (; random.drawn <= index; random.drawn++) random.generator.fill(random.block.ones);
    return holdInputs(random.block, held);
  }
}

function slice({ width, ones, unknown }: Patterns, first: number, count: number): Patterns {
  const [from, to] = [(first / 32) * width, Math.ceil((first + count) / 32) * width];
  return { width, count, ones: ones.subarray(from, to), unknown: unknown?.subarray(from, to) };
}

/** The fault-free values of some nodes, by default the outputs, under each pattern. */
export function responses(
  member: Member,
  stimulus: Stimulus,
  nodes: ArrayLike<number> = member.graph.outputs,
): Patterns {
  const blocks = new Blocks(member, stimulus);
  const values = createPatterns(nodes.length, stimulus.count);
  if (blocks.threeValued) values.unknown = new Int32Array(values.ones.length);
  for (let index = 0; index < blocks.count; index++) {
    member.cancellation.check();
    member.kernel.readValues(nodes, values, blocks.simulate(index));
  }
  return values;
}
