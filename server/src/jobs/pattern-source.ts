/** Where the patterns to grade come from: a file, chance, an emulator's LFSR, or the top of the Boolean lattice. */
import * as z from "zod/mini";
import type { Patterns } from "../formats/patterns";
import { counted, numeral } from "../formats/wording";
import { latticeSize } from "../simulation/lattice";
import { lfsrPatterns } from "../simulation/lfsr";
import type { Stimulus } from "../simulation/stimulus";
import type { Design } from "./design";
import { InputError } from "./errors";
import type { Files } from "./files";
import { integer, path } from "./options";
import { readPatterns, type PatternFile } from "./pattern-files";
import type { PatternSource } from "./relations-api";

export const MAX_PATTERNS = 2 ** 31 - 1024;
/** LFSR patterns are made beforehand, and this many bits are half a gigabyte. */
const MAX_LFSR_BITS = 2 ** 32;

export const sourceShape = {
  patterns: z.optional(path),
  random: integer(0, MAX_PATTERNS),
  arithmetic: integer(0, MAX_PATTERNS),
  lfsr: integer(0, MAX_PATTERNS),
};

export const oneSource = z.refine<PatternSource>(
  ({ patterns, random, arithmetic, lfsr }) =>
    [patterns, random, arithmetic, lfsr].filter((each) => each !== undefined).length < 2,
  "Give only one of patterns, random, arithmetic and lfsr",
);

/** What `emulate --lfsr` applies to the first `width` inputs. */
export function openLfsr(count: number, { circuit, settings }: Design, width = circuit.inputCount): Patterns {
  if (count * width <= MAX_LFSR_BITS)
    return lfsrPatterns({ count, seed: settings.seed }, width, circuit.held);
  const most = numeral(Math.floor(MAX_LFSR_BITS / width));
  throw new InputError(
    `error: With ${counted(width, "input")}, at most ${most} LFSR patterns can be simulated.`,
  );
}

/** Without a source among the options, the project's pattern file serves, if it names one. */
export function openSource(
  { random, arithmetic, lfsr }: PatternSource,
  design: Design,
  files: Files,
): { stimulus: Stimulus; file?: PatternFile } | undefined {
  const { patterns, seed } = design.settings;
  if (random !== undefined) return { stimulus: { seed, count: random } };
  if (lfsr !== undefined) return { stimulus: openLfsr(lfsr, design) };
  if (arithmetic !== undefined) {
    const count = latticeSize(design.circuit, arithmetic);
    if (count <= MAX_PATTERNS) return { stimulus: { lattice: true, count } };
    const inputs = counted(design.circuit.inputCount, "input");
    throw new InputError(
      `error: With ${inputs}, ${counted(arithmetic, "layer")} hold more than ${numeral(MAX_PATTERNS)} vectors. Use fewer.`,
    );
  }
  const file = patterns === undefined ? undefined : readPatterns(patterns, design, files);
  return file && { stimulus: file.patterns, file };
}
