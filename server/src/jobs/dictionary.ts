import * as z from "zod/mini";
import { resolutionOf } from "../diagnosis/resolution";
import { toFindings } from "../findings/finding";
import { buildDictionary, dictionaryShape, dictionaryText, resolveShape } from "./dictionary-files";
import type { Job } from "./job";
import type { DictionaryOptions, DictionaryReport } from "./methods-api";
import { netlistShape, path } from "./options";
import { summarize } from "./report";
import { openTestFloor } from "./test-floor";

/** Writes a fault dictionary, and measures how well it tells faults apart. */
export const dictionaryJob: Job<DictionaryOptions, DictionaryReport> = {
  name: "dictionary",
  options: z.strictObject({ ...netlistShape, ...dictionaryShape, patterns: z.optional(path), output: path }),
  async run(options, context) {
    const shape = resolveShape(options);
    const floor = await openTestFloor(options, context);
    const { design, faultList, program } = floor;
    context.files.checkOutput(options.output);
    context.progress({ phase: "simulating", done: 0, total: 1 });
    const dictionary = buildDictionary(floor, shape);
    const text = dictionaryText(floor, dictionary);
    context.files.write(options.output, text);
    const resolution = resolutionOf(dictionary);
    return {
      schema: 1,
      circuit: summarize(design.circuit),
      patterns: program.stimulus.count,
      ...shape,
      ...resolution,
      undetected: faultList.targets.length - resolution.faults,
      bytes: text.length,
      findings: toFindings(floor.observations, design.sources, design.settings.rules),
    };
  },
};
