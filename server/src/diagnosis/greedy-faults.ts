/**
 * A guess at the faults of a chip, by incremental simulation (Liu and Veneris, "Incremental Fault Diagnosis", 2005): add
 * the one that best mends what those so far leave wrong. It proves nothing unless it fits, but it finds in moments
 * a solution that a SAT solver may never.
 */
import { changesOf } from "../faults/defects";
import { stuckValue } from "../faults/fault-list";
import { rewrite } from "../faults/rewrite";
import { detectionSets, forEachEffect, rootOf } from "../simulation/effects";
import { popcount, sizeOf } from "../simulation/pattern-set";
import { responses } from "../simulation/stimulus";
import { Member } from "../simulation/team";
import type { FailingChip } from "./chip";
import { miscompares } from "./virtual-chip";

/** At most `most` of the suspects that together give the log, if it finds such. */
export function guessFaults(
  chip: FailingChip,
  suspects: Int32Array,
  most: number,
  goOn: () => boolean,
): number[] | undefined {
  let faults: number[] = [];
  let step = bestAddition(chip, suspects, faults);
  while (step.wrong > 0 && goOn()) {
    let next = step.left < step.wrong && faults.length < most ? [...faults, step.fault] : undefined;
    // An early choice may have stood in for several faults, or for one that others then masked.
    for (let at = 0; !next && at < faults.length && goOn(); at++) {
      const others = faults.toSpliced(at, 1);
      const exchange = bestAddition(chip, suspects, others);
      if (exchange.wrong <= step.wrong) next = others;
      else if (exchange.left < step.wrong) next = [...others, exchange.fault];
    }
    if (!next) return undefined;
    const after = bestAddition(chip, suspects, next);
    // An output that turns X can undo what a flip promised.
    if (after.wrong >= step.wrong + Number(next.length < faults.length)) return undefined;
    [faults, step] = [next, after];
  }
  return step.wrong === 0 ? faults : undefined;
}

/** How many readings some faults get wrong, the suspect that is best added, and how many are wrong with it. */
function bestAddition({ circuit, member: own, log }: FailingChip, suspects: Int32Array, faults: number[]) {
  const { graph, lineOf } = rewrite(
    circuit,
    faults.flatMap((fault) => changesOf(circuit, { kind: "stuck-at", fault })),
  );
  const member = new Member(graph, own.cancellation);
  const { stimulus, fails } = log;
  const misread = miscompares(log, responses(member, stimulus)).ones.map((bits, at) => bits ^ fails.ones[at]);
  const wrong = sizeOf(misread);
  const free =
    wrong === 0
      ? new Int32Array()
      : suspects.filter((each) => !faults.some((fault) => fault >> 1 === each >> 1));
  const images = free.map((fault) => 2 * lineOf(fault >> 1) + stuckValue(fault));
  const detecting = detectionSets(member, stimulus, images);

  const byRoot = new Map<number, { node: number; patterns: Int32Array; members: number[] }>();
  detecting.forEach((patterns, index) => {
    if (!patterns.some(Boolean)) return;
    const node = rootOf(member, images[index]);
    if (!byRoot.has(node)) byRoot.set(node, { node, patterns: patterns.slice(), members: [] });
    const root = byRoot.get(node)!;
    patterns.forEach((bits, row) => (root.patterns[row] |= bits));
    root.members.push(index);
  });
  const roots = [...byRoot.values()];
  const gains = new Int32Array(free.length);
  forEachEffect(member, stimulus, roots, (root, row, column, bits) => {
    const mended = bits & misread[row * fails.width + column];
    for (const index of roots[root].members)
      gains[index] += 2 * popcount(mended & detecting[index][row]) - popcount(bits & detecting[index][row]);
  });
  const best = gains.reduce((leader, gain, index) => (gain >= gains[leader] ? index : leader), 0);
  return { wrong, fault: free[best], left: wrong - (gains.at(best) ?? 0) };
}
