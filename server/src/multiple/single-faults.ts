/** The engines for single faults, ahead of the implicit search: they give it a compact start. */
import type { Classification } from "../atpg/classify";
import { compactTests, type CompactionOptions } from "../atpg/compaction";
import { packPatterns, patternRows, type Patterns } from "../formats/patterns";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import type { Team } from "../simulation/team";

export function withRows(patterns: Patterns, rows: readonly string[]): Patterns {
  return rows.length === 0 ? patterns : packPatterns(patterns.width, patternRows(patterns).concat(rows));
}

/** The given tests, then compact ones for the testable faults that they miss. */
export async function topUpSingles(
  team: Team,
  faults: Int32Array,
  classified: Classification,
  given: Patterns,
  options: CompactionOptions,
): Promise<Patterns> {
  const first = given.count > 0 ? await firstDetections(team, given, faults) : undefined;
  const test = classified.test.map((number, index) => (first && first[index] !== NEVER ? NEVER : number));
  if (test.every((number) => number === NEVER)) return given;
  const { patterns } = await compactTests(team.leader, faults, { ...classified, test }, options);
  return withRows(given, patternRows(patterns));
}
