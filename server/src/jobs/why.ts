import * as z from "zod/mini";
import { classify } from "../atpg/classify";
import { spreadConstants } from "../atpg/constant-nets";
import type { Account } from "../explanation/account";
import { CLOCK_LINE, explainConstrained } from "../explanation/constrained";
import { proofObligation } from "../explanation/obligation";
import { explainTestable } from "../explanation/testable";
import { explainUntestable } from "../explanation/untestable";
import { faultSpan, formatFault, nameFault } from "../faults/names";
import { Status, STATUS_NAMES } from "../faults/verdicts";
import { Reasons } from "../findings/reasons";
import { patternAt } from "../formats/patterns";
import type { Location, Sources, Span } from "../formats/source";
import { counted } from "../formats/wording";
import { loadSolver } from "../logic/solver";
import { creditChainTest } from "../simulation/chain-test";
import { NEVER } from "../simulation/fault-simulation";
import type { Team } from "../simulation/team";
import { cop, detectionProbability } from "../testability/cop";
import { readDesign, requireCircuit, teamFor, type Design } from "./design";
import { faultsAt, faultsNamed, position } from "./fault-choice";
import type { Job } from "./job";
import { netlistShape, path } from "./options";
import type { Explanation, WhyOptions, WhyReport } from "./why-api";

const MOST_EXPLAINED = 4;
const WORST_FIRST = [Status.Untestable, Status.Aborted, Status.Constrained, Status.Detected];

interface Verdict {
  fault: number;
  /** The fault itself, or on a clock line its stand-in. */
  target: number;
  status: Status;
  /** Absent for a fault that only the chain test detects. */
  test?: string;
}

/** Says why a fault has its verdict. */
export const whyJob: Job<WhyOptions, WhyReport> = {
  name: "why",
  options: z
    .strictObject({
      ...netlistShape,
      fault: z.optional(z.string()),
      at: z.optional(position),
      dimacs: z.optional(path),
    })
    .check(
      z.refine(
        ({ fault, at }) => (fault === undefined) !== (at === undefined),
        "Give either a fault or a place",
      ),
    ),
  async run(options, context) {
    const design = requireCircuit(await readDesign(options, context));
    const { circuit, sources } = design;
    const faults = options.at ? faultsAt(design, options.at) : faultsNamed(design, options.fault!);
    if (options.dimacs !== undefined) context.files.checkOutput(options.dimacs);
    const team = teamFor(design, context);
    context.progress({ phase: "proving", done: 0, total: faults.length });
    const all = await judge(design, team, faults);
    const verdicts = options.at ? worstOf(design, all) : all;
    const shown = verdicts.slice(0, MOST_EXPLAINED);

    const reasons = new Reasons(circuit, spreadConstants(circuit));
    const explanations: Explanation[] = [];
    for (const verdict of shown) {
      context.progress({ phase: "explaining", done: explanations.length, total: shown.length });
      const { fault, status } = verdict;
      explanations.push({
        fault: nameFault(circuit, fault),
        status: STATUS_NAMES[status] as Explanation["status"],
        ...(status === Status.Untestable && { reason: reasons.of(fault) }),
        ...sources.locate(faultSpan(circuit, fault)),
        ...locateAccount(sources, await explain(design, team, verdict)),
      });
    }
    const report: WhyReport = { schema: 1, explanations, omitted: verdicts.length - shown.length };
    if (options.dimacs === undefined) return report;

    const [{ fault, target, status, test }] = shown;
    const view =
      status === Status.Untestable || (status === Status.Aborted && target === fault) ? "chip" : "tester";
    const title = `${formatFault(nameFault(circuit, fault))} in ${circuit.scopes[0].module}`;
    context.files.write(options.dimacs, proofObligation(circuit, target, view, title));
    const isProved = status === Status.Untestable || status === Status.Constrained;
    const expected = test !== undefined ? "satisfiable" : isProved ? "unsatisfiable" : undefined;
    return { ...report, dimacs: { file: options.dimacs, ...(expected && { expected }) } };
  },
};

/** As `analyze` would, worst first. */
export async function judge(
  { circuit, faultList, settings }: Design,
  team: Team,
  faults: number[],
): Promise<Verdict[]> {
  const targets = Int32Array.from(faults, (fault) => {
    const faultClass = faultList.classOf[fault];
    const target = faultList.targets[faultClass];
    return target === faultList.representatives[faultClass] ? fault : target;
  });
  const found = await classify(team, targets, settings);
  // What is proved of a clock line's stand-in is not proved of the line.
  const status = found.status.map((verdict: Status, at) =>
    verdict === Status.Untestable && targets[at] !== faults[at] ? Status.Constrained : verdict,
  );
  await creditChainTest(circuit, team, targets, status);
  return faults
    .map((fault, at): Verdict => ({
      fault,
      target: targets[at],
      status: status[at],
      test: found.test[at] === NEVER ? undefined : patternAt(found.tests, found.test[at]),
    }))
    .sort((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
}

/** One fault of each class that has the worst verdict. If all have tests, the hardest come first. */
export function worstOf({ circuit, faultList }: Design, verdicts: Verdict[]): Verdict[] {
  const seen = new Set<number>();
  const worst = verdicts.filter(
    ({ fault, status }) =>
      status === verdicts[0].status && seen.size < seen.add(faultList.classOf[fault]).size,
  );
  if (worst[0].status !== Status.Detected) return worst;
  const chances = cop(circuit);
  const chanceOf = ({ target }: Verdict) => detectionProbability(circuit, chances, target);
  return worst.sort((a, b) => chanceOf(a) - chanceOf(b));
}

export async function explain(
  { circuit, settings: { conflictLimit } }: Design,
  { leader }: Team,
  { fault, target, status, test }: Verdict,
): Promise<Account> {
  const solver = () => loadSolver(leader.cancellation);
  if (status === Status.Untestable) return explainUntestable(circuit, fault, solver, conflictLimit);
  if (status === Status.Constrained)
    return target === fault ? explainConstrained(circuit, fault, await solver(), conflictLimit) : CLOCK_LINE;
  if (test !== undefined) return explainTestable(circuit, leader, target, test);
  const summary =
    status === Status.Detected
      ? "Shifting the chain test through the scan chains detects it."
      : `The search gave up after ${counted(conflictLimit, "conflict")}: the fault may or may not have a test. A higher conflict limit may settle it.`;
  return { summary, notes: [] };
}

function locateAccount(sources: Sources, { notes, conflicts, ...others }: Account): Account<Location> {
  const locate = <Item extends Span>({ start, end, ...item }: Item) => ({
    ...item,
    ...sources.locate({ start, end }),
  });
  return {
    ...others,
    notes: notes.map(locate),
    ...(conflicts && {
      conflicts: conflicts.map((conflict) => ({
        ...conflict,
        conditions: conflict.conditions.map(locate),
        chains: conflict.chains.map((chain) => ({ ...chain, steps: chain.steps.map(locate) })),
      })),
    }),
  };
}
