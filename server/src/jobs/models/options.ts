import * as z from "zod/mini";
import type { AtpgOptions, SimulateOptions } from "../api";
import { InputError } from "../errors";
import { path, timeLimitShape } from "../options";
import type { ModelOptions } from "./api";
import { builtInModel, isBridgeModel } from "./names";

const MOST_MULTIPLICITY = 1000;

export const modelShape = {
  multiplicity: z.optional(
    z.union(
      [z.int().check(z.gte(1), z.lte(MOST_MULTIPLICITY)), z.literal("all")],
      `Expected a number from 1 to ${MOST_MULTIPLICITY}, or all`,
    ),
  ),
  model: z.optional(z.string().check(z.minLength(1))),
  neighbors: z.optional(path),
  radius: z.optional(z.number().check(z.gt(0), z.lte(1000))),
  ...timeLimitShape,
};

export const isStuckAt = ({ model }: ModelOptions) => builtInModel(model) === "stuck-at";

export const multiplicityOf = ({ multiplicity = 1 }: ModelOptions) =>
  multiplicity === "all" ? Infinity : multiplicity;

/** Whether the options ask for more than plain single stuck-at faults. Throws if they do not go together. */
export function wantsModel(options: SimulateOptions | AtpgOptions): boolean {
  const all: Partial<SimulateOptions & AtpgOptions> = options;
  const refuse = (cause: string) => {
    throw new InputError(`error: ${cause}`);
  };
  if ((all.neighbors ?? all.radius) !== undefined && !isBridgeModel(builtInModel(all.model)))
    refuse("--neighbors and --radius go with --model bridge, wired-and or wired-or.");
  const isTopUp = all.output !== undefined && all.patterns !== undefined;
  if (isStuckAt(all) && multiplicityOf(all) === 1 && !isTopUp) {
    const others = all.output === undefined ? "--asynchronous" : "--patterns, --locating";
    if (all.timeLimit !== undefined)
      refuse(`--time-limit goes with --model, a --multiplicity above 1, ${others} or --sequential.`);
    return false;
  }
  if (all.dontCares || (all.nDetect ?? 1) > 1)
    refuse("--dont-cares and --n-detect cannot go with --model, --multiplicity or --patterns.");
  if (all.faults !== undefined && !isStuckAt(all))
    refuse("--faults lists stuck-at faults, so it cannot go with another --model.");
  return true;
}
