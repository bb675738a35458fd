import * as z from "zod/mini";
import { InputError } from "../errors";
import { flag, listShape, netlistShape, path, timeLimitShape } from "../options";

const bit = z.literal([0, 1]);

export const asynchronousShape = {
  asynchronous: flag,
  delay: z.optional(z.string()),
  ignoreDelays: flag,
  initial: z.optional(z.record(z.string(), bit)),
  settleLimit: z.optional(z.number().check(z.gt(0))),
  hyperactive: z.optional(z.number().check(z.gte(0))),
  shorts: z.optional(path),
  dominant: z.optional(bit),
  waveforms: z.optional(path),
  waveformFaults: z.optional(z.array(z.string())),
};

const SHARED = [...Object.keys({ ...netlistShape, ...listShape, ...timeLimitShape }), "patterns", "random"];
const NO_SCAN = ["scan", "unscanned"];
const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Whether the options ask for this mode. Fails if some would be passed over, either way. */
export function isAsynchronous(options: { asynchronous?: boolean }): boolean {
  const given = Object.entries(options as Record<string, unknown>).flatMap(([name, value]) =>
    value === undefined || value === false ? [] : name,
  );
  const isOwn = (name: string) => name in asynchronousShape;
  const isForeign = (name: string) => !isOwn(name) && (!SHARED.includes(name) || NO_SCAN.includes(name));
  const stray = given.find(options.asynchronous ? isForeign : isOwn);
  if (stray)
    throw new InputError(
      `error: ${flagOf(stray)} ${options.asynchronous ? "does not go with" : "needs"} --asynchronous.`,
    );
  return options.asynchronous === true;
}
