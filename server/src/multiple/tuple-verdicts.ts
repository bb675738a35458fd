/** Verdicts and tests for single and multiple faults, from the engines for single ones. */
import { classify, type Effort } from "../atpg/classify";
import { compactTests } from "../atpg/compaction";
import { reaching } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultOrigin } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import { patternAt, patternRows } from "../formats/patterns";
import type { Deadline } from "../runtime/deadline";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import { Team } from "../simulation/team";
import { selectorGraph } from "./selector-graph";
import type { Tests } from "./test-responses";
import { tupleOf, type Tuple } from "./tuple";

/** Each selector widens the gates on its lines, and slows the search for all the others. */
const TUPLES_A_GRAPH = 512;

/** At the deadline, the faults without a verdict are aborted. */
type TimedEffort = Effort & { deadline?: Deadline };

export interface Verdict {
  tuple: Tuple;
  /** `Detected` if it has a test, which is then given. */
  status: Status;
  test?: string;
}

/** Gives verdicts to only the first of the tuples if `step` returns true, or once `mostTests` of them have a test. */
export async function judgeTuples(
  team: Team,
  tuples: readonly Tuple[],
  effort: TimedEffort,
  step: (done: number) => boolean,
  mostTests = Infinity,
): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  while (verdicts.length < tuples.length && (verdicts.length === 0 || !step(verdicts.length))) {
    const batch = tuples.slice(verdicts.length, verdicts.length + TUPLES_A_GRAPH);
    const { status, test, tests } = (await classifyTuples(team, batch, effort)).found;
    for (const [at, tuple] of batch.entries()) {
      const hasTest = test[at] !== NEVER;
      verdicts.push({ tuple, status: status[at], test: hasTest ? patternAt(tests, test[at]) : undefined });
      if (hasTest && --mostTests === 0) return verdicts;
    }
  }
  return verdicts;
}

/** A small set of tests for those of the tuples that have one. */
export async function testsFor(
  team: Team,
  tuples: readonly Tuple[],
  { seed, conflictLimit, deadline }: TimedEffort,
): Promise<string[]> {
  if (tuples.length === 0) return [];
  const options = { seed, conflictLimit };
  const { own, faults, found } = await classifyTuples(team, tuples, options);
  return patternRows((await compactTests(own.leader, faults, found, { ...options, deadline })).patterns);
}

async function classifyTuples(
  team: Team,
  tuples: readonly Tuple[],
  { seed, conflictLimit, deadline }: TimedEffort,
) {
  const { graph, faults } = selectorGraph(team.leader.graph, tuples);
  const own = new Team(graph, [], team.leader.cancellation);
  return { own, faults, found: await classify(own, faults, { seed, conflictLimit, deadline }) };
}

/** The single faults that reach an output, by what the tests do for them. Each list is in rising order. */
export interface Singles {
  detected: number[];
  /** Proved to have no test. */
  silent: number[];
  /** These have a test, but not in the set. */
  escaped: number[];
  aborted: number[];
}

/** Sorts single faults by what the tests do for them. One with no path to an output changes nothing, and is left out. */
export async function sortSingles(
  team: Team,
  targets: Iterable<number>,
  tests: Tests,
  { seed, conflictLimit, deadline }: TimedEffort,
): Promise<Singles> {
  const { graph } = team.leader;
  const isObserved = reaching(graph, Gate.Output);
  const faults = Int32Array.from(tupleOf(new Set(targets))).filter(
    (fault) => isObserved[faultOrigin(graph, fault)],
  );
  const first = await firstDetections(team, tests, faults);
  const missed = faults.filter((_, at) => first[at] === NEVER);
  const { status } = await classify(team, missed, { seed, conflictLimit, deadline, verdictsOnly: true });
  const having = (...wanted: Status[]) => [...missed].filter((_, at) => wanted.includes(status[at]));
  return {
    detected: [...faults].filter((_, at) => first[at] !== NEVER),
    silent: having(Status.Untestable, Status.Constrained),
    escaped: having(Status.Detected),
    aborted: having(Status.Aborted, Status.Undetected, Status.PossiblyDetected),
  };
}
