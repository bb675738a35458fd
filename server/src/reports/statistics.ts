/** The numbers behind a report's tables and charts. */
import type { Circuit } from "../circuit/circuit";
import { faultOrigin, type FaultList } from "../faults/fault-list";
import { countFaults, coverageOf, Status, type Coverage, type StatusName } from "../faults/verdicts";
import { NEVER } from "../simulation/fault-simulation";
import { detectionProbability, type Cop } from "../testability/cop";
import { IMPOSSIBLE, scoap } from "../testability/scoap";

/** Of the module's own lines in all its instances. Faults are not collapsed, since a class can span modules. */
export interface ModuleCoverage extends Record<StatusName, number> {
  module: string;
  instances: number;
  faults: number;
  coverage: Coverage;
}

/** The values from `from` up to but not including `to`. A null `to` is no limit. */
export interface Bin {
  from: number;
  to: number | null;
  count: number;
}

/** `impossible` counts the nets that have no finite cost. */
export interface CostDistribution {
  bins: Bin[];
  impossible: number;
}

/** In each list, the easiest come first. */
export interface Testability {
  /** Testable collapsed faults, by COP's chance that one random pattern detects them. */
  detection: (Bin & { hardToTest: number })[];
  /** Nets, by the greater of SCOAP's CC0 and CC1. */
  controllability: CostDistribution;
  /** Nets, by SCOAP's CO. */
  observability: CostDistribution;
}

export const scopeOf = (circuit: Circuit, fault: number) =>
  circuit.scopes[circuit.scope[faultOrigin(circuit, fault)]];

/** Those with the most faults that are not detected come first. A module without faults is left out. */
export function coverageByModule(
  circuit: Circuit,
  { faults, classOf }: FaultList,
  status: Uint8Array,
): ModuleCoverage[] {
  const modules = new Map<string, { instances: number; verdicts: number[] }>();
  for (const { module } of circuit.scopes) {
    if (!modules.has(module)) modules.set(module, { instances: 0, verdicts: [] });
    modules.get(module)!.instances++;
  }
  for (const fault of faults)
    modules.get(scopeOf(circuit, fault).module)!.verdicts.push(status[classOf[fault]]);
  return Array.from(modules, ([module, { instances, verdicts }]) => {
    const counts = countFaults(Uint8Array.from(verdicts), verdicts.length);
    const { detected, possiblyDetected, undetected, untestable, constrained, aborted } = counts;
    const byStatus = { detected, possiblyDetected, undetected, untestable, constrained, aborted };
    return { module, instances, faults: verdicts.length, ...byStatus, coverage: coverageOf(counts) };
  })
    .filter(({ faults }) => faults > 0)
    .sort((a, b) => b.faults - b.detected - (a.faults - a.detected) || b.faults - a.faults);
}

/**
 * At `n`, the collapsed faults that the first `n` patterns detect. Those that no pattern detects, but the chain test
 * does, count from the start.
 */
export function coverageCurve(
  { status, chainTested }: { status: Uint8Array; chainTested: Uint8Array },
  first: Int32Array,
  patterns: number,
): number[] {
  const detected = new Array<number>(patterns + 1).fill(0);
  status.forEach((verdict: Status, index) => {
    if (verdict === Status.Detected && (chainTested[index] || first[index] !== NEVER))
      detected[chainTested[index] ? 0 : first[index] + 1]++;
  });
  for (let count = 1; count <= patterns; count++) detected[count] += detected[count - 1];
  return detected;
}

const CHANCES = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 0];
const MAX_COST_BINS = 12;

export function testabilityOf(
  circuit: Circuit,
  { targets }: FaultList,
  { status, cop, resistant }: { status: Uint8Array; cop: Cop; resistant: Uint8Array },
): Testability {
  const detection = CHANCES.map((from, at) => ({
    from,
    to: CHANCES[at - 1] ?? null,
    count: 0,
    hardToTest: 0,
  }));
  status.forEach((verdict: Status, index) => {
    if (verdict !== Status.Detected && verdict !== Status.Undetected) return;
    const chance = detectionProbability(circuit, cop, targets[index]);
    const bin = detection.find(({ from }) => chance >= from)!;
    bin.count++;
    bin.hardToTest += resistant[index];
  });
  const { controllability, observability } = scoap(circuit);
  const nets = observability.map((_, node) => node).filter((node) => circuit.stemSite[node]);
  return {
    detection,
    controllability: distribution(
      nets.map((node) => Math.max(controllability[2 * node], controllability[2 * node + 1])),
    ),
    observability: distribution(nets.map((node) => observability[node])),
  };
}

/** Each bin is twice as wide as the one before, up to the greatest cost. */
function distribution(costs: Int32Array): CostDistribution {
  const bins: Bin[] = [];
  let impossible = 0;
  for (const cost of costs) {
    if (cost === IMPOSSIBLE) {
      impossible++;
      continue;
    }
    const index = Math.min(31 - Math.clz32(cost | 1), MAX_COST_BINS - 1);
    for (let at = bins.length; at <= index; at++)
      bins.push({
        from: at === 0 ? 0 : 2 ** at,
        to: at === MAX_COST_BINS - 1 ? null : 2 ** (at + 1),
        count: 0,
      });
    bins[index].count++;
  }
  return { bins, impossible };
}
