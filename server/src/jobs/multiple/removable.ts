/** For `fix`: the sets of lines that can go together. */
import type { Observation } from "../../findings/finding";
import type { Patterns } from "../../formats/patterns";
import { startSearch } from "../../multiple/missed-tuples";
import { removableSets } from "../../multiple/redundant-sets";
import type { Tuple } from "../../multiple/tuple";
import { teamFor, type Design } from "../design";
import type { JobContext } from "../job";
import { TupleWords } from "./findings";
import { stepsOf } from "./steps";

export interface RemovableSets {
  /** In the order in which to try them. */
  sets: Tuple[];
  findings: Observation[];
  /** The sets that these findings are about. */
  setsAt(chosen: readonly Observation[]): Tuple[];
}

/** The more of the testable faults the tests detect, the more sets are found. */
export async function findRemovable(
  design: Design,
  tests: Patterns,
  multiplicity: number,
  context: JobContext<never>,
): Promise<RemovableSets> {
  const { faultList, settings } = design;
  const team = teamFor(design, context);
  const search = await startSearch(team, faultList, tests, settings, stepsOf(context));
  const { all, together } = await removableSets(team, faultList, search, multiplicity, settings);
  const words = new TupleWords(design);
  const isAt = (fault: number, { rule, start }: Observation) =>
    rule === "multi-line-redundancy" && words.spanOf(fault).start === start;
  return {
    sets: all,
    findings: words.redundancies(together),
    setsAt: (chosen) =>
      together.filter((set) => set.some((fault) => chosen.some((each) => isAt(fault, each)))),
  };
}
