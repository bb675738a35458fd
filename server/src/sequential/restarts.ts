/** Several sequences in one list of vectors. Before each, the good machine and the faulty ones go back to the start. */
import { Status } from "../faults/verdicts";
import { createPatterns, type Patterns } from "../formats/patterns";
import { NEVER } from "../simulation/fault-simulation";
import { noGrades, type SequenceGrades, type SequenceRun } from "./engine";
import { putValue, valueAt } from "./good-machine";

function copyRows(from: Patterns, first: number, count: number, to: Patterns, place: number): Patterns {
  for (let row = 0; row < count; row++)
    for (let column = 0; column < from.width; column++)
      putValue(to, place + row, column, valueAt(from, first + row, column));
  return to;
}

/** `restarts` are the first vectors of the later sequences, in order. */
export async function gradeWithRestarts(
  run: SequenceRun,
  restarts: readonly number[],
  grade: (part: SequenceRun, first: number) => SequenceGrades | Promise<SequenceGrades>,
): Promise<SequenceGrades> {
  if (restarts.length === 0) return grade(run, 0);
  const { machine, vectors, masked, faults } = run;
  const responses = createPatterns(machine.outputs.length, vectors.count);
  const all: SequenceGrades = { ...noGrades(faults.length), responses, finalState: run.start };
  let open = faults.map((_, index) => index);
  for (const [at, first] of [0, ...restarts].entries()) {
    const count = (restarts[at] ?? vectors.count) - first;
    const cut = (table: Patterns) => copyRows(table, first, count, createPatterns(table.width, count), 0);
    const own = {
      faults: open.map((index) => faults[index]),
      vectors: cut(vectors),
      masked: masked && cut(masked),
    };
    const part = await grade({ ...run, ...own }, first);
    copyRows(part.responses, 0, count, responses, first);
    all.finalState = part.finalState;
    open = open.filter((index, place) => {
      const isDetected = (part.status[place] as Status) === Status.Detected;
      if (isDetected || (all.pattern[index] === NEVER && part.pattern[place] !== NEVER)) {
        all.status[index] = part.status[place];
        all.pattern[index] = first + part.pattern[place];
      }
      all.blocksInitialisation[index] = isDetected
        ? 0
        : all.blocksInitialisation[index] | part.blocksInitialisation[place];
      return !isDetected;
    });
  }
  return all;
}
