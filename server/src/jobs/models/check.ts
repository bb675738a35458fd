/** Runs the implicit search for a job, and words what it finds. */
import { faultSpan, formatFault, nameFault } from "../../faults/names";
import type { Observation } from "../../findings/finding";
import { problem, remark } from "../../formats/problem";
import { counted, listed } from "../../formats/wording";
import type { FaultModel } from "../../multiple/fault-model";
import type { SearchOptions } from "../../multiple/implicit-search";
import { checkModel } from "../../multiple/model-check";
import { checkStuckAts, stuckAtSites } from "../../multiple/stuck-at";
import type { Tests } from "../../multiple/test-responses";
import type { Deadline } from "../../runtime/deadline";
import type { ListOptions } from "../api";
import type { Design } from "../design";
import { InputError } from "../errors";
import type { JobContext } from "../job";
import type { ModelOptions, MultipleReport } from "./api";
import { builtInModel } from "./names";
import { multiplicityOf } from "./options";

/** The first few show what is wrong with a set; `atpg` deals with all. */
const MOST_ESCAPES = 50;
/** The search holds four bits for each node and pattern, several times over. */
const MOST_VALUES = 2 ** 30;

export interface ModelRun {
  design: Design;
  /** Absent for stuck-at faults. */
  model?: FaultModel;
  options: ModelOptions & Pick<ListOptions, "faults">;
  context: JobContext<never>;
  deadline: Deadline;
}

export interface Checked {
  report: MultipleReport;
  observations: Observation[];
  added: string[];
}

/** A verdict on listed faults must not read as one on the design. */
export const unlisted = ({ faults }: ModelRun["options"]) =>
  faults !== undefined && { leftOut: "every fault that --faults does not list" };

export function requireRoom({ design, model }: ModelRun, patterns: number): void {
  const most = Math.floor(MOST_VALUES / (model?.graph.type.length ?? 4 * design.circuit.type.length));
  if (patterns > most)
    throw new InputError(
      `error: On this design, this model can be graded on at most ${counted(most, "pattern")}.`,
    );
}

export async function checkTests(
  { design, model, options, context, deadline }: ModelRun,
  tests: Tests,
  topUp: boolean,
  hasNoTest?: (parameter: number) => boolean,
): Promise<Checked> {
  const { circuit, faultList, settings } = design;
  const search: SearchOptions = {
    multiplicity: multiplicityOf(options),
    topUp,
    mostEscapes: MOST_ESCAPES,
    seed: settings.seed,
    cancellation: context.cancellation,
    deadline,
    onProgress: (done, total) => context.progress({ phase: "searching for escapes", done, total }),
  };
  const { faults, named } = stuckAtSites(circuit, faultList);
  const { verdict, escapes, added } = await (model
    ? checkModel(model, tests, search, hasNoTest)
    : checkStuckAts(circuit, faults, tests, search));
  const describe = (fault: number) =>
    model?.describe(fault) ?? {
      ...faultSpan(circuit, named.get(fault)!),
      name: formatFault(nameFault(circuit, named.get(fault)!)),
    };

  const name = builtInModel(options.model) ?? options.model!;
  const described = escapes.map((escape) => escape.faults.map(describe));
  const { inputCount } = circuit;
  const written = (test: string) =>
    test.length > inputCount ? `${test.slice(0, inputCount)} > ${test.slice(inputCount)}` : test;
  const report: MultipleReport = {
    model: name,
    multiplicity: options.multiplicity ?? 1,
    verdict,
    escapes: escapes.map(({ test }, at) => ({
      faults: described[at].map((part) => part.name),
      test: written(test),
    })),
    ...(verdict === "incomplete" &&
      (escapes.length >= MOST_ESCAPES || deadline.passed) && { moreEscapes: true }),
    sites: new Set(model?.siteOf ?? faultList.faults.map((fault) => fault >> 1)).size,
    ...unlisted(options),
    ...(model?.leftOut && { leftOut: model.leftOut }),
    ...(verdict === "unproved" && {
      unproved: "The time limit came first, so some faults may still escape.",
    }),
  };
  const observations = (topUp ? [] : described).flatMap((parts) => {
    const names = listed(
      parts.map((part) => `'${part.name}'`),
      6,
    );
    const message =
      parts.length === 1
        ? `The patterns miss the ${name} fault ${names}, which has a test.`
        : `The patterns miss ${names} together, a multiple ${name} fault that has a test.`;
    return parts.map((part) => {
      const others = parts
        .filter((other) => other !== part)
        .map((other) => remark(other, `With '${other.name}'.`));
      return problem("escaped-fault", part, message, others);
    });
  });
  return { report, observations, added };
}
