/** The two jobs of fault emulation. Their work is loaded on first use. */
import * as z from "zod/mini";
import type { Job } from "../job";
import { flag, integer, listShape, netlistShape, path, timeLimitShape } from "../options";
import { MAX_PATTERNS } from "../pattern-source";
import { startShape } from "../sequential/options";
import {
  ACTIVATORS,
  ASSIGNMENTS,
  EMULATION_MODES,
  type EmulateOptions,
  type EmulateReport,
  type EmulationResultsOptions,
  type EmulationResultsReport,
} from "./api";

const megahertz = z.optional(z.number().check(z.gt(0)));

export const emulateShape = {
  ...netlistShape,
  ...startShape,
  ...timeLimitShape,
  output: path,
  patterns: z.optional(path),
  lfsr: integer(1, MAX_PATTERNS),
  mode: z.optional(z.enum(EMULATION_MODES)),
  activator: z.optional(z.enum(ACTIVATORS)),
  assignment: z.optional(z.enum(ASSIGNMENTS)),
  sequential: flag,
  partialScan: flag,
  scope: z.optional(z.string()),
  clock: z.optional(z.string()),
  faults: z.optional(path),
  megahertz,
};

export const emulateJob: Job<EmulateOptions, EmulateReport> = {
  name: "emulate",
  options: z.strictObject(emulateShape),
  run: async (options, context) => (await import("./export")).exportEmulator(options, context),
};

export const emulationResultsJob: Job<EmulationResultsOptions, EmulationResultsReport> = {
  name: "emulation-results",
  options: z.strictObject({ ...netlistShape, ...listShape, results: path, map: z.optional(path), megahertz }),
  run: async (options, context) => (await import("./results")).readResults(options, context),
};
