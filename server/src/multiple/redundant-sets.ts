/**
 * Lines that can be tied to constants together, though some of them cannot alone (Cha's unbreakable masking loops; Wang,
 * "Incremental ATPG for Multiple Stuck-at Faults", 2019, chapter 5). No test detects such a set, so every set of
 * tests misses it, and the search for escapes finds it.
 */
import type { Effort } from "../atpg/classify";
import type { FaultList } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import type { Team } from "../simulation/team";
import { maskingPairs } from "./masking-pairs";
import { missedLoops, type TupleSearch } from "./missed-tuples";
import { TiedCone } from "./tied-cone";
import { distinctTuples, minimalTuples, type Tuple } from "./tuple";
import { judgeTuples, type Verdict } from "./tuple-verdicts";

/** What is proved of a clock line's stand-in is not proved of the line. */
function withoutClocks({ targets, representatives }: FaultList, tuples: readonly Tuple[]): Tuple[] {
  const standIns = new Set(targets.filter((target, at) => target !== representatives[at]));
  return tuples.filter((tuple) => !tuple.some((fault) => standIns.has(fault)));
}

/** The smallest sets that are proved redundant, of lines that each have a test. None is a single fault by another name. */
export function redundantOnlyTogether(
  { singles, primes }: Pick<TupleSearch, "singles" | "primes">,
  list: FaultList,
  verdicts: readonly Verdict[],
): Tuple[] {
  const isTestable = new Set(singles.detected);
  const names = new Set(singles.silent.map((fault) => primes.keyOf([fault])));
  const redundant = verdicts.flatMap(({ tuple, status }) =>
    status === Status.Untestable && tuple.every((fault) => isTestable.has(fault)) ? [tuple] : [],
  );
  return minimalTuples(distinctTuples(withoutClocks(list, redundant))).filter(
    (tuple) => names.size < names.add(primes.keyOf(tuple)).size,
  );
}

export interface Removable {
  /** As `redundantOnlyTogether`. */
  together: Tuple[];
  /**
   * Those, and the sets that also hold a line which is redundant alone. They are in Wang's order of removal: larger
   * sets first, then those with more testable lines. Each removal must be proved, as the earlier ones change the circuit.
   */
  all: Tuple[];
}

export async function removableSets(
  team: Team,
  list: FaultList,
  search: TupleSearch,
  multiplicity: number,
  effort: Effort,
): Promise<Removable> {
  const { simulator, singles, step } = search;
  const pairs = maskingPairs(
    { simulator, ...singles, isOwn: () => true, step },
    new TiedCone(simulator.graph),
  );
  const open = pairs.open.concat(multiplicity > 2 ? missedLoops(search, multiplicity).open : []);
  const verdicts = await judgeTuples(team, open, effort, (done) => step("proving sets", done, open.length));
  const proved = verdicts.flatMap(({ tuple, status }) => (status === Status.Untestable ? [tuple] : []));
  const isSilent = new Set(singles.silent);
  const testable = (tuple: Tuple) => tuple.filter((fault) => !isSilent.has(fault)).length;
  return {
    together: redundantOnlyTogether(search, list, verdicts),
    all: withoutClocks(list, proved.concat(pairs.absorbed)).sort(
      (a, b) => b.length - a.length || testable(b) - testable(a),
    ),
  };
}
