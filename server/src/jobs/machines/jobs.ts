import * as z from "zod/mini";
import type { Job } from "../job";
import { flag, integer, listShape, netlistShape } from "../options";
import type { PredictOptions, PredictReport, StatesOptions, StatesReport } from "./api";
import { machineShape } from "./options";

/** What a machine can reach from reset, and the faults that it can never show. */
export const statesJob: Job<StatesOptions, StatesReport> = {
  name: "states",
  options: z.strictObject({ ...netlistShape, ...listShape, ...machineShape }),
  run: async (options, context) => (await import("./explore")).explore(options, context),
};

/** A controller's coverage without scan, before it is synthesised. */
export const predictJob: Job<PredictOptions, PredictReport> = {
  name: "predict",
  options: z.strictObject({
    ...netlistShape,
    ...machineShape,
    clusterBits: integer(0, 10),
    plain: flag,
    everyFault: flag,
    list: flag,
  }),
  run: async (options, context) => (await import("./predict")).predict(options, context),
};
