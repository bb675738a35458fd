/** CaDiCaL (Biere et al., "CaDiCaL 2.0", CAV 2024), behind the one small interface that the rest uses. */
import type { CadicalModule, SolverOptions } from "cadical-wasm";
import { assetPath } from "../runtime/assets";
import type { Cancellation } from "../runtime/cancellation";
import type { Deadline } from "../runtime/deadline";
import type { Cnf, Literal } from "./cnf";

/** When satisfiable, the values of the literals that were asked for. */
export type Answer = boolean[] | "unsatisfiable" | "unknown";

export interface Solver {
  solve(cnf: Cnf, conflicts: number, wanted?: readonly Literal[]): Answer;
  /** Many questions about one formula, which may grow between them. What the solver learns is kept. */
  incrementally<Result>(cnf: Cnf, work: (formula: Incremental) => Result, options?: SolverOptions): Result;
}

export interface Incremental {
  solve(assumptions: readonly Literal[], conflicts: number, wanted?: readonly Literal[]): Answer;
  /** After "unsatisfiable": the assumptions that the proof used. */
  core(): Literal[];
}

let loading: Promise<{ module: CadicalModule; Cadical: typeof import("cadical-wasm").Cadical }> | undefined;

/**
 * The megabyte of WebAssembly is compiled on first use, which most small circuits never come to. Past the
 * deadline, answers may be "unknown".
 */
export async function loadSolver(cancellation?: Cancellation, deadline?: Deadline): Promise<Solver> {
  loading ??= import("cadical-wasm").then(async ({ createModule, Cadical }) => ({
    module: await createModule({ locateFile: () => assetPath("cadical.wasm") }),
    Cadical,
  }));
  const { module, Cadical } = await loading;
  const incrementally: Solver["incrementally"] = (cnf, work, options) => {
    const solver = new Cadical(module, { ...options, quiet: 1 });
    let added = 0;
    try {
      if (cancellation ?? deadline)
        solver.setTerminate(() => !!cancellation?.requested || !!deadline?.passed);
      return work({
        solve(assumptions, conflicts, wanted = []) {
          const clause: Literal[] = [];
          for (const { literals } = cnf; added < literals.length; added++) {
            if (literals[added] !== 0) clause.push(literals[added]);
            else solver.addClause(clause.splice(0));
          }
          // A variable that no clause holds must still have a value.
          solver.ensureVars(cnf.variables);
          const status = solver.solve({ assumptions, conflicts });
          cancellation?.check();
          return status === "satisfiable" ? wanted.map((literal) => solver.value(literal)) : status;
        },
        core: () => solver.failedAssumptions(),
      });
    } finally {
      solver.dispose();
    }
  };
  return {
    solve: (cnf, conflicts, wanted) => incrementally(cnf, (formula) => formula.solve([], conflicts, wanted)),
    incrementally,
  };
}
