/** What a sequence misses, in words. None of it is a proof: other vectors may detect any of these faults. */
import { Status } from "../../faults/verdicts";
import { groupByCause } from "../../findings/causes";
import type { Observation } from "../../findings/finding";
import type { RuleId } from "../../findings/rules";
import { gatherSites } from "../../findings/sites";
import { problem } from "../../formats/problem";
import { quote } from "../../formats/wording";
import type { FaultGrades } from "../../sequential/engine";
import type { MachineDesign } from "./machine";

export function missFindings(
  design: MachineDesign,
  { status, blocksInitialisation }: FaultGrades,
): Observation[] {
  const report = (rule: RuleId, wanted: Status, blocks: number, describe: (fault: string) => string) => {
    const holds = (at: number) => (status[at] as Status) === wanted && blocksInitialisation[at] === blocks;
    return gatherSites(design, groupByCause(design.circuit, design.faultList, holds), holds).map((site) => {
      const stuck = site.stuck.map((value) => `stuck-at-${value}`).join(" or ");
      return problem(rule, site, describe(`${stuck} on ${site.subject}${site.instances}`), site.related);
    });
  };
  const [undetected, possible] = [Status.Undetected, Status.PossiblyDetected];
  const blocks = "it keeps a flop from being initialised";
  return [
    ...report(
      "undetected-fault",
      undetected,
      0,
      (fault) => `The sequence misses ${fault}. Another may detect it.`,
    ),
    ...report(
      "undetected-fault",
      possible,
      0,
      (fault) => `The sequence may miss ${fault}: it only turns an output to X.`,
    ),
    ...report(
      "blocked-initialisation",
      undetected,
      1,
      (fault) => `The sequence misses ${fault}: ${blocks}, and no output shows that.`,
    ),
    ...report(
      "blocked-initialisation",
      possible,
      1,
      (fault) => `The sequence may miss ${fault}: ${blocks}, which only turns an output to X.`,
    ),
  ];
}

/** With no flop scanned, what the netlist's analysis says of scan is beside the point. */
const ABOUT_SCAN = new Set<RuleId>([
  "broken-scan-chain",
  "unscanned-flop",
  "uncontrollable-clock",
  "uncontrollable-reset",
]);

export function machineFindings(
  { observations, unmodelled }: MachineDesign,
  partialScan = false,
): Observation[] {
  return [
    ...observations.filter(({ rule }) => partialScan || !ABOUT_SCAN.has(rule)),
    ...unmodelled.map((element) =>
      problem(
        "unmodelled-storage",
        element,
        `${quote(element.name)} ${element.obstacle}, so what it stores is taken as unknown.`,
      ),
    ),
  ];
}
