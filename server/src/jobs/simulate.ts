import * as z from "zod/mini";
import { creditChainTest } from "../simulation/chain-test";
import { forEachDetection } from "../simulation/fault-simulation";
import { grade } from "../simulation/grading";
import type { SimulateOptions, SimulateReport } from "./api";
import { readDesign, requireCircuit, teamFor } from "./design";
import { InputError } from "./errors";
import { withListedFaults, writeFaults } from "./fault-files";
import { gradeFile } from "./grade-file";
import type { Job } from "./job";
import { flag, integer, listShape, netlistShape, path } from "./options";
import { readPatterns } from "./pattern-files";
import { baseReport, listReport } from "./report";

/** Pairs of a fault and a pattern; a larger dictionary would not fit in one JSON text. */
const MAX_DICTIONARY = 200_000_000;

/** Grades patterns, without asking whether what they miss has a test. */
export const simulateJob: Job<SimulateOptions, SimulateReport> = {
  name: "simulate",
  options: z
    .strictObject({
      ...netlistShape,
      ...listShape,
      patterns: z.optional(path),
      random: integer(0, 2 ** 31 - 1024),
      dictionary: flag,
    })
    .check(
      z.refine(
        ({ patterns, random }) => patterns === undefined || random === undefined,
        "Give patterns or random, not both",
      ),
    ),
  async run(options, context) {
    const design = withListedFaults(
      requireCircuit(await readDesign(options, context)),
      options,
      context.files,
    );
    const { patterns, seed } = design.settings;
    if (options.random === undefined && patterns === undefined) {
      throw new InputError("error: There is nothing to simulate. Give --patterns FILE or --random N.");
    }
    const file = options.random === undefined ? readPatterns(patterns!, design, context.files) : undefined;
    const total = file?.patterns.count ?? options.random!;
    const faults = design.faultList.targets;
    if (options.dictionary && total * design.faultList.faults.length > MAX_DICTIONARY) {
      throw new InputError(
        "error: A dictionary of this many faults and patterns is too large. Use fewer patterns.",
      );
    }

    const team = teamFor(design, context, total * design.circuit.type.length);
    const checked = file && (await gradeFile(design, team, file, context));
    const stimulus = checked?.stimulus ?? { seed, count: total };
    const { status, pattern } =
      checked ??
      (await grade(team, stimulus, faults, (done) => context.progress({ phase: "simulating", done, total })));
    const chainTested = file?.hasChainTest
      ? await creditChainTest(design.circuit, team, faults, status)
      : undefined;
    writeFaults(design, options, status, context.files);
    const detectedBy = options.dictionary ? Array.from(faults, (): number[] => []) : undefined;
    if (detectedBy)
      forEachDetection(team.leader, stimulus, faults, (index, each) => detectedBy[index].push(each));
    return {
      ...baseReport(design, status, design.observations.concat(checked?.observations ?? [])),
      patterns: total,
      mismatches: checked?.mismatches ?? 0,
      ...listReport(design, options, { status, first: pattern, chainTested, detectedBy }),
    };
  },
};
