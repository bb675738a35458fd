/** The methods `frontier` and `deduction`: a verdict on every line, and one set of faults that gives the log. */
import { asSuspect, type FailingChip } from "../../diagnosis/chip";
import { deduce, type Deduction } from "../../diagnosis/deduction";
import { weigh } from "../../diagnosis/evidence";
import { diagnoseFrontier } from "../../diagnosis/frontier";
import { guessFaults } from "../../diagnosis/greedy-faults";
import {
  coverFrontier,
  equivalentsOf,
  judgeLines,
  locatedFrontier,
  type LineVerdict,
} from "../../diagnosis/line-verdicts";
import { Sites, type Frontier, type Knowledge } from "../../diagnosis/stuck-lines";
import { firstMisfit } from "../../diagnosis/value-sets";
import { counted } from "../../formats/wording";
import { loadSolver } from "../../logic/solver";
import { Deadline } from "../../runtime/deadline";
import type { DiagnoseOptions } from "../diagnosis-api";
import { siteEntry } from "../diagnosis-report";
import type { JobContext } from "../job";
import { methodOf, type MethodResult } from "../methods";
import type { TestFloor } from "../test-floor";
import type { LineEntry, StuckLinesReport } from "./api";

const STATUSES = ["located", "possible", "cleared"] as const;
/** A log that takes more faults than this to imitate is hardly one of stuck lines. */
const MOST_GUESSED = 32;

export async function diagnoseLines(
  floor: TestFloor,
  chip: FailingChip,
  options: DiagnoseOptions,
  context: JobContext<never>,
): Promise<MethodResult> {
  const { circuit, faultList, log } = chip;
  const { multiplicity = "all" } = options;
  const deadline = new Deadline(options.timeLimit);
  const sites = new Sites(circuit, faultList);
  const goOn = () => {
    context.cancellation.check();
    return !deadline.passed;
  };
  const implied = diagnoseFrontier(circuit, sites, log, goOn);
  if (!implied) return notStuckAt("all", multiplicity);
  const most = multiplicity === "all" ? Infinity : multiplicity;
  const suspects = faultList.representatives.filter((fault) => !implied.cleared[sites.imageOf(fault) >> 1]);
  const guess = guessFaults(chip, suspects, Math.min(most, MOST_GUESSED), goOn);
  const isDeduced = methodOf(options) === "deduction";
  const known: (Knowledge & Partial<Deduction>) | undefined = !isDeduced
    ? implied
    : deduce(circuit, sites, log, implied, await loadSolver(context.cancellation, deadline), {
        multiplicity: most,
        conflictLimit: floor.design.settings.conflictLimit,
        guess,
        goOn(done, total) {
          context.progress({ phase: "deducing", done, total });
          return goOn();
        },
      });
  if (!known) return notStuckAt(multiplicity, multiplicity);

  const fits = (frontier: Frontier) => firstMisfit(circuit, log, frontier) < 0;
  const located = locatedFrontier(circuit, known);
  // A solution may hold faults that these patterns do not show.
  const needed = (solution: Frontier) =>
    solution.reduce((kept, fault) => {
      const without = kept.filter((each) => each !== fault);
      return goOn() && fits(without) ? without : kept;
    }, solution);
  const ofLocated = coverFrontier(circuit, sites, known, located);
  const areEnough = ofLocated.length <= (guess?.length ?? most) && fits(located);
  let groups = ofLocated;
  if (!areEnough && guess) groups = equivalentsOf(circuit, sites, known, guess);
  else if (!areEnough && known.solution)
    groups = coverFrontier(circuit, sites, known, needed(known.solution));
  const isStuckAt = areEnough || (guess ?? known.solution) !== undefined;
  const stuckLines: StuckLinesReport = {
    multiplicity,
    verdict: isStuckAt ? "stuck-at" : "undecided",
    isExact: known.isExact ?? false,
    // The paper's "stuck or hidden" is worth the name only if those lines give the whole log.
    ...listLines(floor, judgeLines(circuit, sites, known, areEnough && !isDeduced), options.list),
  };
  const notes = [
    (isDeduced ? !known.isExact : deadline.passed) &&
      `The ${deadline.passed ? "time" : "conflict"} limit ran out. What is located or cleared is proved, but more might be. A lower multiplicity, or locating tests, make it easier.`,
    !isStuckAt && "No set of stuck lines was found that gives the whole log, nor a proof that there is none.",
    !isDeduced &&
      most < Infinity &&
      "This method clears lines whatever the number of faults. --method deduction makes use of the bound.",
    isStuckAt &&
      groups.length > 0 &&
      stuckLines.coverage < 100 &&
      "The candidates are one set of faults that gives the log. Other possible lines may do so too.",
  ];
  return { ...explain(chip, groups), stuckLines, notes: notes.filter((note) => typeof note === "string") };
}

function notStuckAt(refuted: number | "all", multiplicity: number | "all"): MethodResult {
  const counts = { located: 0, possible: 0, cleared: 0, coverage: 0 };
  const note =
    refuted === "all"
      ? "No set of stuck lines gives this log, so the defect is not stuck-at. The default method also knows bridges and opens."
      : `No set of at most ${counted(refuted, "stuck line")} gives this log. There are more, or the defect is not stuck-at.`;
  return {
    candidates: [],
    stuckLines: { multiplicity, verdict: "not-stuck-at", isExact: true, ...counts, lines: [] },
    notes: [note],
  };
}

function explain(chip: FailingChip, groups: number[][]) {
  const defectOf = (fault: number) => ({ kind: "stuck-at" as const, fault });
  const candidates = groups
    .map((faults) => {
      const evidence = weigh(chip, [defectOf(faults[0])]);
      const suspects = faults.map((fault) => asSuspect(defectOf(fault)));
      return { ...evidence, suspects, score: evidence.missed + evidence.contradicted };
    })
    .sort((a, b) => a.score - b.score);
  if (candidates.length < 2) return { candidates };
  const evidence = weigh(
    chip,
    groups.map(([fault]) => defectOf(fault)),
  );
  return { candidates, multiplet: { ...evidence, candidates: candidates.map((_, index) => index) } };
}

function listLines(floor: TestFloor, verdicts: LineVerdict[], listsCleared = false) {
  const [located, possible, cleared] = STATUSES.map((wanted) =>
    verdicts.filter(({ status }) => status === wanted),
  );
  const open = possible.reduce((sum, { stuck }) => sum + stuck.length, 0);
  const shown = [
    ...located,
    ...possible.toSorted((a, b) => Number(a.stuck.length === 0) - Number(b.stuck.length === 0)),
    ...(listsCleared ? cleared : []),
  ];
  return {
    located: located.length,
    possible: possible.length,
    cleared: cleared.length,
    coverage: 100 - (50 * open) / Math.max(verdicts.length, 1),
    lines: shown.map(({ line, status, stuck, mayBeHidden }): LineEntry => ({
      ...siteEntry(floor, line),
      status,
      stuck,
      ...(mayBeHidden && { mayBeHidden }),
    })),
  };
}
