/** `simulate --model transition`. */
import { Deadline } from "../../runtime/deadline";
import { forEachDetection } from "../../simulation/fault-simulation";
import { grade } from "../../simulation/grading";
import type { SimulateOptions, SimulateReport } from "../api";
import { InputError } from "../errors";
import { gradeInShares } from "../fault-shares";
import { checkFile } from "../grade-file";
import type { JobContext } from "../job";
import { readPatterns } from "../pattern-files";
import { checkDictionarySize } from "../simulate-scan";
import { Frames, openDesign } from "./frames";

export async function simulateTransitions(
  options: SimulateOptions,
  context: JobContext<never>,
): Promise<SimulateReport> {
  const deadline = new Deadline(options.timeLimit);
  const design = await openDesign(options, context);
  const { patterns: path, seed } = design.settings;
  const isRandom = options.random !== undefined;
  if (!isRandom && path === undefined)
    throw new InputError("error: There is nothing to simulate. Give --patterns FILE or --random N.");
  const file = isRandom ? undefined : readPatterns(path!, design, context.files, true);
  const total = file?.patterns.count ?? options.random!;
  if (options.dictionary) checkDictionarySize(design, total);

  const frames = new Frames(design, context, deadline);
  const { team, imagesOf } = frames;
  const checked = file && checkFile(design, team, file);
  const stimulus = checked?.stimulus ?? { seed, count: total };
  const summary = { patterns: total, mismatches: checked?.mismatches ?? 0 };
  const compute = async (own: Int32Array) => {
    const onProgress = (done: number) => context.progress({ phase: "simulating", done, total });
    const grades = await grade(team, stimulus, imagesOf(own), onProgress);
    if (file) await frames.excuse(own, grades.status);
    return grades;
  };
  const { targets } = design.faultList;
  const work = { faults: targets, inputs: ["transition", stimulus], summary, compute };
  const { status, pattern } = await gradeInShares(context, design, work, ["status", "pattern"]);

  const detectedBy = options.dictionary ? Array.from(targets, (): number[] => []) : undefined;
  if (detectedBy)
    forEachDetection(team.leader, stimulus, imagesOf(targets), (index, each) => detectedBy[index].push(each));
  const observations = checked ? [...checked.observations, ...frames.findings(status)] : [];
  return { ...frames.report(options, { status, first: pattern, detectedBy }, observations), ...summary };
}
