/** `atpg --model transition`. */
import { compactTests } from "../../atpg/compaction";
import { countShortfall } from "../../atpg/shortfall";
import { Status } from "../../faults/verdicts";
import { packPatterns, patternRows } from "../../formats/patterns";
import { Deadline } from "../../runtime/deadline";
import { firstDetections, NEVER } from "../../simulation/fault-simulation";
import { Member } from "../../simulation/team";
import type { AtpgOptions, AtpgReport } from "../api";
import { InputError } from "../errors";
import { classifyInShares } from "../fault-shares";
import type { JobContext } from "../job";
import { readPatterns, stimuliOf } from "../pattern-files";
import { writerFor } from "../pattern-writers";
import { Frames, openDesign } from "./frames";

export async function generateTransitionTests(
  options: AtpgOptions,
  context: JobContext<never>,
): Promise<AtpgReport> {
  const { files } = context;
  const { effort, nDetect = 1, dontCares } = options;
  if (options.patterns !== undefined && nDetect > 1)
    throw new InputError("error: --n-detect cannot go with --patterns.");
  const deadline = new Deadline(options.timeLimit);
  const design = await openDesign(options, context);
  const { circuit, settings } = design;
  const given =
    options.patterns === undefined ? [] : stimuliOf(readPatterns(options.patterns, design, files, true));
  files.checkOutput(options.output);
  const writer = writerFor(options.output);

  const frames = new Frames(design, context, deadline);
  const { team } = frames;
  const { targets } = design.faultList;
  const faults = frames.imagesOf(targets);
  const compute = (own: Int32Array) => frames.classify(own);
  const found = await classifyInShares(context, design, { faults: targets, inputs: ["transition"], compute });
  const width = team.leader.graph.inputCount;
  const covered = await firstDetections(team, packPatterns(width, given), faults);
  const wanted = {
    ...found,
    test: found.test.map((test, index) => (covered[index] === NEVER ? test : NEVER)),
  };
  const { patterns: added, exhausted } = await compactTests(team.leader, faults, wanted, {
    seed: settings.seed,
    conflictLimit: settings.conflictLimit,
    effort,
    nDetect,
    dontCares,
    deadline,
    onProgress: (phase, done, total) => context.progress({ phase, done, total }),
  });
  const patterns = packPatterns(width, [...given, ...patternRows(added)]);

  // The report speaks of the file, so it rests on a simulation of exactly what is written.
  const first = await firstDetections(team, patterns, faults);
  const status = found.status.map((verdict: Status, index) => {
    if (first[index] !== NEVER) return Status.Detected;
    return verdict === Status.Detected ? Status.Undetected : verdict;
  });
  const member = new Member(circuit, context.cancellation);
  files.write(
    options.output,
    writer.format(circuit, member, patterns, { kind: "Transition", twoCycles: true }),
  );
  const before = writer.hasChainTest && circuit.chains.length > 0 ? 1 : 0;
  const numbers = first.map((index) => (index === NEVER ? NEVER : index + before));
  return {
    ...frames.report(options, { status, first: numbers }, frames.findings(status)),
    patterns: patterns.count + before,
    ...(nDetect > 1 && { nDetect: countShortfall(team.leader, patterns, faults, nDetect, exhausted) }),
  };
}
