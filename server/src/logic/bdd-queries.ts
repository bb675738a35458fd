/** What can be read off a BDD without making nodes. */
import { EMPTY, FULL, type Bdd, type Bdds } from "./bdd";

/** The number of its nodes, and the levels that it depends on. */
export function shapeOf(bdds: Bdds, f: Bdd): { nodes: number; support: Set<number> } {
  const seen = new Set([f & ~1]);
  const support = new Set<number>();
  for (const node of seen) {
    if (node === EMPTY) continue;
    const level = bdds.level(node);
    support.add(level);
    seen.add(bdds.branch(node, level, 0) & ~1).add(bdds.branch(node, level, 1) & ~1);
  }
  return { nodes: seen.size, support };
}

/** Its solutions over some variables, among which is all of its support. */
export function countSolutions(bdds: Bdds, root: Bdd, variables: number): bigint {
  const all = 1n << BigInt(variables);
  const counts = new Map([[EMPTY, 0n]]);
  const count = (f: Bdd): bigint => {
    if (f & 1) return all - count(f ^ 1);
    const level = bdds.level(f);
    if (!counts.has(f))
      counts.set(f, (count(bdds.branch(f, level, 0)) + count(bdds.branch(f, level, 1))) / 2n);
    return counts.get(f)!;
  };
  return count(root);
}

/** Sets in `values` the levels along one path to 1, and keeps to the values that are there where it can. */
export function satisfy(bdds: Bdds, f: Bdd, values: Uint8Array): void {
  while (f > FULL) {
    const level = bdds.level(f);
    if (bdds.branch(f, level, values[level]) === EMPTY) values[level] ^= 1;
    f = bdds.branch(f, level, values[level]);
  }
}
