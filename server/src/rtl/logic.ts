/**
 * The bits of one RTL module while it is lowered: gates with inverted edges, and constants folded as they come, so
 * that a constant operand leaves no redundancy behind.
 */
import { LIMITS } from "../formats/limits";
import type { TokenRange } from "../formats/rtl/text";

/** `2 * node`, plus 1 if it is inverted. Nodes are numbered in topological order. */
export type Edge = number;
export const [FALSE, TRUE] = [0, 1];

export enum Op {
  /** A value from elsewhere. Node 0 is the constant. */
  Variable,
  And,
  Xor,
  /** Select, the value when it is 1, and the value when it is 0. */
  Mux,
}

export const not = (edge: Edge): Edge => edge ^ 1;
export const isConstant = (edge: Edge) => edge <= TRUE;

/** The module cannot be lowered. The message says what in it is the cause. */
export class Unsupported extends Error {
  constructor(
    what: string,
    readonly at?: TokenRange,
  ) {
    super(what);
  }
}

export class Logic {
  readonly ops: Op[] = [Op.Variable];
  readonly inputs: Edge[][] = [[]];
  readonly places: (TokenRange | undefined)[] = [undefined];
  /** The text that new gates come from. */
  place?: TokenRange;
  private readonly shared?: Map<string, Edge>;

  /** Equal gates are one gate to a prover, but each has its own faults on its own line. */
  constructor({ isShared }: { isShared: boolean }) {
    if (isShared) this.shared = new Map();
  }

  variable(): Edge {
    return this.add(Op.Variable, []);
  }

  and(edges: readonly Edge[]): Edge {
    if (edges.includes(FALSE)) return FALSE;
    const open = edges.filter((edge) => edge !== TRUE);
    return open.length < 2 ? (open[0] ?? TRUE) : this.gate(Op.And, open);
  }

  or(edges: readonly Edge[]): Edge {
    return not(this.and(edges.map(not)));
  }

  xor(a: Edge, b: Edge): Edge {
    if (isConstant(a) || isConstant(b) || a >> 1 === b >> 1) return a ^ b;
    return this.gate(Op.Xor, [a & ~1, b & ~1]) ^ ((a ^ b) & 1);
  }

  mux(select: Edge, high: Edge, low: Edge): Edge {
    if (select & 1) return this.mux(not(select), low, high);
    if (select === FALSE) return low;
    if (high >> 1 === select >> 1) high = not(high & 1);
    if (low >> 1 === select >> 1) low &= 1;
    if (high === low) return high;
    if (isConstant(high)) return high === TRUE ? this.or([select, low]) : this.and([not(select), low]);
    if (isConstant(low)) return low === TRUE ? this.or([not(select), high]) : this.and([select, high]);
    return high === not(low) ? this.xor(select, low) : this.gate(Op.Mux, [select, high, low]);
  }

  private gate(op: Op, inputs: Edge[]): Edge {
    if (!this.shared) return this.add(op, inputs);
    const key = `${op} ${inputs.join()}`;
    let edge = this.shared.get(key);
    if (edge === undefined) this.shared.set(key, (edge = this.add(op, inputs)));
    return edge;
  }

  private add(op: Op, inputs: Edge[]): Edge {
    if (this.ops.length >= LIMITS.loweredGates) throw new Unsupported("this much logic", this.place);
    this.inputs.push(inputs);
    this.places.push(this.place);
    return 2 * (this.ops.push(op) - 1);
  }
}
