/** A system's cycles side by side in one formula, each node encoded when it is first asked for. */
import { Gate } from "../circuit/gate";
import type { Edge } from "../equivalence/aig";
import { FALSE, type Cnf, type Literal } from "../logic/cnf";
import { gateLiteral } from "../logic/encoder";
import { isVariable, type Latch, type System } from "./system";

/** The cycle in which the latches' first values are computed. */
export const BEFORE = -1;

export class Unrolling {
  /** By cycle from `BEFORE`: the literal of each node, and the free variables that have one. */
  private readonly frames: { literals: Int32Array; free: number[] }[] = [];
  /** Equal gates are one, so two machines are one formula until they first differ. */
  private readonly gates = new Map<number, Literal>();
  private readonly latchOf: Map<number, Latch>;

  /** Unless it is `fromStart`, cycle 0 may be in any state. */
  constructor(
    private readonly system: System,
    readonly cnf: Cnf,
    private readonly fromStart: boolean,
  ) {
    this.latchOf = new Map(system.latches.map((latch) => [latch.now >> 1, latch]));
  }

  literal(root: Edge, rootCycle: number): Literal {
    const { aig } = this.system;
    const known = (edge: Edge, cycle: number) => this.frame(cycle).literals[edge >> 1] * (edge & 1 ? -1 : 1);
    for (const stack = [root >> 1, rootCycle]; stack.length > 0;) {
      const [node, cycle] = [stack[stack.length - 2], stack[stack.length - 1]];
      const { literals, free } = this.frame(cycle);
      const latch = cycle > 0 || this.fromStart ? this.latchOf.get(node) : undefined;
      if (literals[node] !== 0) stack.length -= 2;
      else if (latch) {
        const source = cycle > 0 ? latch.next : latch.start;
        if (!(literals[node] = known(source, cycle - 1))) stack.push(source >> 1, cycle - 1);
      } else if (isVariable(aig, node)) {
        literals[node] = this.cnf.variable();
        free.push(node);
      } else {
        const [a, b] = [known(aig.left[node], cycle), known(aig.right[node], cycle)];
        if (a && b) literals[node] = this.gate(aig.type[node], a, b);
        else stack.push((a ? aig.right : aig.left)[node] >> 1, cycle);
      }
    }
    return known(root, rootCycle);
  }

  /** The nodes of the variables that the formula has in a cycle. */
  freeIn(cycle: number): readonly number[] {
    return this.frame(cycle).free;
  }

  private gate(type: Gate, a: Literal, b: Literal): Literal {
    if (a === b || a === -b) return type === Gate.And ? (a === b ? a : FALSE) : a === b ? FALSE : -FALSE;
    const key = 2 * (Math.min(a, b) * 2 ** 26 + Math.max(a, b)) + Number(type === Gate.And);
    if (!this.gates.has(key)) this.gates.set(key, gateLiteral(this.cnf, type, [a, b]));
    return this.gates.get(key)!;
  }

  private frame(cycle: number) {
    const { size } = this.system.aig;
    while (this.frames.length <= cycle - BEFORE)
      this.frames.push({ literals: Int32Array.of(FALSE), free: [] });
    const frame = this.frames[cycle - BEFORE];
    if (frame.literals.length < size) {
      const { literals } = frame;
      (frame.literals = new Int32Array(Math.max(size, 2 * literals.length))).set(literals);
    }
    return frame;
  }
}
