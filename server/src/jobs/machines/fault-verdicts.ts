/** The stuck-at faults of a design from reset, as statuses, findings and counts. */
import { classify } from "../../atpg/classify";
import { formatFault, nameFault, type FaultName } from "../../faults/names";
import { Status } from "../../faults/verdicts";
import { groupByCause } from "../../findings/causes";
import type { Observation } from "../../findings/finding";
import type { RuleId } from "../../findings/rules";
import { gatherSites } from "../../findings/sites";
import { counted } from "../../formats/wording";
import {
  approximateStates,
  goodSystem,
  reachableStates,
  type Fact,
  type Reachable,
} from "../../machines/reachable";
import { SequenceSearch, type Verdict } from "../../machines/sequences";
import type { Effort } from "../../machines/system";
import { parallelEngine } from "../../sequential/parallel";
import type { ListOptions } from "../api";
import { concernsDesigner, teamFor } from "../design";
import type { JobContext } from "../job";
import { baseReport, listReport } from "../report";
import type { MachineFaultEntry, MachineSummary, StatesReport } from "./api";
import type { ResetDesign } from "./setup";
import { describeStart } from "./text";

/** The good machine's states, and what SAT may assume of them. Each is worked out when first asked for. */
export function exploreStates({ setup, assumptions }: ResetDesign, effort: Effort) {
  const { system } = goodSystem(setup);
  let states: Reachable | undefined;
  let known: Fact[] | undefined;
  const reachable = () => (states ??= reachableStates(system, [...system.latches.keys()], effort));
  const facts = () => {
    const { fact } = reachable();
    return (known ??= fact ? [fact] : approximateStates(system, assumptions.flops, effort));
  };
  return { reachable, facts, isLarge: () => !reachable().isComplete };
}

export interface FaultSearch {
  /** By class, the `Status` under full scan. */
  underScan: Uint8Array;
  /** The classes that are searched, which are all but the untestable. */
  classes: number[];
  search: SequenceSearch;
}

export async function prepareSearch(
  design: ResetDesign,
  { isLarge, facts }: ReturnType<typeof exploreStates>,
  effort: Effort,
  context: JobContext<never>,
): Promise<FaultSearch> {
  const { targets, representatives } = design.faultList;
  const team = teamFor(design, context);
  const total = targets.length;
  const { status } = await classify(team, targets, {
    seed: effort.seed,
    conflictLimit: effort.conflictLimit,
    verdictsOnly: true,
    onRound: (_, left) => context.progress({ phase: "under scan", done: total - left, total }),
  });
  team.rest();
  // What is proved of a clock line's stand-in is not proved of the line.
  const underScan = status.map((verdict: Status, at) =>
    verdict === Status.Untestable && targets[at] !== representatives[at] ? Status.Constrained : verdict,
  );
  const classes = [...targets.keys()].filter((at) => (underScan[at] as Status) !== Status.Untestable);
  const search = new SequenceSearch(
    design.setup,
    Int32Array.from(classes, (at) => targets[at]),
    {
      ...effort,
      engine: parallelEngine,
      cancellation: context.cancellation,
      facts,
      isLarge,
      onProgress: (done) => context.progress({ phase: "from reset", done, total: classes.length }),
    },
  );
  return { underScan, classes, search };
}

const STATUSES: Record<Verdict["kind"], Status> = {
  detected: Status.Detected,
  never: Status.Constrained,
  unsure: Status.Constrained,
  open: Status.Aborted,
};

/** `graded` is the simulation of a written file, by class, which then has the last word on what is detected. */
export function reportFaults(
  design: ResetDesign,
  { underScan, classes, search }: FaultSearch,
  options: ListOptions,
  effort: Effort,
  { graded, others = [] }: { graded?: { status: Uint8Array; first: Int32Array }; others?: Observation[] },
): { report: StatesReport; status: Uint8Array } {
  const { targets, representatives, classOf } = design.faultList;
  const verdicts = new Array<Verdict | undefined>(targets.length);
  classes.forEach((at, index) => {
    const verdict = search.verdicts[index];
    verdicts[at] =
      verdict.kind === "never" && targets[at] !== representatives[at] ? { kind: "unsure" } : verdict;
  });
  const status = underScan.map((_, at) => {
    const own = verdicts[at] ? STATUSES[verdicts[at].kind] : Status.Untestable;
    const simulated = graded?.status[at] as Status | undefined;
    if (simulated === undefined || own === Status.Untestable) return own;
    return own === Status.Detected || (simulated !== Status.Undetected && verdicts[at]!.kind !== "never")
      ? simulated
      : own;
  });

  const is = (kind: Verdict["kind"]) => (at: number) => verdicts[at]?.kind === kind;
  const isScanOnly = (at: number) => is("never")(at) && (underScan[at] as Status) === Status.Detected;
  const proved = (proof: string) =>
    verdicts.filter((each) => each?.kind === "never" && each.proof === proof).length;
  const bounds = verdicts.flatMap((verdict) => (verdict?.kind === "open" ? verdict.cycles : []));
  const faults: MachineSummary["faults"] = {
    never: { bdd: proved("bdd"), induction: proved("induction") },
    scanOnly: classes.filter(isScanOnly).length,
    unsure: classes.filter(is("unsure")).length,
    open: bounds.length,
    ...(bounds.length > 0 && { cycles: bounds.reduce((a, b) => Math.min(a, b)) }),
  };

  const start = describeStart(design.assumptions);
  const observe = (
    rule: RuleId,
    holds: (at: number) => boolean,
    say: (fault: string, own: Verdict[]) => string,
  ) =>
    gatherSites(design, groupByCause(design.circuit, design.faultList, holds), holds).map(
      (site): Observation => {
        const fault = `${site.stuck.map((value) => `stuck-at-${value}`).join(" or ")} on ${site.subject}${site.instances}`;
        const message = say(
          fault,
          site.causes.map((cause) => verdicts[classOf[cause]]!),
        );
        return { rule, start: site.start, end: site.end, related: site.related, message };
      },
    );
  const found = [
    ...observe(
      "scan-only-fault",
      isScanOnly,
      (fault) =>
        `Only scan can test ${fault}: no sequence from ${start} shows it. The chip may still need this logic.`,
    ),
    ...observe(
      "constrained-fault",
      is("unsure"),
      (fault) =>
        `No sequence is sure to show ${fault}: that depends on the state at power-up, on an unknown value, or on the timing of clocks and resets.`,
    ),
    ...observe("aborted-fault", is("open"), (fault, own) => {
      const cycles = Math.min(...own.map((each) => (each.kind === "open" ? each.cycles : 0)));
      const bound =
        cycles > 0 ? `none of up to ${counted(cycles, "cycle")} does` : "the search did not get to it";
      return `It is not known whether a sequence from reset shows ${fault}: ${bound}.`;
    }),
  ].filter((each) => concernsDesigner(design, each));

  const listed = listReport(design, options, { status, first: graded?.first }).faultList;
  const keyOf = (name: FaultName) => `${formatFault(name)} ${name.pin}`;
  const named = new Map(
    Array.from(listed ? design.faultList.faults : [], (each) => [
      keyOf(nameFault(design.circuit, each)),
      classOf[each],
    ]),
  );
  const faultList = listed?.map((entry): MachineFaultEntry => {
    const { kind, ...detail } = verdicts[named.get(keyOf(entry))!] ?? { kind: "detected" };
    return kind === "detected" ? entry : { ...entry, fromReset: kind, ...detail };
  });
  const report = {
    ...baseReport(design, status, [...design.observations, ...others, ...found]),
    ...(faultList && { faultList }),
    machine: {
      assumptions: design.assumptions,
      faults,
      ...(faults.open > 0 && effort.isLate() && { isLate: true as const }),
    },
  };
  return { report, status };
}
