/** Counts the virtual chips that pass, as a check on the model of `defect-level.ts`. The two share only the sites. */
import type { FailingChip } from "../diagnosis/chip";
import { linesOf, type LogicDefect } from "../faults/defects";
import type { Patterns } from "../formats/patterns";
import { Random } from "../simulation/random";
import type { Stimulus } from "../simulation/stimulus";
import { drawOfType, apportion } from "./population";
import { Activation } from "./activation";
import type { Sites } from "./sites";
import { DEFECT_TYPES, type Mix } from "./types";

const RANDOM_PATTERNS = 4096;
const MOST_DRAWS = 100;

export interface Escapes {
  /** For each set. */
  passing: number[];
  /** Those that pass every set, the pool and some random patterns too. Most can show in no pattern. */
  hidden: number;
}

/** The chips depend on the seed and the mix alone. `isShifted` tells the lines whose defects the chain test catches. */
export function countEscapes(
  bench: Pick<FailingChip, "circuit" | "faultList" | "member">,
  sites: Sites,
  { count, mix, seed }: { count: number; mix: Mix; seed: number },
  sets: readonly Stimulus[],
  pool: Patterns | undefined,
  isShifted: (line: number) => boolean,
): Escapes {
  // Not the generator of `inject`, whose chips may have given the mix.
  const random = new Random(~seed);
  const testers = sets.map((stimulus) => new Activation(bench, stimulus, Array.from(sites.lines)));
  const passing = sets.map(() => 0);
  let hidden: LogicDefect[][] = [];
  apportion(
    count,
    DEFECT_TYPES.map((type) => mix[type]),
  ).forEach((chips, at) => {
    for (let chip = 0; chip < chips; chip++) {
      if (chip % 1024 === 0) bench.member.cancellation.check();
      let drawn;
      for (let draws = 0; !drawn && draws < MOST_DRAWS; draws++)
        drawn = drawOfType(sites, DEFECT_TYPES[at], random);
      const defect = drawn;
      if (!defect || linesOf(defect[0]).some(isShifted)) continue;
      const passes = testers.map((tester) => !tester.isCaught(defect));
      passes.forEach((passed, set) => (passing[set] += Number(passed)));
      if (passes.every(Boolean)) hidden.push(defect);
    }
  });
  for (const stimulus of [...(pool ? [pool] : []), { seed, count: RANDOM_PATTERNS }]) {
    const tester = new Activation(
      bench,
      stimulus,
      hidden.flatMap(([defect]) => linesOf(defect)),
    );
    hidden = hidden.filter((defect) => !tester.isCaught(defect));
  }
  return { passing, hidden: hidden.length };
}
