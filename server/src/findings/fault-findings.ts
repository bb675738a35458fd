/** Verdicts in plain words, one finding for each cause. */
import type { Circuit } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { faultNet, faultPin, stemFault } from "../faults/fault-list";
import { Status } from "../faults/verdicts";
import { numeral } from "../formats/wording";
import { detectionProbability, type Cop } from "../testability/cop";
import { groupByTie } from "./blocking-ties";
import { groupByCause } from "./causes";
import type { Observation } from "./finding";
import type { Reasons } from "./reasons";
import type { RuleId } from "./rules";
import { gatherSites, subjectIs, type Site, type Subject } from "./sites";

const stuckAt = ({ stuck }: Site) => stuck.map((value) => `stuck-at-${value}`).join(" or ");
const isLiteral = ({ subject }: Site) => /^'\d*'s?[bodh]\w+'$/i.test(subject);

function observe(
  rule: RuleId,
  { start, end, related }: Site,
  message: string,
  unnecessary = false,
): Observation {
  return { rule, start, end, message, related, unnecessary };
}

export function untestableFindings(subject: Subject, status: Uint8Array, reasons: Reasons): Observation[] {
  const holds = (faultClass: number) => (status[faultClass] as Status) === Status.Untestable;
  const groups = groupByCause(subject.circuit, subject.faultList, holds, {
    blame: (fault) => reasons.constantBehind(fault),
    wholeGates: true,
  });
  for (const node of spareOutputs(subject.circuit))
    for (const stuck of [0, 1]) groups.delete(stemFault(node, stuck));
  const kindOf = (cause: number) => {
    const reason = reasons.of(cause);
    return reason === "redundant" && reasons.isConstant(cause) ? "constant" : reason;
  };
  const sites = gatherSites(subject, groups, holds, kindOf);
  const blocked = sites.filter(({ causes }) => kindOf(causes[0]) === "blocked");
  const { findings, covered } = groupByTie(subject, blocked, reasons);
  const singles = sites
    .filter((site) => !covered.has(site))
    .map((site) => {
      const { instances, plural, stuck, causes } = site;
      const everywhere = site.affected === site.lines;
      const it = plural ? "them" : "it";
      const values = stuck.join(" or ");
      switch (kindOf(causes[0])) {
        case "unused": {
          const type: Gate = subject.circuit.type[faultNet(subject.circuit, causes[0])];
          const verb =
            type === Gate.Input && faultPin(subject.circuit, causes[0]) < 0 ? "never read" : "never used";
          return observe(
            "unused-logic",
            site,
            `${subjectIs(site)} ${verb}${instances}, so no test can observe ${it}.`,
            everywhere,
          );
        }
        case "tied":
          return observe(
            "tied-net",
            site,
            `${isLiteral(site) ? "This line is" : subjectIs(site)} tied to ${values}${instances}, so ${stuckAt(site)} has no test.`,
          );
        case "blocked": {
          const message = `${subjectIs(site)} blocked${instances}: a tied net decides the result, so no test can observe ${it}.`;
          return observe("blocked-logic", site, message, everywhere);
        }
        case "constant": {
          const message = `${subjectIs(site)} always ${values}${instances}, whatever the inputs, so ${stuckAt(site)} has no test.`;
          return observe("redundant-fault", site, message, everywhere);
        }
        default: {
          // Each line was proved alone. Two that are redundant alone may well be needed together.
          const alone =
            site.affected > 1 ? " Each was proved on its own: changing several at once may not be safe." : "";
          const held = `holding ${site.affected > 1 ? "one" : "it"} at ${values} changes no output`;
          const message = `${subjectIs(site)} redundant${instances}: ${held}, so ${stuckAt(site)} has no test.${alone}`;
          return observe("redundant-fault", site, message, site.lines === 1);
        }
      }
    });
  return singles.concat(findings);
}

/** A cell's output that nothing reads, such as a flop's QN, cannot be deleted while another is in use. */
function spareOutputs({ nodeCell, fanoutStart }: Circuit): number[] {
  const inUse = new Set<number>();
  const idle: number[] = [];
  nodeCell.forEach((cell, node) => {
    if (cell >= 0 && fanoutStart[node] < fanoutStart[node + 1]) inUse.add(cell);
    else if (cell >= 0) idle.push(node);
  });
  return idle.filter((node) => inUse.has(nodeCell[node]));
}

function sitesOf(subject: Subject, holds: (faultClass: number) => boolean, wholeGates = false): Site[] {
  return gatherSites(subject, groupByCause(subject.circuit, subject.faultList, holds, { wholeGates }), holds);
}

const reporterOf =
  (subject: Subject, status: Uint8Array) =>
  (rule: RuleId, wanted: Status, describe: (fault: string) => string) =>
    sitesOf(subject, (faultClass) => (status[faultClass] as Status) === wanted).map((site) =>
      observe(rule, site, describe(`${stuckAt(site)} on ${site.subject}${site.instances}`)),
    );

/** The faults that some `patterns` do not surely detect. `remark` adds what else is known of those that they miss. */
export function missedFindings(
  subject: Subject,
  status: Uint8Array,
  patterns: string,
  remark = "",
): Observation[] {
  const report = reporterOf(subject, status);
  return [
    ...report("undetected-fault", Status.Undetected, (fault) => `${patterns} miss ${fault}${remark}.`),
    ...report(
      "undetected-fault",
      Status.PossiblyDetected,
      (fault) => `${patterns} may miss ${fault}: it only turns an output to X.`,
    ),
  ];
}

/** Faults that are neither detected nor untestable. */
export function openFindings(subject: Subject, status: Uint8Array, isOutOfTime = false): Observation[] {
  const report = reporterOf(subject, status);
  return [
    ...missedFindings(subject, status, "The patterns", ", though a test exists"),
    ...report(
      "aborted-fault",
      Status.Aborted,
      (fault) =>
        `The ${isOutOfTime ? "time" : "conflict"} limit ran out on ${fault}: it may or may not have a test.`,
    ),
    ...report(
      "constrained-fault",
      Status.Constrained,
      (fault) =>
        `No test for ${fault} gets past a pin constraint, an unknown value or a black box. The chip may still need this logic.`,
    ),
  ];
}

/** Testable faults whose estimated chance of detection by one random pattern is below a threshold. */
export function resistantFaults(
  { circuit, faultList }: Subject,
  status: Uint8Array,
  cop: Cop,
  below: number,
): Uint8Array {
  return status.map((verdict: Status, faultClass) => {
    const isTestable = verdict === Status.Detected || verdict === Status.Undetected;
    return Number(isTestable && detectionProbability(circuit, cop, faultList.targets[faultClass]) < below);
  });
}

export function hardToTestFindings(subject: Subject, resistant: Uint8Array, cop: Cop): Observation[] {
  const { targets, classOf } = subject.faultList;
  return sitesOf(subject, (faultClass) => resistant[faultClass] === 1, true).map((site) => {
    const chance = site.causes.reduce(
      (least, cause) => Math.min(least, detectionProbability(subject.circuit, cop, targets[classOf[cause]])),
      1,
    );
    const estimate = `COP estimates that ${oneIn(chance)} random patterns detects ${stuckAt(site)}`;
    return observe("hard-to-test", site, `${subjectIs(site)} hard to test${site.instances}: ${estimate}.`);
  });
}

/** "1 in 65,000", to two figures. */
export function oneIn(chance: number): string {
  if (chance < 1e-15) return "fewer than 1 in 10^15";
  return `1 in ${numeral(Math.round(Number((1 / chance).toPrecision(2))))}`;
}
