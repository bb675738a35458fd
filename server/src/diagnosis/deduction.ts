/**
 * Effect-cause deduction (Abramovici and Breuer, "Multiple Fault Diagnosis in Combinational Circuits Based on an
 * Effect-Cause Analysis", 1980): find values for the chip's lines that justify what its outputs read, where only a
 * normal line follows its gate and a stuck one has one value in every pattern. No expected response is needed. Each
 * solution is a fault situation, and with none the chip's defect is not a multiple stuck-at fault.
 *
 * The implications come from `frontier.ts`, and the backtracking is the SAT solver's. Solutions are too many to list,
 * so each thing still thought possible is asked for once, and ruled out if no solution has it. A pattern joins the
 * formula only when simulation shows that a solution does not fit it.
 */
import type { Graph } from "../circuit/circuit";
import type { Literal } from "../logic/cnf";
import type { Incremental, Solver } from "../logic/solver";
import type { Datalog } from "./datalog";
import { Situations, type Question } from "./fault-situations";
import { clearNormalLines, type Frontier, type Knowledge, type Sites } from "./stuck-lines";
import { firstMisfit } from "./value-sets";

const FIRST_CONFLICTS = 50;
/** One proof often refutes all the open questions, so their disjunction gets this many times the conflicts of one. */
const TOGETHER = 400;
/** Most lines are not stuck. The questions are many and short, so simplifying the formula between them does not pay. */
const SOLVER_OPTIONS = { phase: 0, elim: 0, lucky: 0, inprocessing: 0 } as const;

export interface DeductionOptions {
  /** The most lines that are stuck at once, or `Infinity`. */
  multiplicity: number;
  /** The search ends once the questions that it could not answer have cost this many conflicts. */
  conflictLimit: number;
  /** Faults that are thought to give the log. */
  guess?: readonly number[];
  /** Asked before each question. */
  goOn: (done: number, total: number) => boolean;
}

export interface Deduction extends Knowledge {
  /** The smallest solution that was met. Absent only if the search gave up. */
  solution?: Frontier;
  /** Every question was answered, so all that is left possible is so. */
  isExact: boolean;
}

/** Sharpens what is known. Undefined if no fault of this multiplicity gives the log. */
export function deduce(
  graph: Graph,
  sites: Sites,
  log: Datalog,
  known: Knowledge,
  solver: Solver,
  { multiplicity, conflictLimit, guess, goOn }: DeductionOptions,
): Deduction | undefined {
  const situations = new Situations(graph, sites, known, multiplicity);
  const { questions } = situations;
  const result: Deduction = { ...structuredClone(known), isExact: false };
  const answered = new Set<Question>();

  let budget = conflictLimit;

  /** Looks for a solution of the whole log, and notes what it shows to be possible. */
  const ask = (formula: Incremental, assumptions: Literal[], conflicts: number) => {
    while (budget > 0 && goOn(answered.size, questions.length)) {
      const values = formula.solve(assumptions, conflicts, situations.watched);
      if (values === "unknown") budget -= conflicts;
      if (typeof values === "string") return values;
      const { frontier, shown } = situations.read(values);
      const misfit = firstMisfit(graph, log, frontier);
      if (misfit >= 0) situations.require(log, misfit);
      else {
        for (const question of shown) answered.add(question);
        if (frontier.length < (result.solution?.length ?? Infinity)) result.solution = frontier;
        return "satisfiable";
      }
    }
    return "unknown";
  };
  const ruleOut = (question: Question) => {
    situations.cnf.clause([-question.literal]);
    question.ruleOut(result);
    answered.add(question);
  };
  const search = (formula: Incremental) => {
    const isGuessed = guess && ask(formula, situations.exactly(guess), conflictLimit) === "satisfiable";
    const first = isGuessed ? "satisfiable" : ask(formula, [], conflictLimit);
    if (first !== "satisfiable") return first;
    // Each refutation makes the others easier, so a hard question waits for the easy ones.
    for (let conflicts = FIRST_CONFLICTS; answered.size < questions.length; conflicts *= 4) {
      if (budget <= 0 || !goOn(answered.size, questions.length)) return "unknown";
      for (let answer = "satisfiable"; answer === "satisfiable" && answered.size < questions.length;) {
        const open = questions.filter((question) => !answered.has(question));
        answer = ask(formula, [situations.cnf.or(open.map(({ literal }) => literal))], TOGETHER * conflicts);
        if (answer === "unsatisfiable") open.forEach(ruleOut);
      }
      for (const question of questions) {
        if (!answered.has(question) && ask(formula, [question.literal], conflicts) === "unsatisfiable")
          ruleOut(question);
      }
    }
    return first;
  };
  const outcome = solver.incrementally(situations.cnf, search, SOLVER_OPTIONS);
  clearNormalLines(graph, result);
  return outcome === "unsatisfiable" ? undefined : { ...result, isExact: outcome === "satisfiable" };
}
