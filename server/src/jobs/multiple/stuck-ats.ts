/** `simulate` and `atpg` for multiple stuck-at faults. */
import type { Patterns } from "../../formats/patterns";
import { counted } from "../../formats/wording";
import { gradeTuples, type TupleGrade, type TupleOptions } from "../../multiple/grade-tuples";
import {
  findMissed,
  joinMissed,
  startSearch,
  type Missed,
  type TupleSearch,
} from "../../multiple/missed-tuples";
import { stuckAtSites } from "../../multiple/stuck-at";
import type { Tests } from "../../multiple/test-responses";
import { topUpTuples } from "../../multiple/top-up";
import type { Team } from "../../simulation/team";
import type { MultipleReport } from "../models/api";
import { unlisted, type Checked, type ModelRun } from "../models/check";
import { multiplicityOf } from "../models/options";
import { inputsOf, inShares } from "../shares";
import { TupleWords } from "./findings";
import { stepsOf } from "./steps";

const MOST_MASKERS = 10;

function optionsOf({ design, options, context, deadline }: ModelRun, team: Team): TupleOptions {
  const { seed, conflictLimit } = design.settings;
  return {
    team,
    faultList: design.faultList,
    sites: stuckAtSites(design.circuit, design.faultList).faults,
    seed,
    conflictLimit,
    multiplicity: multiplicityOf(options),
    deadline,
    onProgress: (done, total) => context.progress({ phase: "searching for escapes", done, total }),
  };
}

export async function gradeStuckAts(run: ModelRun, team: Team, tests: Tests): Promise<Checked> {
  const { design, context, deadline } = run;
  const options = optionsOf(run, team);
  const search = await startSearch(team, design.faultList, tests, options, stepsOf(context, deadline));
  const parts = await inShares(context, {
    inputs: () => [...inputsOf(design), tests],
    compute: (share) => Promise.resolve(findMissed(search, options.multiplicity, share)),
  });
  const missed = joinMissed(parts);
  const grade = await gradeTuples(search, missed, options);

  const words = new TupleWords(design);
  const listed = grade.escapes.map(({ tuple }) => tuple);
  return {
    report: reportOf(run, search, missed, grade),
    observations: [...words.escapes(listed), ...words.redundancies(grade.redundant)],
    added: [],
  };
}

/** With `mayChange` the starting tests are our own, and the inputs that they do not need may be set otherwise. */
export async function topUpStuckAts(
  run: ModelRun,
  team: Team,
  start: Patterns,
  mayChange: boolean,
): Promise<Omit<Checked, "added"> & { patterns: Patterns }> {
  const options = { ...optionsOf(run, team), mayChange };
  const result = await topUpTuples(start, options, stepsOf(run.context, run.deadline));
  return {
    report: reportOf(run, result.search, result, result),
    observations: new TupleWords(run.design).redundancies(result.redundant),
    patterns: result.patterns,
  };
}

function reportOf(
  { design, options, deadline }: ModelRun,
  { singles, primes }: TupleSearch,
  { kept, uncleared }: Pick<Missed, "kept" | "uncleared">,
  { verdict, escapes, isExhaustive, aborted, redundant }: TupleGrade,
): MultipleReport {
  const { nameOf } = new TupleWords(design);
  const faults = [singles.detected, singles.silent, singles.escaped, singles.aborted].flat();
  const counts = new Map<number, number>();
  for (const { tuple } of escapes)
    for (const fault of tuple.length > 1 ? tuple : []) counts.set(fault, (counts.get(fault) ?? 0) + 1);
  const maskers = [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).slice(0, MOST_MASKERS);
  const unproved =
    deadline.passed || aborted === 0
      ? "The time limit came first, so some faults may still escape."
      : `The conflict limit ran out on ${counted(aborted, "fault")}, which may escape.`;
  return {
    model: "stuck-at",
    multiplicity: options.multiplicity ?? 1,
    verdict,
    escapes: escapes.map(({ tuple, test }) => ({ faults: tuple.map(nameOf), test })),
    ...(escapes.length > 0 && !isExhaustive && { moreEscapes: true }),
    sites: new Set(design.faultList.faults.map((fault) => fault >> 1)).size,
    ...unlisted(options),
    ...(verdict === "unproved" && { unproved }),
    masking: {
      pairs: {
        all: (faults.length * Math.max(faults.length - 1, 0)) / 2,
        kept,
        ...(deadline.passed && { isCut: true }),
      },
      maskers: maskers.map(([fault, count]) => ({ fault: nameOf(fault), escapes: count })),
      ...(options.multiplicity === "all" &&
        uncleared && {
          primeFaults: {
            all: faults.filter((fault) => primes.isPrime(fault)).length,
            uncleared: uncleared.length,
          },
        }),
      redundant: redundant.map((tuple) => tuple.map(nameOf)),
    },
  };
}
