/**
 * Induction for one fault of a large machine: find a set of flops that its effect never leaves, and from which it
 * never reaches an output. The set starts empty and grows by each counterexample. Outside it the faulty machine reads
 * the good one's flops, so each question is about as hard as a test under scan (after Mony, Baumgartner, Paruthi and
 * Kanzelman, "Exploiting Suspected Redundancy without Proving It", DAC 2005).
 */
import { Aig, type Edge } from "../equivalence/aig";
import { Cnf } from "../logic/cnf";
import { factsOn, type Fact } from "./reachable";
import type { Setup } from "./setup";
import { differ, SymbolicMachine } from "./symbolic-machine";
import type { Effort } from "./system";
import { BEFORE, Unrolling } from "./unrolling";

/** A state counts only if it is among the first so many from reset, or has this many before it. */
const HISTORY = 3;
const MOST_ROUNDS = 12;

/** For each fault, whether it is proved never to show. */
export function confineFaults(
  setup: Setup,
  faults: readonly number[],
  facts: readonly Fact[],
  effort: Effort,
): boolean[] {
  const aig = new Aig(0);
  const machine = new SymbolicMachine(aig, setup, "chip");
  const { good } = machine;
  const cnf = new Cnf();
  const [first, any] = [true, false].map(
    (fromStart) => new Unrolling({ aig, latches: good.latches }, cnf, fromStart),
  );
  for (const fact of factsOn({ aig, latches: good.latches }, facts))
    for (let cycle = 0; cycle <= HISTORY; cycle++) cnf.clause([any.literal(fact, cycle)]);
  const sometime = (edge: Edge) =>
    cnf.or([
      ...Array.from({ length: HISTORY }, (_, cycle) => first.literal(edge, cycle)),
      any.literal(edge, HISTORY),
    ]);

  return effort.solver.incrementally(cnf, (formula) =>
    faults.map((fault) => {
      const reached = new Set<number>();
      for (let round = 0; round < MOST_ROUNDS && !effort.isLate(); round++) {
        const faulty = machine.copy([{ fault, atStart: 1, later: 1 }], reached);
        const shows = sometime(
          differ(aig, good.outputs.concat(good.hidden), faulty.outputs.concat(faulty.hidden)),
        );
        const others = [...good.state.keys()].filter((bit) => !reached.has(bit));
        const spreads = others.map((bit) =>
          cnf.or([
            first.literal(aig.xor(good.start[bit][0], faulty.start[bit][0]), BEFORE),
            sometime(differ(aig, [good.next[bit], good.kept[bit]], [faulty.next[bit], faulty.kept[bit]])),
          ]),
        );
        const answer = formula.solve([cnf.or([shows, ...spreads])], effort.conflictLimit, [
          ...spreads,
          shows,
        ]);
        if (typeof answer === "string") return answer === "unsatisfiable";
        if (answer.pop()) return false;
        others.forEach((bit, at) => answer[at] && reached.add(bit));
      }
      return false;
    }),
  );
}
