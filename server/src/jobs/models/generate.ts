/** `atpg` under a model or a multiplicity, or on top of the user's tests: single faults first, then the search. */
import { classify, type Classification } from "../../atpg/classify";
import type { Compaction } from "../../atpg/compaction";
import { Status } from "../../faults/verdicts";
import type { Observation } from "../../findings/finding";
import { packPatterns } from "../../formats/patterns";
import { singleFaults } from "../../multiple/model-check";
import { topUpSingles, withRows } from "../../multiple/single-faults";
import type { Deadline } from "../../runtime/deadline";
import { Team } from "../../simulation/team";
import type { AtpgOptions } from "../api";
import type { Design } from "../design";
import type { JobContext } from "../job";
import { topUpStuckAts } from "../multiple/stuck-ats";
import { readPatterns, stimuliOf } from "../pattern-files";
import type { PatternStyle } from "../pattern-writers";
import type { MultipleReport } from "./api";
import { checkTests, requireRoom } from "./check";
import { chooseModel } from "./choice";
import { builtInModel } from "./names";
import { multiplicityOf } from "./options";

/** The design's stuck-at faults, as classified. */
export interface StuckAts {
  team: Team;
  classified: Classification;
}

export interface PreparedModel {
  style: PatternStyle;
  generate(
    stuckAts?: StuckAts,
  ): Promise<Compaction & { multiple: MultipleReport; observations: Observation[] }>;
}

/** The name of a user's model could hold anything, so it stays out of the file. */
function titleOf({ model, multiplicity = 1 }: AtpgOptions): string {
  const name = builtInModel(model)?.replace("fdf", "FDF") ?? "user-model";
  return multiplicity === 1 ? name[0].toUpperCase() + name.slice(1) : `Multiple ${name}`;
}

/** Reads the files at once, since the user's patterns may bring pin constraints. The work is left for later. */
export function prepareModel(
  design: Design,
  options: AtpgOptions,
  context: JobContext<never>,
  deadline: Deadline,
): PreparedModel {
  const { files, cancellation } = context;
  const { seed, conflictLimit } = design.settings;
  const twoCycles = builtInModel(options.model) === "fdf2";
  const file =
    options.patterns === undefined ? undefined : readPatterns(options.patterns, design, files, twoCycles);
  const model = chooseModel(design, options, files);
  const run = { design, model, options, context, deadline };
  const given = packPatterns((model?.graph ?? design.circuit).inputCount, file ? stimuliOf(file) : []);
  requireRoom(run, given.count);

  const generate: PreparedModel["generate"] = async (stuckAts) => {
    const faults = model ? singleFaults(model) : design.faultList.targets;
    const team = model ? new Team(model.graph, [], cancellation) : stuckAts!.team;
    const onRound = (phase: string, open: number) =>
      context.progress({ phase, done: faults.length - open, total: faults.length });
    const classified = model
      ? await classify(team, faults, { seed, conflictLimit, deadline, onRound })
      : stuckAts!.classified;
    const start = await topUpSingles(team, faults, classified, given, {
      seed,
      conflictLimit,
      deadline,
      effort: options.effort,
      onProgress: (phase, done, total) => context.progress({ phase, done, total }),
    });
    const hasNoTest = (index: number) =>
      [Status.Untestable, Status.Constrained].includes(classified.status[index]);
    const searchImplicitly = async () => {
      const { added, ...checked } = await checkTests(run, start, true, hasNoTest);
      return { ...checked, patterns: withRows(start, added) };
    };
    const { report, observations, patterns } = await (model || [1, Infinity].includes(multiplicityOf(options))
      ? searchImplicitly()
      : topUpStuckAts(run, team, start, !file));
    const before = (file ? given : start).count;
    return {
      patterns,
      exhausted: new Set(),
      observations,
      multiple: { ...report, given: before, added: patterns.count - before },
    };
  };
  return { style: { kind: titleOf(options), twoCycles }, generate };
}
