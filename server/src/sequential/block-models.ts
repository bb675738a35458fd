/**
 * What a block computes, as a table in three values that fills as it is used. Blocks of one shape share it. Ghosh's
 * models have no faults inside; these have a column for each, so that no detail is lost.
 */
import type { Gate } from "../circuit/gate";
import type { Block } from "./blocks";
import { gateValue } from "./scoreboard";

const UNFILLED = -1;

/** Nets are numbered from 0: the inputs, then the parts' outputs. */
type Shape = [inputs: number, parts: [type: Gate, reads: number[]][], outputs: number[]];

/** A row is the inputs' values in base 3, the first lowest. A result has two bits for each output. */
export class BlockModel {
  private readonly table: Int32Array;
  private readonly faulty: (Int32Array | undefined)[];
  private readonly faults: number;
  private readonly values: number[] = [];
  private readonly pins: number[] = [];

  constructor(private readonly shape: Shape) {
    this.table = new Int32Array(3 ** shape[0]).fill(UNFILLED);
    this.faulty = new Array<undefined>(this.table.length).fill(undefined);
    this.faults = 2 * shape[1].reduce((lines, [, reads]) => lines + 1 + reads.length, 0);
  }

  result(row: number): number {
    const known = this.table[row];
    return known === UNFILLED ? (this.table[row] = this.compute(row, -1)) : known;
  }

  /** `fault` is `2 * line + stuck`, with the lines of the block's parts numbered in order. */
  faultyResult(row: number, fault: number): number {
    const results = (this.faulty[row] ??= new Int32Array(this.faults).fill(UNFILLED));
    return results[fault] === UNFILLED ? (results[fault] = this.compute(row, fault)) : results[fault];
  }

  private compute(row: number, fault: number): number {
    const [inputs, parts, outputs] = this.shape;
    const { values, pins } = this;
    let net = 0;
    for (let rest = row; net < inputs; rest = Math.floor(rest / 3)) values[net++] = rest % 3;
    let line = 0;
    for (const [type, reads] of parts) {
      const isStuck = line++ === fault >> 1;
      for (let at = 0; at < reads.length; at++)
        pins[at] = line++ === fault >> 1 ? fault & 1 : values[reads[at]];
      values[net++] = isStuck ? fault & 1 : gateValue(type, pins, reads.length);
    }
    return outputs.reduce((result, output, at) => result | (values[output] << (2 * at)), 0);
  }
}

export function modelOf({ inputs, outputs, parts }: Block, known: Map<string, BlockModel>): BlockModel {
  const nets = [...inputs, ...parts.map(({ output }) => output)];
  const own = (some: number[]) => some.map((net) => nets.indexOf(net));
  const shape: Shape = [inputs.length, parts.map((part) => [part.type, own(part.inputs)]), own(outputs)];
  const key = JSON.stringify(shape);
  if (!known.has(key)) known.set(key, new BlockModel(shape));
  return known.get(key)!;
}
