import * as z from "zod/mini";
import { InputError } from "../errors";
import { integer, timeLimitShape } from "../options";
import { startShape } from "../sequential/options";

export const MACHINE_DEFAULTS = { nodeLimit: 1_000_000, depth: 20 };

export const limitsShape = { nodeLimit: integer(0, 2 ** 24), depth: integer(0, 10_000) };
export const machineShape = { ...startShape, ...limitsShape, ...timeLimitShape };
export const sequentialShape = { sequential: z.optional(z.boolean()), ...startShape, ...limitsShape };

const flagOf = (option: string) => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Throws if any of the named options is given. */
export function refuseOptions(options: object, names: readonly string[], why: string): void {
  const given = Object.entries(options).find(([name, value]) => names.includes(name) && value !== undefined);
  if (given) throw new InputError(`error: ${flagOf(given[0])} ${why}.`);
}

export function requireSequential(options: object, ...more: string[]): void {
  refuseOptions(
    options,
    [...Object.keys(startShape), ...Object.keys(limitsShape), ...more],
    "needs --sequential",
  );
}
