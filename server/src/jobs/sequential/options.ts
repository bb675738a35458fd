import * as z from "zod/mini";
import type { Settings } from "../api";
import { InputError } from "../errors";
import { flag, listShape, netlistShape, timeLimitShape } from "../options";
import { ENGINE_NAMES, START_STATES, type SequentialOptions } from "./api";

export const startShape = {
  start: z.optional(z.enum(START_STATES)),
  reset: z.optional(z.record(z.string(), z.literal([0, 1]))),
};

const modeShape = {
  sequential: flag,
  ...startShape,
  partialScan: flag,
  scope: z.optional(z.string()),
  clock: z.optional(z.string()),
  findings: flag,
};

export const sequentialShape = { ...modeShape, engine: z.optional(z.enum(ENGINE_NAMES)) };

const SHARED = [
  ...Object.keys({ ...netlistShape, ...listShape, ...timeLimitShape }),
  "patterns",
  "random",
  "lfsr",
  "engine",
];
const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function checkUnscanned({
  sequential,
  partialScan,
  unscanned,
}: SequentialOptions & Pick<Settings, "unscanned">): void {
  if (sequential && !partialScan && unscanned?.length)
    throw new InputError(
      "error: Under --sequential no flop is scanned, so --unscanned needs --partial-scan.",
    );
}

/** Whether the options ask for this mode. Fails if some would be passed over, either way. */
export function isSequential(options: SequentialOptions): boolean {
  const given = Object.entries(options as Record<string, unknown>).flatMap(([name, value]) =>
    value === undefined || value === false ? [] : name,
  );
  const isOwn = (name: string) => name in modeShape;
  const stray = given.find(options.sequential ? (name) => !isOwn(name) && !SHARED.includes(name) : isOwn);
  if (stray)
    throw new InputError(
      `error: ${flagOf(stray)} ${options.sequential ? "does not go with" : "needs"} --sequential.`,
    );
  checkUnscanned(options);
  return options.sequential === true;
}
