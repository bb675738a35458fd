import * as z from "zod/mini";
import { EFFORTS } from "../atpg/compaction";
import type { AtpgOptions, AtpgReport } from "./api";
import { generateScanTests } from "./atpg-scan";
import { InputError } from "./errors";
import type { Job } from "./job";
import type { SequentialAtpgOptions } from "./machines/api";
import { sequentialAtpg } from "./machines/jobs";
import { sequentialShape } from "./machines/options";
import { builtInModel } from "./models/names";
import { modelShape } from "./models/options";
import { flag, integer, listShape, netlistShape, path } from "./options";

const MOST_DETECTIONS = 1000;

/** Writes a small set of tests for every testable fault. */
export const atpgJob: Job<AtpgOptions & SequentialAtpgOptions, AtpgReport> = {
  name: "atpg",
  options: z.strictObject({
    ...netlistShape,
    ...listShape,
    ...modelShape,
    ...sequentialShape,
    output: path,
    patterns: z.optional(path),
    dontCares: flag,
    locating: flag,
    effort: z.optional(z.enum(EFFORTS)),
    nDetect: integer(1, MOST_DETECTIONS),
  }),
  async run(options, context) {
    const sequences = await sequentialAtpg(options, context);
    if (sequences) return sequences;
    if (options.dontCares && (options.nDetect ?? 1) > 1) {
      throw new InputError(
        "error: --n-detect cannot go with --dont-cares: patterns that differ only where one has an x may be filled alike.",
      );
    }
    if (options.locating) (await import("./stuck-lines/locating")).checkLocating(options);
    if (builtInModel(options.model) === "fdf2")
      return (await import("./models/fdf2")).generateFdf2(options, context);
    if (builtInModel(options.model) === "transition")
      return (await import("./delay/atpg")).generateTransitionTests(options, context);
    return generateScanTests(options, context);
  },
};
