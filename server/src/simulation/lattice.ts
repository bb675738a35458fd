/**
 * Arithmetic Transform vectors (Radecka and Zilic, "Identifying Redundant Gate Replacements in Verification by
 * Error Modeling", ITC 2001). Read as a number, a circuit's outputs are a polynomial in its inputs, and an error
 * that changes few terms of it shows in the top few layers of the Boolean lattice. Layer `j` is the vectors with
 * `j` zeros. They come layer by layer, each in the lexicographic order of its zeros' positions.
 */
import type { Graph } from "../circuit/circuit";
import { createPatterns, type Patterns } from "../formats/patterns";

type Inputs = Pick<Graph, "inputCount" | "held">;

/** How many vectors layers 0 to `layers` hold. Inputs under a pin constraint keep their value. */
export function latticeSize({ inputCount, held }: Inputs, layers: number): number {
  const free = inputCount - held.length;
  let total = 1;
  for (let layer = 1, size = 1; layer <= Math.min(layers, free); layer++)
    total += size = (size * (free - layer + 1)) / layer;
  return total;
}

export class Lattice {
  private readonly free: number[];
  /** The number of the next vector, and its zeros as positions in `free`. */
  private next = 0;
  private readonly zeros: number[] = [];

  constructor(private readonly inputs: Inputs) {
    const held = new Set(inputs.held.map((literal) => literal >> 1));
    this.free = Array.from({ length: inputs.inputCount }, (_, at) => at).filter((at) => !held.has(at));
  }

  /** Vectors must be asked for in rising order. */
  vectors(first: number, count: number): Patterns {
    const { inputCount: width, held } = this.inputs;
    const patterns = createPatterns(width, count);
    const { ones } = patterns;
    ones.fill(-1);
    for (const literal of held)
      for (let at = literal >> 1; at < ones.length; at += width) ones[at] = -(literal & 1);
    while (this.next < first) this.advance();
    for (let index = 0; index < count; index++, this.advance())
      for (const zero of this.zeros) ones[(index >> 5) * width + this.free[zero]] &= ~(1 << index);
    return patterns;
  }

  private advance(): void {
    const { zeros, free } = this;
    this.next++;
    let at = zeros.length - 1;
    while (at >= 0 && zeros[at] === free.length - zeros.length + at) at--;
    if (at >= 0) zeros[at]++;
    else zeros.splice(++at, 0, 0);
    while (++at < zeros.length) zeros[at] = zeros[at - 1] + 1;
  }
}
