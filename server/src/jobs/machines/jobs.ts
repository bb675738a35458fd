import * as z from "zod/mini";
import type { AtpgOptions } from "../api";
import { InputError } from "../errors";
import type { Job, JobContext } from "../job";
import { flag, integer, listShape, netlistShape } from "../options";
import type {
  PredictOptions,
  PredictReport,
  SequentialAtpgOptions,
  StatesOptions,
  StatesReport,
} from "./api";
import { machineShape, refuseOptions, requireSequential } from "./options";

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

const ATPG_OPTIONS = [
  "sequential",
  "output",
  ...Object.keys({ ...netlistShape, ...listShape, ...machineShape }),
];

/** `atpg --sequential`. Without that option it gives nothing, and only checks that none of its own is there. */
export async function sequentialAtpg(
  options: AtpgOptions & SequentialAtpgOptions,
  context: JobContext<never>,
) {
  if (!options.sequential) return requireSequential(options);
  if (context.shares)
    throw new InputError("error: --sequential runs in one piece, and cannot be cut into shards.");
  const others = Object.keys(options).filter((name) => !ATPG_OPTIONS.includes(name));
  refuseOptions(options, others, "does not go with --sequential");
  return (await import("./atpg")).writeSequences(options, context);
}
