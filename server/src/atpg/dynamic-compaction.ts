/**
 * Dynamic compaction (Goel and Rosales, "Test Generation and Dynamic Compaction of Tests", 1979): each pattern
 * starts as a test for the hardest fault left, and as many other faults as possible are then fitted into it.
 * A fault stays a target until enough different patterns detect it.
 */
import type { Deadline } from "../runtime/deadline";
import type { Cube } from "../simulation/kernel";
import type { Random } from "../simulation/random";
import { Search } from "../simulation/search-result";
import type { Member } from "../simulation/team";
import { anotherTest } from "./another-test";
import { keyOf, simulateOne } from "./test-set";

const PRIMARY_CONFLICTS = 300;
const SECONDARY_CONFLICTS = 4;
/** A pattern is taken as full once faults that do not fit have cost as much as this many passes over the circuit. */
const WASTED_PASSES = 2;
/** Small circuits can afford more passes. */
const LEAST_BUDGET = 30_000;

export interface GenerationOptions {
  random: Random;
  nDetect: number;
  conflictLimit: number;
  deadline?: Deadline;
  /** A complete test for a fault, by its index, for when the kernel finds none. */
  knownTest: (index: number) => Cube;
  onProgress: (done: number, total: number) => void;
}

export interface Generation {
  patterns: Cube[];
  /** The indexes of the faults that are proved to have no tests but those in `patterns`. */
  exhausted: Set<number>;
}

/** `faults` come hardest first, and each has a test. */
export async function generateTests(
  member: Member,
  faults: Int32Array,
  options: GenerationOptions,
): Promise<Generation> {
  const { nDetect, conflictLimit, onProgress } = options;
  const patterns: Cube[] = [];
  const keys = new Set<string>();
  const exhausted = new Set<number>();
  const open = new OpenFaults(faults, nDetect);
  while (open.faults.length > 0) {
    member.cancellation.check();
    const [primary] = open.faults;
    startPattern(member, primary, () => options.knownTest(open.indexes[0]), options.random);
    if (!options.deadline?.passed) fitFaults(member, open.faults.subarray(1), SECONDARY_CONFLICTS);
    let pattern: Cube | Search = member.kernel.readPattern();
    if (keys.has(keyOf(pattern))) {
      const known = open.testsOfFirst().map((number) => patterns[number]);
      pattern = await anotherTest(member, primary, known, conflictLimit);
    }
    if (typeof pattern === "number") {
      if (pattern === Search.Exhausted) exhausted.add(open.indexes[0]);
      open.dropFirst();
      continue;
    }
    const first = simulateOne(member, pattern, open.faults);
    if (first[0] < 0) throw new Error(`Simulation rejects the test found for fault ${primary}.`);
    open.credit(first, patterns.length);
    patterns.push(pattern);
    keys.add(keyOf(pattern));
    onProgress(faults.length - open.faults.length, faults.length);
  }
  return { patterns, exhausted };
}

/** The faults that need more detections, and the patterns that detect each so far. */
class OpenFaults {
  faults: Int32Array;
  indexes: Int32Array;
  /** Empty when one detection is enough. */
  private readonly tests: number[][] = [];

  constructor(
    faults: Int32Array,
    private readonly nDetect: number,
  ) {
    this.faults = faults.slice();
    this.indexes = faults.map((_, index) => index);
    if (nDetect > 1) this.tests = Array.from(faults, () => []);
  }

  testsOfFirst(): number[] {
    return this.tests[this.indexes[0]] ?? [];
  }

  dropFirst(): void {
    this.faults = this.faults.subarray(1);
    this.indexes = this.indexes.subarray(1);
  }

  credit(first: Int32Array, pattern: number): void {
    const { faults, indexes, tests, nDetect } = this;
    let kept = 0;
    for (let at = 0; at < faults.length; at++) {
      if (first[at] >= 0 && (nDetect === 1 || tests[indexes[at]].push(pattern) === nDetect)) continue;
      faults[kept] = faults[at];
      indexes[kept++] = indexes[at];
    }
    this.faults = faults.subarray(0, kept);
    this.indexes = indexes.subarray(0, kept);
  }
}

function startPattern({ kernel, graph }: Member, fault: number, knownTest: () => Cube, random: Random): void {
  const pattern = new Int32Array(graph.inputCount);
  random.fill(pattern);
  for (let input = 0; input < pattern.length; input++)
    pattern[input] = 2 * input + ((pattern[input] >> 16) & 1);
  for (const literal of graph.held) pattern[literal >> 1] = literal;
  kernel.openPattern(pattern);
  if (kernel.fitFault(fault, PRIMARY_CONFLICTS)) return;
  // Only what the fault needs of its known test, so that it comes out different each time.
  kernel.openPattern(knownTest());
  kernel.keepFault(fault);
  for (const literal of kernel.relaxPattern()) pattern[literal >> 1] = literal;
  kernel.openPattern(pattern);
  kernel.keepFault(fault);
}

/** Fits faults into the open pattern, in order, until it seems full. Returns the effort spent. */
export function fitFaults({ kernel, graph }: Member, faults: Int32Array, conflicts: number): number {
  let budget = Math.max(WASTED_PASSES * graph.type.length, LEAST_BUDGET);
  let spent = kernel.takeEffort();
  for (let at = 0; at < faults.length && budget > 0; at++) {
    const fits = kernel.fitFault(faults[at], conflicts);
    const effort = kernel.takeEffort();
    spent += effort;
    if (!fits) budget -= effort;
  }
  return spent;
}
