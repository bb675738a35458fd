/** From the tuples that a set of tests misses to a verdict on the set. */
import type { Effort } from "../atpg/classify";
import type { FaultList } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import type { Team } from "../simulation/team";
import type { SearchOptions } from "./implicit-search";
import type { Missed, TupleSearch } from "./missed-tuples";
import { redundantOnlyTogether } from "./redundant-sets";
import { checkStuckAts } from "./stuck-at";
import { minimalTuples, tupleOf, type Tuple } from "./tuple";
import { judgeTuples, type Verdict } from "./tuple-verdicts";

export interface TupleOptions
  extends Effort, Pick<SearchOptions, "multiplicity" | "deadline" | "onProgress"> {
  team: Team;
  faultList: FaultList;
  /** The uncollapsed faults, as they are simulated. */
  sites: Int32Array;
}

export interface TupleGrade {
  verdict: "complete" | "incomplete" | "unproved";
  /** Smallest first. None holds another. */
  escapes: { tuple: Tuple; test?: string }[];
  /** Whether every escape holds one of those, or is one of them by another name. */
  isExhaustive: boolean;
  /** How many faults and tuples the conflict limit left without a verdict. */
  aborted: number;
  redundant: Tuple[];
}

/** A set that misses more is far from complete, and the first of them show that. */
const MOST_ESCAPES = 1000;
/** The proof takes time to cut each escape down to its smallest. */
export const MOST_FROM_PROOF = 20;

export async function gradeTuples(
  search: TupleSearch,
  missed: Missed,
  options: TupleOptions,
): Promise<TupleGrade> {
  const { faultList, multiplicity } = options;
  const { singles, primes } = search;
  // These are known to have tests, which the deadline must not lose.
  const alone = singles.escaped.map((fault) => [fault]);
  const first = await judge(search, alone, { ...options, deadline: undefined }, MOST_ESCAPES);
  const room = MOST_ESCAPES - first.length;
  const verdicts = room > 0 ? first.concat(await judge(search, missed.open, options, room)) : first;
  const aborted = singles.aborted.length + countAborted(verdicts);
  const isSettled = !missed.isCut && verdicts.length === alone.length + missed.open.length && aborted === 0;
  const redundant = redundantOnlyTogether(search, faultList, verdicts);

  const tests = new Map(verdicts.flatMap(({ tuple, test }) => (test === undefined ? [] : [[tuple, test]])));
  // A loop of prime faults may only spell out a smaller escape.
  const names = new Set<string>();
  const listed = minimalTuples([...tests.keys()]).filter(
    (tuple) => names.size < names.add(primes.keyOf(tuple)).size || tuple.length < 3,
  );
  // A test depends on the tuples that were judged with it, and those without one may depend on the shares.
  const again = listed.length < verdicts.length ? await judge(search, listed, options) : [];
  const escapes = listed.map((tuple, at) => ({ tuple, test: again.at(at)?.test ?? tests.get(tuple) }));
  const isExhaustive = multiplicity <= 2 && isSettled;
  const grade = { escapes, isExhaustive, aborted, redundant };
  if (escapes.length > 0 || singles.escaped.length > 0) return { ...grade, verdict: "incomplete" };
  if (isExhaustive || missed.uncleared?.length === 0) return { ...grade, verdict: "complete" };
  if (multiplicity <= 2 || missed.isCut) return { ...grade, verdict: "unproved" };

  const proof = await prove(search, missed.uncleared!, options);
  const found = proof.escapes.map(({ faults, test }) => ({ tuple: tupleOf(faults), test }));
  return { ...grade, verdict: proof.verdict, escapes: found };
}

/** The implicit search. For any number of faults it has a smaller model of its own, which needs all the sites. */
export function prove(
  { simulator }: TupleSearch,
  uncleared: number[],
  options: TupleOptions & SearchOptions,
) {
  const faults = options.multiplicity === Infinity ? options.sites : Int32Array.from(uncleared);
  const { cancellation } = options.team.leader;
  return checkStuckAts(simulator.graph, faults, simulator.tests, {
    ...options,
    cancellation,
    mostEscapes: MOST_FROM_PROOF,
  });
}

export function judge(
  { step }: TupleSearch,
  tuples: readonly Tuple[],
  options: TupleOptions,
  mostTests?: number,
): Promise<Verdict[]> {
  const onBatch = (done: number) => step("testing missed faults", done, tuples.length);
  return judgeTuples(options.team, tuples, options, onBatch, mostTests);
}

export function countAborted(verdicts: readonly Verdict[]): number {
  const settled = [Status.Detected, Status.Untestable, Status.Constrained];
  return verdicts.filter(({ status }) => !settled.includes(status)).length;
}
