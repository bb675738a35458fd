/** `simulate` with one capture for each scan load: single stuck-at faults, and then the model that was asked for. */
import { Deadline } from "../runtime/deadline";
import { creditChainTest } from "../simulation/chain-test";
import { forEachDetection } from "../simulation/fault-simulation";
import { grade } from "../simulation/grading";
import type { SimulateOptions, SimulateReport } from "./api";
import { readDesign, requireCircuit, teamFor, type Design } from "./design";
import { InputError } from "./errors";
import { withListedFaults, writeFaults } from "./fault-files";
import { gradeInShares } from "./fault-shares";
import { checkFile } from "./grade-file";
import type { JobContext } from "./job";
import { isStuckAt, wantsModel } from "./models/options";
import { openSource } from "./pattern-source";
import type { PatternSource } from "./relations-api";
import { baseReport, listReport } from "./report";

/** Pairs of a fault and a pattern; a larger dictionary would not fit in one JSON text. */
const MAX_DICTIONARY = 200_000_000;

export function checkDictionarySize({ faultList }: Design, patterns: number): void {
  if (patterns * faultList.faults.length <= MAX_DICTIONARY) return;
  throw new InputError(
    "error: A dictionary of this many faults and patterns is too large. Use fewer patterns.",
  );
}

export async function simulateScan(
  options: SimulateOptions & PatternSource,
  context: JobContext,
): Promise<SimulateReport> {
  const deadline = new Deadline(options.timeLimit);
  const models = wantsModel(options) ? await import("./models/grade") : undefined;
  const design = withListedFaults(requireCircuit(await readDesign(options, context)), options, context.files);
  const source = openSource(options, design, context.files);
  if (!source) {
    throw new InputError(
      "error: There is nothing to simulate. Give --patterns FILE, --random N or --arithmetic LAYERS.",
    );
  }
  const { file } = source;
  const total = source.stimulus.count;
  const faults = design.faultList.targets;
  if (options.dictionary) checkDictionarySize(design, total);

  const team = teamFor(design, context, total * design.circuit.type.length);
  const checked = file && checkFile(design, team, file);
  const mismatches = checked?.mismatches ?? 0;
  const stimulus = checked?.stimulus ?? source.stimulus;
  const phase = file ? "grading patterns" : "simulating";
  const { engine = "parallel" } = options;
  const gradeBy =
    engine === "parallel"
      ? grade
      : (await import("./sequential/scan-view")).scanGrader(engine, design, context);
  const work = {
    faults,
    inputs: [stimulus],
    summary: { patterns: total, mismatches },
    compute: (own: Int32Array) =>
      gradeBy(team, stimulus, own, (done) => context.progress({ phase, done, total })),
  };
  // A job has one cut into shares, and with multiple stuck-at faults those are the heavy part.
  const forSingles = models && isStuckAt(options) ? { ...context, shares: undefined } : context;
  const { status, pattern } = await gradeInShares(forSingles, design, work, ["status", "pattern"]);
  const chainTested = file?.hasChainTest
    ? await creditChainTest(design.circuit, team, faults, status)
    : undefined;
  const checkedModel = await models?.gradeModel(design, team.leader, stimulus, options, context, deadline);
  writeFaults(design, options, status, context.files);
  const detectedBy = options.dictionary ? Array.from(faults, (): number[] => []) : undefined;
  if (detectedBy)
    forEachDetection(team.leader, stimulus, faults, (index, each) => detectedBy[index].push(each));
  return {
    ...baseReport(
      design,
      status,
      design.observations.concat(checked?.observations ?? [], checkedModel?.observations ?? []),
    ),
    patterns: total,
    mismatches,
    ...(checkedModel && { multiple: checkedModel.report }),
    ...listReport(design, options, { status, first: pattern, chainTested, detectedBy }),
  };
}
