/** The engines that `--engine` chooses from. Each is loaded on first use. */
import type { EngineControls, SequenceGrades, SequenceRun } from "../../sequential/engine";
import { teamFor, type Design } from "../design";
import type { JobContext } from "../job";
import type { EngineName } from "./api";

export type ReadyEngine = (
  run: SequenceRun,
  controls: EngineControls,
) => SequenceGrades | Promise<SequenceGrades>;

/** `work` is the number of gate evaluations ahead, were every fault simulated alone. */
type Loader = (design: Design, context: JobContext<never>, work: number) => Promise<ReadyEngine>;

export const ENGINES: Record<EngineName, Loader> = {
  async parallel(design, context, work) {
    const { parallelOnTeam } = await import("../../sequential/parallel");
    const team = teamFor(design, context, work / 128);
    return (run, controls) => parallelOnTeam(team, run, controls);
  },
  concurrent: async () => (await import("../../sequential/concurrent")).concurrent,
  deductive: async ({ circuit }) => (await import("../../sequential/deductive")).deductive(circuit),
  "deductive-gates": async () => (await import("../../sequential/deductive")).deductive(),
  backtraced: async () => (await import("../../sequential/backtraced")).backtraced,
};
