import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Cnf } from "../../server/src/logic/cnf";
import { Encoder } from "../../server/src/logic/encoder";
import { loadSolver } from "../../server/src/logic/solver";
import { load } from "../support/jobs";
import { models, runs, toBench } from "../support/models";

const hasCadical = spawnSync("cadical", ["--version"]).status === 0;

it.skipIf(!hasCadical)("the bundled solver agrees with an installed cadical", async () => {
  const solver = await loadSolver();
  const answers = new Set();
  for (const model of fc.sample(models({ inputs: 12, gates: 80, minGates: 60 }), runs(3))) {
    const { circuit, faultList } = load(toBench(model));
    const encoder = new Encoder(circuit);
    for (const fault of faultList.representatives.filter((_, at) => at % 8 === 0)) {
      const { cnf } = encoder.encode(fault, "tester");
      const clauses = cnf.literals.filter((literal) => literal === 0).length;
      const { status } = spawnSync("cadical", ["-q"], {
        input: `p cnf ${cnf.variables} ${clauses}\n${cnf.literals.join(" ")}\n`,
      });
      expect(solver.solve(cnf, 1e6) === "unsatisfiable" ? 20 : 10).toBe(status);
      answers.add(status);
    }
  }
  expect(answers).toEqual(new Set([10, 20]));
});

it("answers under assumptions as the formula grows, and names those that conflict", async () => {
  const cnf = new Cnf();
  const [a, b, c] = [cnf.variable(), cnf.variable(), cnf.variable()];
  (await loadSolver()).incrementally(cnf, (formula) => {
    const both = cnf.and([a, b]);
    expect(formula.solve([both], 100, [a, b])).toEqual([true, true]);
    cnf.clause([-a, -b]);
    expect(formula.solve([c, a, b], 100)).toBe("unsatisfiable");
    expect(formula.core().sort()).toEqual([a, b]);
  });
});
