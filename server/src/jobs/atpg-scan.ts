/** `atpg` with one capture for each scan load. Every model starts from the verdicts on single stuck-at faults. */
import { compactTests } from "../atpg/compaction";
import { countShortfall } from "../atpg/shortfall";
import { Status } from "../faults/verdicts";
import { Reasons } from "../findings/reasons";
import { Deadline } from "../runtime/deadline";
import { firstDetections, NEVER } from "../simulation/fault-simulation";
import { analyzeDesign } from "./analysis";
import type { AtpgOptions, AtpgReport } from "./api";
import { readDesign, requireCircuit, teamFor } from "./design";
import { withListedFaults, writeFaults } from "./fault-files";
import type { JobContext } from "./job";
import { wantsModel } from "./models/options";
import { writerFor } from "./pattern-writers";
import { baseReport, listReport } from "./report";

export async function generateScanTests(options: AtpgOptions, context: JobContext): Promise<AtpgReport> {
  const { files } = context;
  const { effort, nDetect = 1, dontCares } = options;
  const locator = options.locating ? await import("./stuck-lines/locating") : undefined;
  const deadline = new Deadline(options.timeLimit);
  const models = !locator && wantsModel(options) ? await import("./models/generate") : undefined;
  const design = withListedFaults(requireCircuit(await readDesign(options, context)), options, files);
  const forModel = models?.prepareModel(design, options, context, deadline);
  files.checkOutput(options.output);
  const writer = writerFor(options.output);
  const team = teamFor(design, context);
  const faults = design.faultList.targets;
  const analysis = await analyzeDesign(design, team, context, {
    chainTest: writer.hasChainTest,
    isSharded: true,
    deadline,
  });
  const { chainTested } = analysis;
  const made = await forModel?.generate({ team, classified: analysis });
  const located = await locator?.generateLocatingTests(design, team, analysis, context, deadline);
  const { patterns, exhausted } =
    made ??
    located ??
    (await compactTests(team.leader, faults, analysis, {
      seed: design.settings.seed,
      conflictLimit: design.settings.conflictLimit,
      effort,
      nDetect,
      dontCares,
      onProgress: (phase, done, total) => context.progress({ phase, done, total }),
    }));

  // The report speaks of the file, so it rests on a simulation of exactly what is written.
  const first = await firstDetections(team, patterns, faults);
  const status = analysis.status.map((verdict: Status, index) => {
    if (first[index] !== NEVER || chainTested[index]) return Status.Detected;
    return verdict === Status.Detected ? Status.Undetected : verdict;
  });
  files.write(options.output, writer.format(design.circuit, team.leader, patterns, forModel?.style));
  writeFaults(design, options, status, files);
  const reasons = () => new Reasons(design.circuit, analysis.constants);
  // Where there is a chain test, it is pattern 0 of the file.
  const before = writer.hasChainTest && design.circuit.chains.length > 0 ? 1 : 0;
  const numbers = first.map((index) => (index === NEVER ? NEVER : index + before));
  return {
    ...baseReport(design, status, analysis.observations.concat(made?.observations ?? [])),
    patterns: patterns.count + before,
    ...(made && { multiple: { ...made.multiple, given: made.multiple.given! + before } }),
    ...(located && { locating: located.locating }),
    ...(nDetect > 1 && { nDetect: countShortfall(team.leader, patterns, faults, nDetect, exhausted) }),
    ...listReport(design, options, { status, reasons, chainTested, first: numbers }),
  };
}
