/** The work of `states`. */
import { withListedFaults, writeFaults } from "../fault-files";
import type { JobContext } from "../job";
import type { StatesOptions, StatesReport } from "./api";
import { exploreStates, prepareSearch, reportFaults } from "./fault-verdicts";
import { judgeStates, placeLabels } from "./named-states";
import { effortOf, readResetDesign } from "./setup";

export async function explore(options: StatesOptions, context: JobContext<never>): Promise<StatesReport> {
  const whole = await readResetDesign(options, context);
  const design = { ...whole, ...withListedFaults(whole, options, context.files) };
  const effort = await effortOf(design, options, context);
  const explored = exploreStates(design, effort);
  context.progress({ phase: "named states", done: 0, total: 1 });
  const labels = placeLabels(design, context.cancellation);
  const { states, observations } = judgeStates(design, labels, explored.facts, effort);

  const faults = await prepareSearch(design, explored, effort, context);
  faults.search.tryRandomSequences();
  context.progress({ phase: "reachable states", done: 0, total: 1 });
  const { count, depth, isComplete } = explored.reachable();
  faults.search.search();
  const { report, status } = reportFaults(design, faults, options, effort, { others: observations });
  writeFaults(design, options, status, context.files);

  const { clocks, unknowns } = design.assumptions;
  const bound = !isComplete ? "partial" : clocks > 1 || unknowns > 0 ? "most" : "exact";
  return {
    ...report,
    machine: { ...report.machine, reachable: { count: String(count), bound, depth }, states },
  };
}
