/** A small test set for the faults that classification found testable: generated, reduced, then relaxed. */
import { patternAt, type Patterns } from "../formats/patterns";
import type { Deadline } from "../runtime/deadline";
import { NEVER } from "../simulation/fault-simulation";
import type { Cube } from "../simulation/kernel";
import { Random } from "../simulation/random";
import type { Member } from "../simulation/team";
import type { Classification } from "./classify";
import { generateTests } from "./dynamic-compaction";
import { reduceTests } from "./reduction";
import { packCubes, TestSet } from "./test-set";

export const EFFORTS = ["normal", "high"] as const;
export type Effort = (typeof EFFORTS)[number];

export interface CompactionOptions {
  seed: number;
  /** For one fault, in the SAT solver. */
  conflictLimit: number;
  effort?: Effort;
  /** How many different patterns are to detect each fault. */
  nDetect?: number;
  /** Leave X the inputs that no fault needs. Cubes may overlap, so this does not go with `nDetect`. */
  dontCares?: boolean;
  /** Once it has passed, the set is still completed, but with no search for a small one. */
  deadline?: Deadline;
  onProgress?: (phase: string, done: number, total: number) => void;
}

export interface Compaction {
  patterns: Patterns;
  /** The faults that are proved to have fewer than `nDetect` tests. All of those are in `patterns`. */
  exhausted: Set<number>;
}

export async function compactTests(
  member: Member,
  faults: Int32Array,
  { test, tests }: Classification,
  options: CompactionOptions,
): Promise<Compaction> {
  const {
    seed,
    conflictLimit,
    effort = "normal",
    nDetect = 1,
    dontCares = false,
    deadline,
    onProgress,
  } = options;
  const random = new Random(seed);
  // The later classification came upon a fault's test, the harder the fault.
  const hardestFirst = random
    .shuffle(faults.map((_, index) => index))
    .filter((index) => test[index] !== NEVER)
    .sort((a, b) => test[b] - test[a]);
  const targets = hardestFirst.map((index) => faults[index]);
  const generated = await generateTests(member, targets, {
    random,
    nDetect,
    conflictLimit,
    deadline,
    knownTest: (index) => cubeOf(patternAt(tests, test[hardestFirst[index]])),
    onProgress: (done, total) => onProgress?.("compacting", done, total),
  });
  const set = new TestSet(member, targets, generated.patterns, nDetect);
  set.removeNeedless();
  let cubes = set.patterns();
  if (effort === "high")
    cubes = reduceTests(
      member,
      set,
      random,
      (done, total) => onProgress?.("reducing", done, total),
      deadline,
    );
  if (dontCares) cubes = relax(member, new TestSet(member, targets, cubes, nDetect));
  return {
    patterns: packCubes(member.graph.inputCount, cubes, dontCares),
    exhausted: new Set(Array.from(generated.exhausted, (index) => targets[index])),
  };
}

function cubeOf(bits: string): Cube {
  return Int32Array.from(bits, (bit, input) => 2 * input + Number(bit));
}

/** Each pattern in turn keeps only the inputs for the faults that the others, as they are by then, do not detect. */
function relax({ kernel, cancellation }: Member, set: TestSet): Cube[] {
  for (const slot of set.slots.toReversed()) {
    cancellation.check();
    kernel.openPattern(set.at(slot));
    for (const index of set.essentialFaults(slot)) kernel.keepFault(set.faults[index]);
    set.replace(slot, kernel.relaxPattern());
  }
  return set.patterns();
}
