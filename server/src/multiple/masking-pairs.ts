/**
 * The double faults that a set of tests misses (Radoyska and Fillyov, "An Approach to Multiple Fault Diagnosis"; Wang,
 * "Incremental ATPG for Multiple Stuck-at Faults", 2019, chapter 3). Few pairs can be: if one of the two is detected, the
 * other must mask it in every test, and if neither is, they must reach a common output.
 *
 * The papers choose maskers by structure and argue informally. Here they come from path tracing, which leaves none
 * out, so the search is exhaustive.
 */
import type { TiedCone } from "./tied-cone";
import { overlap, tupleOf, type Tuple } from "./tuple";
import type { TupleSimulator } from "./tuple-simulator";

/** Hears of each step of a search, and returns true to end it there. */
export type Step = (phase: string, done: number, total: number) => boolean;

export interface PairSearch {
  simulator: TupleSimulator;
  /** Single faults that the tests detect, and those that are proved to have no test. */
  detected: readonly number[];
  silent: readonly number[];
  /** Whether to search from the fault at this index of its list. */
  isOwn: (index: number) => boolean;
  step: Step;
}

export interface MissedPairs {
  /** How many pairs the filters left for simulation or proof. */
  kept: number;
  /** These may have a test. */
  open: Tuple[];
  /** Proved to have no test. Each is a fault that has none alone, with one that the tests detect. */
  absorbed: Tuple[];
}

/** The pairs that the tests miss, though they detect one of the two alone. */
export function maskingPairs(
  { simulator, detected, silent, isOwn, step }: PairSearch,
  cone: TiedCone,
): MissedPairs {
  const { graph } = simulator;
  const found: MissedPairs = { kept: 0, open: [], absorbed: [] };
  const [isDetected, masked] = [
    new Set(detected),
    new Map(silent.map((fault): [number, number[]] => [fault, []])),
  ];
  for (const [index, fault] of detected.entries()) {
    if (!isOwn(index)) continue;
    if (step("finding masking pairs", index, detected.length)) return found;
    // Two detected faults must mask each other, so the search from one of them is enough.
    const isWanted = (other: number) => (other > fault && isDetected.has(other)) || masked.has(other);
    for (const masker of simulator.maskers([fault], isWanted, true) ?? []) {
      if (overlap(graph, fault, masker)) continue;
      found.kept++;
      const pair = tupleOf([fault, masker]);
      if (!simulator.detects(pair) && !masked.get(masker)?.push(fault)) found.open.push(pair);
    }
  }
  for (const [index, masker] of silent.entries()) {
    const partners = masked.get(masker)!;
    if (partners.length === 0) continue;
    if (step("proving masked faults", index, silent.length)) return found;
    cone.collect([masker, ...partners]);
    const isSilent = loadSilent(cone, masker);
    for (const fault of partners)
      (isSilent(fault) ? found.absorbed : found.open).push(tupleOf([fault, masker]));
  }
  return found;
}

/** The pairs of faults that have no test alone, and may have one together. They are the same for any tests. */
export function silentPairs({ simulator, silent, isOwn, step }: PairSearch, cone: TiedCone): MissedPairs {
  const found: MissedPairs = { kept: 0, open: [], absorbed: [] };
  for (const [index, fault] of silent.entries()) {
    if (!isOwn(index)) continue;
    if (step("pairing untestable faults", index, silent.length)) break;
    cone.collect([fault]);
    const partners = silent.filter(
      (other, at) => at < index && cone.has(other) && !overlap(simulator.graph, fault, other),
    );
    if (partners.length === 0) continue;
    found.kept += partners.length;
    const isSilent = loadSilent(cone, fault);
    for (const other of partners) if (!isSilent(other)) found.open.push(tupleOf([fault, other]));
  }
  return found;
}

/** A fault may lack a test only because an X hides it. Then it does change the function, and proves nothing. */
function loadSilent(cone: TiedCone, tied: number): (fault: number) => boolean {
  if (cone.hasUnknowns) {
    cone.load();
    if (!cone.isSilent(tied)) return () => false;
  }
  cone.load(tied);
  return (fault) => cone.isSilent(fault);
}
