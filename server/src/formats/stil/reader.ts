/** Test patterns in STIL (IEEE 1450), scanned or not, as ATPG tools write them. */
import { ProblemError, type Problem } from "../problem";
import type { ScanTestSet } from "../scan-tests";
import type { SourceFile } from "../source";
import { Budget } from "./budget";
import { Player } from "./player";
import { readProgram } from "./program";
import { Scanner, type StilOptions } from "./scanner";

export type { StilOptions };

/** There is a set only if there are no problems: with a test missing, the rest would be misnumbered. */
export function parseStil(
  file: SourceFile,
  options: StilOptions & { twoCycles?: boolean } = {},
): { set?: ScanTestSet; problems: Problem[] } {
  const problems: Problem[] = [];
  const budget = new Budget();
  try {
    const program = readProgram(new Scanner(file, budget, options));
    const set = new Player(program, budget, problems, options.twoCycles).play();
    if (problems.length === 0) return { set, problems };
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    problems.push(error.problem);
  }
  return { problems };
}
