/** `--model fdf2`. Its patterns are those of transition faults, so the report's counts are of those faults. */
import type { Observation } from "../../findings/finding";
import { Deadline } from "../../runtime/deadline";
import { NEVER } from "../../simulation/fault-simulation";
import { grade } from "../../simulation/grading";
import type { Stimulus } from "../../simulation/stimulus";
import { Member } from "../../simulation/team";
import type { AtpgOptions, AtpgReport, ListOptions, SimulateOptions, SimulateReport } from "../api";
import { Frames, openDesign } from "../delay/frames";
import type { Design } from "../design";
import { InputError } from "../errors";
import { checkFile } from "../grade-file";
import type { JobContext } from "../job";
import { readPatterns } from "../pattern-files";
import { writerFor } from "../pattern-writers";
import { prepareModel } from "./generate";
import { gradeModel } from "./grade";
import { wantsModel } from "./options";

function open(options: SimulateOptions | AtpgOptions, context: JobContext<never>): Promise<Design> {
  const { dictionary, arithmetic, collapse }: Partial<SimulateOptions> = options;
  wantsModel(options);
  if (dictionary || arithmetic !== undefined || collapse)
    throw new InputError("error: --dictionary, --arithmetic and --collapse cannot go with --model fdf2.");
  return openDesign({ ...options, multiplicity: undefined }, context);
}

/** `before` is the number that the first pattern has in its file. */
async function transitionReport(
  { faultList: { targets } }: Design,
  frames: Frames,
  options: ListOptions,
  stimulus: Stimulus,
  observations: Observation[],
  before = 0,
) {
  const { status, pattern } = await grade(frames.team, stimulus, frames.imagesOf(targets));
  await frames.excuse(targets, status);
  const first = pattern.map((index) => (index === NEVER ? NEVER : index + before));
  return { ...frames.report(options, { status, first }, observations), patterns: stimulus.count + before };
}

export async function simulateFdf2(
  options: SimulateOptions,
  context: JobContext<never>,
): Promise<SimulateReport> {
  const deadline = new Deadline(options.timeLimit);
  const design = await open(options, context);
  const { patterns: path, seed } = design.settings;
  if ((options.random ?? path) === undefined)
    throw new InputError("error: There is nothing to simulate. Give --patterns FILE or --random N.");
  const file = options.random === undefined ? readPatterns(path!, design, context.files, true) : undefined;
  const frames = new Frames(design, context, deadline);
  const checked = file && checkFile(design, frames.team, file);
  const stimulus = checked?.stimulus ?? { seed, count: options.random! };
  const { report, observations } = await gradeModel(
    design,
    frames.team.leader,
    stimulus,
    options,
    context,
    deadline,
  );
  return {
    ...(await transitionReport(
      design,
      frames,
      options,
      stimulus,
      observations.concat(checked?.observations ?? []),
    )),
    mismatches: checked?.mismatches ?? 0,
    multiple: report,
  };
}

export async function generateFdf2(options: AtpgOptions, context: JobContext<never>): Promise<AtpgReport> {
  const { files, cancellation } = context;
  const deadline = new Deadline(options.timeLimit);
  const design = await open(options, context);
  const { circuit } = design;
  const prepared = prepareModel(design, options, context, deadline);
  files.checkOutput(options.output);
  const writer = writerFor(options.output);
  const { patterns, multiple } = await prepared.generate();
  files.write(
    options.output,
    writer.format(circuit, new Member(circuit, cancellation), patterns, prepared.style),
  );
  const before = Number(writer.hasChainTest && circuit.chains.length > 0);
  return {
    ...(await transitionReport(design, new Frames(design, context, deadline), options, patterns, [], before)),
    multiple: { ...multiple, given: multiple.given! + before },
  };
}
