/**
 * An order for a system's BDD variables. A depth-first search of each function puts a new variable after the one that
 * it met last, which interleaves the words that are computed together (Fujii, Ootomo and Hori, "Interleaving Based
 * Variable Ordering Methods for Ordered Binary Decision Diagrams", ICCAD 1993).
 */
import type { Edge } from "../equivalence/aig";
import { isVariable, type Latch, type System } from "./system";

/** The nodes of the variables that the latches and the roots read, from the top. */
export function orderVariables({ aig, latches }: System, roots: readonly Edge[]): number[] {
  const latchOf = new Map(latches.map((latch) => [latch.now >> 1, latch]));
  const leaderOf = new Map<number, number>();
  const twinsOf = new Map<number, number[]>();
  for (const { now, twin } of latches) {
    if (twin === undefined || !latchOf.has(twin >> 1)) continue;
    leaderOf.set(now >> 1, twin >> 1);
    twinsOf.set(twin >> 1, [...(twinsOf.get(twin >> 1) ?? []), now >> 1]);
  }
  const depth = new Int32Array(aig.size);
  for (let node = 1; node < aig.size; node++)
    if (!isVariable(aig, node))
      depth[node] = 1 + Math.max(depth[aig.left[node] >> 1], depth[aig.right[node] >> 1]);

  /** A linked list that starts at node 0. */
  const after = new Map([[0, -1]]);
  let last = 0;
  const meet = (variable: number) => {
    const node = leaderOf.get(variable) ?? variable;
    if (!after.has(node)) after.set(node, after.get(last)!).set(last, node);
    last = node;
  };
  /** For each gate that has been searched, the variable that was met last within it. */
  const ends = new Int32Array(aig.size).fill(-1);
  const search = (root: Edge) => {
    const stack = [root >> 1];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node < 0) ends[-node] = last;
      else if (node === 0) continue;
      else if (isVariable(aig, node)) meet(node);
      else if (ends[node] >= 0) last = ends[node];
      else {
        const [a, b] = [aig.left[node] >> 1, aig.right[node] >> 1];
        if (depth[a] > depth[b]) stack.push(-node, b, a);
        else stack.push(-node, a, b);
      }
    }
  };

  const isFixed = ({ now, next }: Latch) => now === next;
  const fixed = latches.filter((latch) => isFixed(latch) && !leaderOf.has(latch.now >> 1));
  // What never changes goes on top, where it splits each set in parts that share all below.
  const top = fixed.flatMap(({ now, start }) => [
    ...(isVariable(aig, start >> 1) ? [start >> 1] : []),
    now >> 1,
  ]);
  const leaders = latches.filter((latch) => !isFixed(latch) && !leaderOf.has(latch.now >> 1));
  for (const { now, next } of leaders.toSorted((a, b) => depth[b.next >> 1] - depth[a.next >> 1])) {
    search(next);
    meet(now >> 1);
  }
  for (const root of roots) search(root);
  for (const { now, next, start } of latches) {
    for (const edge of [next, start]) {
      meet(now >> 1);
      search(edge);
    }
  }
  const order = [...top];
  for (let node = after.get(0)!; node >= 0; node = after.get(node)!) order.push(node);
  return [...new Set(order.flatMap((node) => [node, ...(twinsOf.get(node) ?? [])]))];
}
