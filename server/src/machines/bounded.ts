/**
 * Bounded search: one SAT question for each length of run, shortest first (Biere, Cimatti, Clarke and Zhu, "Symbolic
 * Model Checking without BDDs", TACAS 1999). It finds shortest traces, and proves nothing beyond its depth.
 */
import { ONE } from "../equivalence/aig";
import { Cnf } from "../logic/cnf";
import type { Effort, Outcome, System, Target, Values } from "./system";
import { BEFORE, Unrolling } from "./unrolling";

/** Takes the open outcomes further, up to runs of `depth` cycles. */
export function searchBounded(
  system: System,
  targets: readonly Target[],
  outcomes: Outcome[],
  { solver, conflictLimit, isLate }: Effort,
  depth: number,
): void {
  const cnf = new Cnf();
  const unrolling = new Unrolling(system, cnf, true);
  const isDue = (outcome: Outcome, cycle: number) => outcome.kind === "open" && outcome.cycles === cycle;
  solver.incrementally(cnf, (formula) => {
    for (let cycle = 0; cycle < depth; cycle++) {
      const due = () => targets.flatMap((_, at) => (isDue(outcomes[at], cycle) ? at : []));
      for (let open = due(); open.length > 0; open = due()) {
        if (isLate()) return;
        const hits = open.map((at) => {
          const { condition, scope = ONE } = targets[at];
          return cnf.and([unrolling.literal(condition, cycle), unrolling.literal(scope, 0)]);
        });
        const cycles = Array.from({ length: cycle + 2 }, (_, at) => BEFORE + at);
        const free = cycles.flatMap((each) =>
          unrolling.freeIn(each).map((node) => unrolling.literal(2 * node, each)),
        );
        const any = cnf.or(hits);
        const answer = formula.solve([any], conflictLimit, hits.concat(free));
        if (answer === "unknown") return;
        if (answer === "unsatisfiable") {
          cnf.clause([-any]);
          for (const at of open) outcomes[at] = { kind: "open", cycles: cycle + 1 };
          break;
        }
        let next = hits.length;
        const [start, ...rest] = cycles.map(
          (each): Values => new Map(unrolling.freeIn(each).map((node) => [node, answer[next++] ? 1 : 0])),
        );
        for (const [hit, at] of open.entries())
          if (answer[hit]) outcomes[at] = { kind: "reached", trace: { start, cycles: rest } };
      }
    }
  });
}
