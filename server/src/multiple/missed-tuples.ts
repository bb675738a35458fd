/** The search for multiple faults that a set of tests misses, in shares that can run apart. */
import type { Effort } from "../atpg/classify";
import type { FaultList } from "../faults/fault-list";
import type { Team } from "../simulation/team";
import { causesOf, filterFrontier, frontierOf } from "./frontier-filter";
import { budgetFor, maskingLoops } from "./masking-loops";
import { maskingPairs, silentPairs, type PairSearch, type Step } from "./masking-pairs";
import { PrimeFaults, unclearedFaults } from "./prime-faults";
import type { Tests } from "./test-responses";
import { TiedCone } from "./tied-cone";
import { distinctTuples, tupleOf, type Tuple } from "./tuple";
import { TupleSimulator } from "./tuple-simulator";
import { sortSingles, type Singles } from "./tuple-verdicts";

export interface Share {
  /** From 0. */
  index: number;
  count: number;
}

export interface TupleSearch {
  simulator: TupleSimulator;
  singles: Singles;
  primes: PrimeFaults;
  step: Step;
}

/** Plain data, which JSON keeps. */
export interface Missed {
  /** The pairs that the filters left. */
  kept: number;
  /** The tests miss these, and they may have a test. None holds a single fault that escaped. */
  open: Tuple[];
  /** After a search for loops, the faults that Cha's fixpoint did not clear. They are the same in every share. */
  uncleared?: number[];
  /** The search was ended early. */
  isCut: boolean;
}

const WHOLE: Share = { index: 0, count: 1 };

export async function startSearch(
  team: Team,
  list: FaultList,
  tests: Tests,
  effort: Effort,
  step: Step,
): Promise<TupleSearch> {
  const { graph } = team.leader;
  const singles = await sortSingles(team, list.targets, tests, effort);
  return { simulator: new TupleSimulator(graph, tests), singles, primes: new PrimeFaults(graph, list), step };
}

/** Every pair that the tests miss, and the larger tuples that are quick to find. `Infinity` is any number of faults. */
export function findMissed(search: TupleSearch, multiplicity: number, share = WHOLE): Missed {
  const parts = [multiplicity > 1 ? missedPairs(search, share) : { kept: 0, open: [], isCut: false }];
  return joinMissed(multiplicity > 2 ? [...parts, missedLoops(search, multiplicity, share)] : parts);
}

/** The result does not depend on the number of shares, or on their order. */
export function joinMissed(parts: readonly Missed[]): Missed {
  return {
    kept: parts.reduce((sum, { kept }) => sum + kept, 0),
    open: distinctTuples(parts.flatMap(({ open }) => open)),
    uncleared: parts.find(({ uncleared }) => uncleared)?.uncleared,
    isCut: parts.some(({ isCut }) => isCut),
  };
}

export function missedPairs({ simulator, singles, step }: TupleSearch, share = WHOLE): Missed {
  // Past the deadline, even the lists of single faults may be short.
  let isCut = step("finding masking pairs", 0, singles.detected.length);
  const search: PairSearch = {
    simulator,
    ...singles,
    isOwn: (index) => index % share.count === share.index,
    step: (...progress) => (isCut ||= step(...progress)),
  };
  const cone = new TiedCone(simulator.graph);
  const [masking, silent] = [maskingPairs(search, cone), silentPairs(search, cone)];
  const open = masking.open.concat(silent.open.filter((pair) => !simulator.detects(pair)));
  return { kept: masking.kept + silent.kept, open, isCut };
}

/** Prime faults stand for any number of faults, but for a bounded number they would count wrongly. */
export function missedLoops(search: TupleSearch, multiplicity: number, share = WHOLE): Missed {
  const { simulator, singles, primes, step } = search;
  const all = tupleOf([singles.detected, singles.silent, singles.escaped, singles.aborted].flat());
  const faults = multiplicity === Infinity ? all.filter((fault) => primes.isPrime(fault)) : all;
  const uncleared = unclearedFaults(simulator, faults, (done) =>
    step("clearing faults", done, faults.length),
  );
  const { graph, tests } = simulator;
  const suspects = Int32Array.from(uncleared);
  const isLeft = new Set(
    causesOf(graph, filterFrontier(graph, frontierOf(graph, suspects), tests), suspects),
  );
  const roots = singles.detected.filter((fault) => isLeft.has(fault));
  const [isRoot, isSilent] = [new Set(roots), new Set(singles.silent.filter((fault) => isLeft.has(fault)))];
  const open: Tuple[] = [];
  for (let index = share.index; index < roots.length; index += share.count) {
    if (step("finding masking loops", index, roots.length)) return { kept: 0, open, uncleared, isCut: true };
    const root = roots[index];
    const isWanted = (fault: number) => (fault > root && isRoot.has(fault)) || isSilent.has(fault);
    open.push(...maskingLoops(simulator, root, isWanted, multiplicity, budgetFor(roots.length)));
  }
  return { kept: 0, open, uncleared, isCut: false };
}
