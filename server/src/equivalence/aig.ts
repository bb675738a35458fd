/**
 * A graph of two-input ANDs and XORs with inverting edges, in which equal structure is one node (Kuehlmann et al.,
 * "Robust Boolean Reasoning for Equivalence Checking and Functional Property Verification", IEEE TCAD, 2002).
 */
import { controllingValue, inversion, isParity } from "../circuit/circuit";
import { Gate } from "../circuit/gate";

/** `2 * node`, plus 1 if it inverts. Node 0 is the constant 0, and the variables follow it. */
export type Edge = number;
export const ZERO: Edge = 0;
export const ONE: Edge = 1;

export type Operator = Gate.And | Gate.Xor;

export class Aig {
  readonly type: Gate[] = [Gate.Zero];
  readonly left: Edge[] = [ZERO];
  readonly right: Edge[] = [ZERO];
  /** Keyed by both edges, which an XOR gives in the opposite order to an AND. */
  private readonly nodes = new Map<number, number>();

  constructor(readonly variables: number) {
    for (let variable = 0; variable < variables; variable++) this.add(Gate.Input, ZERO, ZERO);
  }

  get size(): number {
    return this.type.length;
  }

  variable(index: number): Edge {
    return 2 * (index + 1);
  }

  /** One more variable, which has no index. */
  fresh(): Edge {
    return 2 * this.add(Gate.Input, ZERO, ZERO);
  }

  and(a: Edge, b: Edge): Edge {
    return this.join(Gate.And, a, b);
  }

  or(a: Edge, b: Edge): Edge {
    return this.join(Gate.And, a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Edge, b: Edge): Edge {
    return this.join(Gate.Xor, a, b);
  }

  mux(select: Edge, high: Edge, low: Edge): Edge {
    return high === low ? low : this.or(this.and(select, high), this.and(select ^ 1, low));
  }

  all(edges: readonly Edge[]): Edge {
    return edges.reduce((a, b) => this.and(a, b), ONE);
  }

  any(edges: readonly Edge[]): Edge {
    return edges.reduce((a, b) => this.or(a, b), ZERO);
  }

  join(operator: Operator, a: Edge, b: Edge): Edge {
    const [low, high] = a < b ? [a, b] : [b, a];
    if (operator === Gate.And) {
      if (low === ZERO || low === (high ^ 1)) return ZERO;
      return low === ONE || low === high ? high : this.hashed(operator, low, high);
    }
    if (low <= ONE) return high ^ low;
    const parity = (low ^ high) & 1;
    return low >> 1 === high >> 1 ? parity : this.hashed(operator, high & ~1, low & ~1) ^ parity;
  }

  /** Any gate of the circuit but a source. The order of its inputs makes no difference. */
  gate(type: Gate, inputs: Edge[]): Edge {
    const flip = Number(controllingValue(type) === 1);
    const operator = isParity(type) ? Gate.Xor : Gate.And;
    const edges = inputs.map((input) => input ^ flip).sort((a, b) => a - b);
    return edges.reduce((a, b) => this.join(operator, a, b)) ^ flip ^ inversion(type);
  }

  /** Marks the nodes that the edges depend on. */
  cone(roots: readonly Edge[]): Uint8Array {
    const marked = new Uint8Array(this.size);
    for (const root of roots) marked[root >> 1] = 1;
    for (let node = this.size - 1; node > this.variables; node--)
      if (marked[node]) marked[this.left[node] >> 1] = marked[this.right[node] >> 1] = 1;
    return marked;
  }

  /** Completes 32 patterns, given the words of the variables' nodes. */
  simulate(words: Int32Array, nodes: Int32Array): void {
    const { type, left, right } = this;
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at];
      const a = wordOf(words, left[node]);
      const b = wordOf(words, right[node]);
      words[node] = type[node] === Gate.And ? a & b : a ^ b;
    }
  }

  private hashed(operator: Operator, a: Edge, b: Edge): Edge {
    const key = a * 2 ** 27 + b;
    let node = this.nodes.get(key);
    if (node === undefined) this.nodes.set(key, (node = this.add(operator, a, b)));
    return 2 * node;
  }

  private add(type: Gate, a: Edge, b: Edge): number {
    this.left.push(a);
    this.right.push(b);
    return this.type.push(type) - 1;
  }
}

export const wordOf = (words: Int32Array, edge: Edge) => words[edge >> 1] ^ -(edge & 1);
