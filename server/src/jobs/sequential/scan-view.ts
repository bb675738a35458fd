/** `simulate --engine` without `--sequential`: the scan view is a machine without state. */
import { scanMachine } from "../../sequential/machine";
import type { Grades } from "../../simulation/grading";
import { responses, type Stimulus } from "../../simulation/stimulus";
import type { Team } from "../../simulation/team";
import type { Design } from "../design";
import type { JobContext } from "../job";
import type { EngineName } from "./api";
import { ENGINES } from "./engines";

/** Takes the place of `simulation/grading.ts`. */
export function scanGrader(name: EngineName, design: Design, context: JobContext<never>) {
  return async (
    team: Team,
    stimulus: Stimulus,
    faults: Int32Array,
    onProgress?: (done: number) => void,
  ): Promise<Grades> => {
    const machine = scanMachine(design.circuit);
    const run = {
      machine,
      faults,
      start: new Uint8Array(),
      vectors: "ones" in stimulus ? stimulus : responses(team.leader, stimulus, machine.inputs),
      masked: "masked" in stimulus ? stimulus.masked : undefined,
    };
    const engine = await ENGINES[name](design, context, 0);
    const { status, pattern } = await engine(run, { cancellation: context.cancellation, onProgress });
    return { status, pattern };
  };
}
