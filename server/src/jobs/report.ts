/** The parts of a report that the jobs share. */
import type { Circuit } from "../circuit/circuit";
import { faultSpan, nameFault } from "../faults/names";
import { checkpointList, dominanceList } from "../faults/reduced-lists";
import { countFaults, coverageOf, Status, STATUS_NAMES, type StatusName } from "../faults/verdicts";
import type { Observation } from "../findings/finding";
import type { Reasons } from "../findings/reasons";
import { NEVER } from "../simulation/fault-simulation";
import type { CircuitSummary, FaultEntry, FaultListKind, ListOptions, Report } from "./api";
import { hasCircuit, type Design, type Reading } from "./design";
import { findingsOf } from "./origins";

export function summarize(circuit: Circuit): CircuitSummary {
  return {
    top: circuit.scopes[0].module,
    inputs: circuit.primaryInputs,
    outputs: circuit.primaryOutputs,
    flops: circuit.inputCount - circuit.primaryInputs,
    gates: circuit.gateCount,
    unscannedFlops: circuit.unscannedFlops,
    scanChains: circuit.chains.length,
  };
}

function uncollapsedCounts(reading: Reading, status: Uint8Array): Report["uncollapsed"] {
  const { faults, classOf } = hasCircuit(reading) ? reading.faultList : { faults: [], classOf: [] };
  const each = new Uint8Array(faults.length).map((_, at) => status[classOf[faults[at]]]);
  const counts = countFaults(each, each.length);
  const byStatus = Object.fromEntries(STATUS_NAMES.map((name) => [name, counts[name]])) as Record<
    StatusName,
    number
  >;
  return { ...byStatus, coverage: coverageOf(counts) };
}

export function baseReport(reading: Reading, status: Uint8Array, observations: Observation[]): Report {
  const faults = countFaults(status, hasCircuit(reading) ? reading.faultList.faults.length : 0);
  return {
    schema: 1,
    ...(hasCircuit(reading) && { circuit: summarize(reading.circuit) }),
    faults,
    coverage: coverageOf(faults),
    uncollapsed: uncollapsedCounts(reading, status),
    ...(reading.otherTops?.length && { otherTops: reading.otherTops }),
    findings: findingsOf(reading, observations),
  };
}

/** By fault class. */
interface Verdicts {
  status: Uint8Array;
  reasons?: () => Reasons;
  first?: Int32Array;
  chainTested?: Uint8Array;
  detectedBy?: number[][];
  detections?: Int32Array;
}

export function listReport(
  design: Design,
  options: ListOptions,
  verdicts: Verdicts,
): Pick<Report, "faultList"> {
  if (!options.list && !options.collapse && !verdicts.detectedBy) return {};
  const { status, first, detectedBy } = verdicts;
  const reasons = verdicts.reasons?.();
  const faultList = Array.from(selectFaults(design, options.collapse ?? "all"), (fault) => {
    const faultClass = design.faultList.classOf[fault];
    const verdict: Status = status[faultClass];
    const entry: FaultEntry = { ...nameFault(design.circuit, fault), status: STATUS_NAMES[verdict] };
    if (design.rtl?.lowered.length) {
      const { file, line } = design.sources.locate(faultSpan(design.circuit, fault));
      Object.assign(entry, { file, line });
    }
    if (verdict === Status.Untestable && reasons) entry.reason = reasons.of(fault);
    if (first && first[faultClass] !== NEVER) entry.pattern = first[faultClass];
    if (verdicts.chainTested?.[faultClass]) entry.chainTest = true;
    if (detectedBy) entry.detectedBy = detectedBy[faultClass];
    if (verdicts.detections) entry.detections = verdicts.detections[faultClass];
    return entry;
  });
  return { faultList };
}

export function selectFaults({ circuit, faultList }: Design, kind: FaultListKind): Int32Array {
  if (kind === "dominance") return dominanceList(circuit, faultList);
  if (kind === "checkpoint") return checkpointList(circuit, faultList);
  return kind === "all" ? faultList.faults : faultList.representatives;
}
