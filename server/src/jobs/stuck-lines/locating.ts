/** `atpg --locating`. */
import type { Classification } from "../../atpg/classify";
import { compactTests, type Compaction } from "../../atpg/compaction";
import { packPatterns, patternAt, patternRows } from "../../formats/patterns";
import { locatingTests } from "../../multiple/locating-tests";
import { PrimeFaults } from "../../multiple/prime-faults";
import type { Deadline } from "../../runtime/deadline";
import { firstDetections, NEVER } from "../../simulation/fault-simulation";
import { Random } from "../../simulation/random";
import type { Team } from "../../simulation/team";
import type { AtpgOptions } from "../api";
import type { Design } from "../design";
import { InputError } from "../errors";
import type { JobContext } from "../job";
import { isStuckAt, multiplicityOf } from "../models/options";
import type { LocatingReport } from "./api";

export function checkLocating(options: AtpgOptions): void {
  const refused = {
    "--model": !isStuckAt(options),
    "--multiplicity": multiplicityOf(options) !== 1,
    "--patterns": options.patterns !== undefined,
    "--neighbors": (options.neighbors ?? options.radius) !== undefined,
    "--effort high": options.effort === "high",
    "--n-detect": (options.nDetect ?? 1) > 1,
    "--dont-cares": options.dontCares,
  };
  const stray = Object.entries(refused).find(([, isGiven]) => isGiven);
  if (stray) throw new InputError(`error: ${stray[0]} cannot go with --locating.`);
}

/** A test for each prime fault, then a compact set for whatever single faults those miss. */
export async function generateLocatingTests(
  { circuit, faultList, settings: { seed, conflictLimit } }: Design,
  team: Team,
  found: Classification,
  context: JobContext<never>,
  deadline: Deadline,
): Promise<Compaction & { locating: LocatingReport }> {
  const { targets } = faultList;
  const primeFaults = new PrimeFaults(circuit, faultList);
  const classes = targets.map((_, index) => index).filter((index) => primeFaults.isPrime(targets[index]));
  const testable = classes.filter((index) => found.test[index] !== NEVER).length;
  const testOf = (at: number) =>
    found.test[classes[at]] === NEVER ? undefined : patternAt(found.tests, found.test[classes[at]]);
  const primes = classes.map((index) => targets[index]);
  const rows = new Set<string>();
  const locating: LocatingReport = { primeFaults: testable, targeted: 0, alone: 0 };
  for (const { pattern, isAlone } of locatingTests(circuit, primes, testOf, new Random(seed))) {
    context.cancellation.check();
    if (deadline.passed) break;
    rows.add(pattern);
    locating.alone += Number(isAlone);
    context.progress({ phase: "isolating prime faults", done: ++locating.targeted, total: testable });
  }

  const covered = await firstDetections(team, packPatterns(circuit.inputCount, [...rows]), targets);
  const test = found.test.map((each, index) => (covered[index] === NEVER ? each : NEVER));
  const rest = await compactTests(team.leader, targets, { ...found, test }, { seed, conflictLimit });
  return {
    ...rest,
    patterns: packPatterns(circuit.inputCount, [...rows, ...patternRows(rest.patterns)]),
    locating,
  };
}
