/**
 * Tops up a complete set for single faults, one multiplicity after another (Wang, "Incremental ATPG for Multiple
 * Stuck-at Faults", 2019, chapters 3 and 4). The tuples that the set misses get compact tests. Past two faults that search
 * is not exhaustive, so the implicit one ends the work, and proves the set complete.
 */
import { Status } from "../faults/verdicts";
import { packPatterns, patternRows, type Patterns } from "../formats/patterns";
import {
  countAborted,
  judge,
  MOST_FROM_PROOF,
  prove,
  type TupleGrade,
  type TupleOptions,
} from "./grade-tuples";
import { maskingPairs, silentPairs, type Step } from "./masking-pairs";
import { missedLoops, startSearch, type TupleSearch } from "./missed-tuples";
import { redundantOnlyTogether } from "./redundant-sets";
import { refit } from "./refit";
import { TiedCone } from "./tied-cone";
import { distinctTuples, tupleOf, type Tuple } from "./tuple";
import { TupleSimulator } from "./tuple-simulator";
import { testsFor, type Verdict } from "./tuple-verdicts";

/** A changed pattern can let other pairs through, so each round looks again. The last only adds tests. */
const MOST_ROUNDS = 8;

export interface ToppedUp extends TupleGrade {
  patterns: Patterns;
  search: TupleSearch;
  /** The pairs that the filters left, under the first tests. */
  kept: number;
}

/** `start` must detect every single fault that has a test. With `mayChange` it has no X, and its spare inputs are used. */
export async function topUpTuples(
  start: Patterns,
  options: TupleOptions & { mayChange: boolean },
  step: Step,
): Promise<ToppedUp> {
  const { team, faultList, multiplicity, deadline } = options;
  const search = await startSearch(team, faultList, start, options, step);
  const work = new TopUp(search, options);
  const kept = await work.coverPairs(options.mayChange);
  const verdict = multiplicity > 2 ? await work.coverLarger() : undefined;

  const verdicts = [...work.verdicts.values()];
  const aborted = search.singles.aborted.length + search.singles.escaped.length + countAborted(verdicts);
  return {
    patterns: work.search.simulator.tests,
    verdict: verdict ?? (deadline?.passed || aborted > 0 ? "unproved" : "complete"),
    escapes: distinctTuples(work.covered).map((tuple) => ({ tuple })),
    aborted,
    redundant: redundantOnlyTogether(search, faultList, verdicts),
    search,
    kept,
    isExhaustive: work.isAllListed,
  };
}

class TopUp {
  /** By the tuple's text. */
  readonly verdicts = new Map<string, Verdict>();
  /** The tuples that the tests missed at some time. */
  readonly covered: Tuple[] = [];
  isAllListed = true;
  private rows: string[];

  constructor(
    public search: TupleSearch,
    private readonly options: TupleOptions,
  ) {
    this.rows = patternRows(search.simulator.tests);
  }

  /** Returns how many pairs the filters left. */
  async coverPairs(mayChange: boolean): Promise<number> {
    const { team, deadline } = this.options;
    const { singles, step } = this.search;
    const cone = new TiedCone(team.leader.graph);
    const pairSearch = () => ({ simulator: this.search.simulator, ...singles, isOwn: () => true, step });
    const silent = silentPairs(pairSearch(), cone);
    const coupled = await this.testable(silent.open);
    let kept = silent.kept;
    for (let round = 1; ; round++) {
      const masking = maskingPairs(pairSearch(), cone);
      if (round === 1) kept += masking.kept;
      const missed = coupled.filter((pair) => !this.search.simulator.detects(pair));
      const escapes = missed.concat(await this.testable(masking.open));
      const extra = await this.testsFor(escapes);
      if (escapes.length === 0 || !mayChange || round === MOST_ROUNDS || deadline?.passed) {
        this.use(this.rows.concat(extra));
        return kept;
      }
      const all = distinctTuples([...singles.detected.map((fault) => [fault]), ...coupled, ...this.covered]);
      const fitted = refit(team.leader, all, this.rows, extra);
      this.use(fitted.rows.concat(await this.testsFor(fitted.missed)));
    }
  }

  async coverLarger(): Promise<TupleGrade["verdict"]> {
    const { open, uncleared, isCut } = missedLoops(this.search, this.options.multiplicity);
    this.use(this.rows.concat(await this.testsFor(await this.testable(open))));
    if (uncleared?.length === 0) return "complete";
    if (isCut) return "unproved";
    // More tests only clear more faults.
    const { verdict, escapes, added } = await prove(this.search, uncleared!, {
      ...this.options,
      topUp: true,
    });
    this.isAllListed = escapes.length < MOST_FROM_PROOF;
    for (const { faults } of escapes) this.covered.push(tupleOf(faults));
    this.use(this.rows.concat(added));
    return verdict;
  }

  private async testable(tuples: readonly Tuple[]): Promise<Tuple[]> {
    const { verdicts } = this;
    const unknown = tuples.filter((tuple) => !verdicts.has(tuple.join()));
    for (const verdict of await judge(this.search, unknown, this.options))
      verdicts.set(verdict.tuple.join(), verdict);
    return tuples.filter((tuple) => verdicts.get(tuple.join())?.test !== undefined);
  }

  private async testsFor(escapes: readonly Tuple[]): Promise<string[]> {
    const { team } = this.options;
    const rows = await testsFor(team, escapes, this.options);
    const check = new TupleSimulator(team.leader.graph, packPatterns(team.leader.graph.inputCount, rows));
    for (const tuple of escapes) {
      if (check.detects(tuple)) this.covered.push(tuple);
      else this.verdicts.set(tuple.join(), { tuple, status: Status.Aborted });
    }
    return rows;
  }

  private use(rows: string[]): void {
    const { graph } = this.search.simulator;
    this.rows = rows;
    this.search = {
      ...this.search,
      simulator: new TupleSimulator(graph, packPatterns(graph.inputCount, rows)),
    };
  }
}
