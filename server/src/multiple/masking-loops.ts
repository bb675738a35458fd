/**
 * Three and more faults that mask one another. A tuple that the tests detect is taken as one fault, and grows by each
 * fault that could mask it (Wang, "Incremental ATPG for Multiple Stuck-at Faults", 2019, 4.2). Among prime faults, a
 * tuple that closes is one of Cha's masking loops.
 *
 * What it finds is confirmed by simulation, but it does not find all: its effort is bounded, and a tuple that is not
 * detected grows no further.
 */
import { overlap, tupleOf, type Tuple } from "./tuple";
import type { TupleSimulator } from "./tuple-simulator";

const LARGEST_LOOP = 6;
/** The tuples to simulate: about this many in all, and within these bounds for each fault that the search starts from. */
const TUPLES = { all: 30_000, least: 12, most: 400 };

export const budgetFor = (roots: number) => Math.min(Math.max(TUPLES.all / roots, TUPLES.least), TUPLES.most);

/** The smallest tuples of three or more that the tests miss, and that hold `root` and else wanted faults. */
export function maskingLoops(
  simulator: TupleSimulator,
  root: number,
  isWanted: (fault: number) => boolean,
  most: number,
  budget: number,
): Tuple[] {
  const found: Tuple[] = [];
  for (let size = 3; size <= Math.min(most, LARGEST_LOOP) && found.length === 0 && budget > 0; size++) {
    const seen = new Set<string>();
    const grow = (tuple: Tuple) => {
      if (seen.size === seen.add(tuple.join()).size || budget-- <= 0) return;
      if (tuple.length === size) return void (simulator.detects(tuple) || found.push(tuple));
      for (const masker of simulator.maskers(tuple, isWanted, tuple.length === size - 1) ?? []) {
        if (!tuple.some((fault) => overlap(simulator.graph, fault, masker)))
          grow(tupleOf([...tuple, masker]));
      }
    };
    grow([root]);
  }
  return found;
}
