import * as z from "zod/mini";
import type { SimulateOptions, SimulateReport } from "./api";
import { asynchronousShape, isAsynchronous } from "./asynchronous/options";
import type { Job } from "./job";
import { builtInModel } from "./models/names";
import { modelShape } from "./models/options";
import { flag, listShape, netlistShape } from "./options";
import { oneSource, sourceShape } from "./pattern-source";
import type { PatternSource } from "./relations-api";
import { isSequential, sequentialShape } from "./sequential/options";
import { simulateScan } from "./simulate-scan";

/** Grades patterns, without asking whether what they miss has a test. */
export const simulateJob: Job<SimulateOptions & PatternSource, SimulateReport> = {
  name: "simulate",
  options: z
    .strictObject({
      ...netlistShape,
      ...listShape,
      ...sourceShape,
      ...modelShape,
      ...asynchronousShape,
      ...sequentialShape,
      dictionary: flag,
    })
    .check(oneSource),
  async run(options, context) {
    if (isAsynchronous(options))
      return (await import("./asynchronous/simulate")).simulateAsynchronous(options, context);
    if (isSequential(options))
      return (await import("./sequential/simulate")).simulateSequence(options, context);
    if (builtInModel(options.model) === "fdf2")
      return (await import("./models/fdf2")).simulateFdf2(options, context);
    if (builtInModel(options.model) === "transition")
      return (await import("./delay/simulate")).simulateTransitions(options, context);
    return simulateScan(options, context);
  },
};
