/**
 * Tests that let fewer defects through, in the same number. Yu et al. (2009) take from an N-detect pool, one at a
 * time, the test that gains most. That may lose stuck-at faults, so here each test in turn gives way to the best
 * one that detects the faults which no other does. For an empty place, that is their rule.
 *
 * Every test of a compact set has many such faults, and a pool then holds no other test with them all. So
 * `refill.ts` offers one more, which is made to measure.
 */
import { packCubes } from "../atpg/test-set";
import type { FailingChip } from "../diagnosis/chip";
import type { Deadline } from "../runtime/deadline";
import type { Cube } from "../simulation/kernel";
import type { DefectLevel } from "./defect-level";
import { Refiller } from "./refill";
import type { Sites } from "./sites";
import { tracesOf, type Trace } from "./traces";

const MOST_PASSES = 3;
/** A pass that adds less than this share to the gain so far is the last. */
const LEAST_PROGRESS = 0.05;

export interface SelectionOptions {
  /** How many tests to end with. There may be more, if so many cannot keep the faults, or fewer, if no more gain. */
  count: number;
  /** Called at most once, and unless `usesPool` only if there is a place that any test may take. */
  pool: () => Promise<Cube[]>;
  usesPool: boolean;
  /** Whether to make tests to measure. */
  refills: boolean;
  deadline: Deadline;
  onProgress: (pass: number, done: number, total: number) => void;
}

export interface Chosen {
  cube: Cube;
  origin: "original" | "pool" | "refilled";
}

interface Offer extends Chosen {
  trace: Trace;
  /** What it gained when last asked. */
  gain: number;
}

type Bench = Pick<FailingChip, "member" | "faultList">;

/** Each original is a value for every input. */
export async function selectTests(
  bench: Bench,
  sites: Sites,
  level: DefectLevel,
  originals: readonly Cube[],
  options: SelectionOptions,
): Promise<{ tests: Chosen[]; poolSize: number; isFinished: boolean }> {
  const { count, deadline } = options;
  const traces = (cubes: readonly Cube[]) => tracesOf(bench, packCubes(bench.member.graph.inputCount, cubes));
  const offer = (test: Chosen): Offer => {
    const [trace] = traces([test.cube]);
    return { ...test, trace, gain: 0 };
  };
  let pool: Offer[] | undefined;
  const openPool = async () => {
    const cubes = await options.pool();
    return Array.from(traces(cubes), (trace, at): Offer => ({
      cube: cubes[at],
      origin: "pool",
      trace,
      gain: Infinity,
    }));
  };

  const tests: (Chosen | undefined)[] = originals.map((cube) => ({ cube, origin: "original" }));
  level.reset(traces(originals));
  for (let slot = tests.length - 1; slot >= 0 && tests.length > count; slot--) {
    const { trace } = offer(tests[slot]!);
    if (faultsDetected(level, trace, 1).length > 0) continue;
    level.count(trace, -1);
    tests.splice(slot, 1);
  }
  while (tests.length < count) tests.push(undefined);

  const refiller = options.refills ? new Refiller(bench, sites, level) : undefined;
  const atStart = level.escaping();
  let isFinished = true;
  for (let pass = 1; pass <= MOST_PASSES && isFinished; pass++) {
    const before = level.escaping();
    for (const [slot, test] of tests.entries()) {
      options.onProgress(pass, slot, tests.length);
      if (!(isFinished = !deadline.passed)) break;
      const old = test && offer(test);
      if (old) level.count(old.trace, -1);
      const essential = old ? faultsDetected(level, old.trace, 0) : [];
      const keepsAll = ({ trace }: Offer) => essential.every((each) => trace.detected[each] & trace.bit);
      if (options.usesPool || essential.length === 0) pool ??= await openPool();

      let best = old && { ...old, gain: level.gain(old.trace) };
      const consider = (other?: Offer) => {
        if (other && other.gain > (best?.gain ?? 0)) best = other;
      };
      consider(bestOffer(level, pool?.filter(keepsAll) ?? []));
      if (best && refiller && obeysConstraints(bench, best.cube)) {
        const refilled = offer({ cube: refiller.refill(best.cube, essential), origin: "refilled" });
        if (keepsAll(refilled)) consider({ ...refilled, gain: level.gain(refilled.trace) });
      }
      if (!best) continue;
      level.count(best.trace, 1);
      tests[slot] = { cube: best.cube, origin: best.origin };
    }
    if (before - level.escaping() <= LEAST_PROGRESS * (atStart - before)) break;
    for (const each of pool ?? []) each.gain = Infinity;
  }
  return { tests: tests.filter((test) => test !== undefined), poolSize: pool?.length ?? 0, isFinished };
}

/** The classes that a pattern detects and that have so many detections. */
function faultsDetected({ detections }: DefectLevel, { detected, bit }: Trace, times: number): number[] {
  const found: number[] = [];
  for (let each = 0; each < detections.length; each++)
    if (detections[each] === times && detected[each] & bit) found.push(each);
  return found;
}

/** Gains mostly fall as the set improves, so an offer is weighed again only while its last gain would win. */
function bestOffer(level: DefectLevel, offers: Offer[]): Offer | undefined {
  let best: Offer | undefined;
  for (const offer of offers.sort((a, b) => Number(a.gain < b.gain) - Number(a.gain > b.gain))) {
    if (best && offer.gain <= best.gain) break;
    offer.gain = level.gain(offer.trace);
    if (!best || offer.gain > best.gain) best = offer;
  }
  return best;
}

const obeysConstraints = ({ member }: Bench, cube: Cube) =>
  member.graph.held.every((literal) => cube[literal >> 1] === literal);
