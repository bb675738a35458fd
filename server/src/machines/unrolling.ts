/** A system's cycles side by side in one formula, each node encoded when it is first asked for. */
import type { Edge } from "../equivalence/aig";
import { FALSE, type Cnf, type Literal } from "../logic/cnf";
import { gateLiteral } from "../logic/encoder";
import { isVariable, type Latch, type System } from "./system";

/** The cycle in which the latches' first values are computed. */
export const BEFORE = -1;

export class Unrolling {
  /** By cycle from `BEFORE`: the literal of each node, and the free variables that have one. */
  private readonly frames: { literals: Int32Array; free: number[] }[] = [];
  private readonly latchOf: Map<number, Latch>;

  /** Unless it is `fromStart`, cycle 0 may be in any state. The graph must not grow afterwards. */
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
        if (a && b) literals[node] = gateLiteral(this.cnf, aig.type[node], [a, b]);
        else stack.push((a ? aig.right : aig.left)[node] >> 1, cycle);
      }
    }
    return known(root, rootCycle);
  }

  /** The nodes of the variables that the formula has in a cycle. */
  freeIn(cycle: number): readonly number[] {
    return this.frame(cycle).free;
  }

  private frame(cycle: number) {
    while (this.frames.length <= cycle - BEFORE) {
      const literals = new Int32Array(this.system.aig.size);
      literals[0] = FALSE;
      this.frames.push({ literals, free: [] });
    }
    return this.frames[cycle - BEFORE];
  }
}
