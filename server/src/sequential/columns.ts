/**
 * The deductive-parallel step of Hahanov et al.: under one vector, each bit of a word follows one disturbance through
 * the circuit. A net has two words, for the columns in which it may be 0 and may be 1. Only nets that differ from the
 * good machine in some column are visited.
 */
import { controllingValue, inversion } from "../circuit/circuit";
import { X, type Machine } from "./machine";

export const WORD = 32;

export class Columns {
  /** The nodes that differ in some column, in rising order. */
  readonly differing: number[] = [];
  /** By `2 * node + value`, the columns in which that rail is not the good machine's. */
  private readonly flips: Int32Array;
  /** By line, the columns in which it is held; and by `2 * line + value`, their rails. */
  private readonly held: Int32Array;
  private readonly heldRails: Int32Array;
  private readonly heldLines: number[] = [];
  /** A bit for each node that is to be evaluated. */
  private readonly pending: Int32Array;

  constructor(
    private readonly graph: Machine["graph"],
    private readonly good: Uint8Array,
  ) {
    this.flips = new Int32Array(2 * good.length);
    this.held = new Int32Array(good.length + graph.fanin.length);
    this.heldRails = new Int32Array(2 * this.held.length);
    this.pending = new Int32Array(Math.ceil(good.length / WORD));
  }

  clear(): void {
    for (const node of this.differing) this.flips[2 * node] = this.flips[2 * node + 1] = 0;
    for (const line of this.heldLines) this.held[line] = 0;
    this.differing.length = this.heldLines.length = 0;
  }

  /** Holds a stem or a pin at 0, 1 or X in one column. A later call for the same line and column wins. */
  hold(line: number, column: number, value: number): void {
    const { heldRails, good } = this;
    const bit = 1 << column;
    if (this.held[line] === 0) this.heldLines.push(line);
    this.held[line] |= bit;
    heldRails[2 * line] = value === 1 ? heldRails[2 * line] & ~bit : heldRails[2 * line] | bit;
    heldRails[2 * line + 1] = value === 0 ? heldRails[2 * line + 1] & ~bit : heldRails[2 * line + 1] | bit;
    const node = line < good.length ? line : this.graph.owner[line - good.length];
    this.pending[node >> 5] |= 1 << node;
  }

  propagate(): void {
    const { pending } = this;
    for (let word = 0; word < pending.length; word++) {
      while (pending[word] !== 0) {
        const lowest = pending[word] & -pending[word];
        pending[word] ^= lowest;
        this.evaluate(WORD * word + 31 - Math.clz32(lowest));
      }
    }
  }

  /** The columns in which a node differs from the good machine. */
  changed(node: number): number {
    return this.flips[2 * node] | this.flips[2 * node + 1];
  }

  /** The columns in which a node may have a value. */
  rail(node: number, value: number): number {
    return this.flips[2 * node + value] ^ (this.good[node] === (value ^ 1) ? 0 : -1);
  }

  valueIn(node: number, column: number): number {
    const one = (this.rail(node, 1) >> column) & 1;
    return one & (this.rail(node, 0) >> column) ? X : one;
  }

  private onLine(line: number, value: number, rail: number): number {
    const held = this.held[line];
    return held === 0 ? rail : (rail & ~held) | (this.heldRails[2 * line + value] & held);
  }

  private evaluate(node: number): void {
    const { type, faninStart, fanin, fanoutStart, fanout, owner } = this.graph;
    const controlling = controllingValue(type[node]);
    const isSource = faninStart[node] === faninStart[node + 1];
    let zero = isSource ? this.rail(node, 0) : controlling === 0 ? 0 : -1;
    let one = isSource ? this.rail(node, 1) : ~zero;
    for (let pin = faninStart[node]; pin < faninStart[node + 1]; pin++) {
      const low = this.onLine(type.length + pin, 0, this.rail(fanin[pin], 0));
      const high = this.onLine(type.length + pin, 1, this.rail(fanin[pin], 1));
      const was = zero;
      zero = controlling === 0 ? was | low : controlling === 1 ? was & low : (was & low) | (one & high);
      one = controlling === 0 ? one & high : controlling === 1 ? one | high : (was & high) | (one & low);
    }
    const inverts = inversion(type[node]);
    this.flips[2 * node] = this.onLine(node, 0, inverts ? one : zero) ^ this.rail(node, 0);
    this.flips[2 * node + 1] = this.onLine(node, 1, inverts ? zero : one) ^ this.rail(node, 1);
    if (this.changed(node) === 0) return;
    this.differing.push(node);
    for (let at = fanoutStart[node]; at < fanoutStart[node + 1]; at++)
      this.pending[owner[fanout[at]] >> 5] |= 1 << owner[fanout[at]];
  }
}
