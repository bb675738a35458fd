/** The schemas of the options, and their defaults. */
import * as z from "zod/mini";
import english from "zod/v4/locales/en.js";
import { RULE_IDS, SEVERITIES } from "../findings/rules";
import type { Settings } from "./api";
import { userModels } from "./models/user-models";

z.config(english());

export const RTL_MODES = ["auto", "always", "never"] as const;
export const DEFAULTS = {
  seed: 1,
  conflictLimit: 200_000,
  hardToTestBelow: 1e-4,
  rtl: "auto" as (typeof RTL_MODES)[number],
  rtlSeconds: 30,
  rtlMegabytes: 1024,
  rules: {},
} satisfies Settings;
export const FAULT_LIST_KINDS = ["all", "equivalence", "dominance", "checkpoint"] as const;
export const SCAN_MODES = ["auto", "full", "none"] as const;

export type ResolvedSettings = Settings & Required<Pick<Settings, keyof typeof DEFAULTS>>;

export const integer = (least: number, most: number) => z.optional(z.int().check(z.gte(least), z.lte(most)));
export const flag = z.optional(z.boolean());
export const path = z.string().check(z.minLength(1));
const paths = () => z.optional(z.array(path));

export const settingsShape = {
  top: z.optional(z.string()),
  files: paths(),
  fileLists: paths(),
  defines: z.optional(z.record(z.string(), z.string())),
  includeDirs: paths(),
  search: paths(),
  liberty: paths(),
  constraints: z.optional(z.record(z.string(), z.literal([0, 1]))),
  scan: z.optional(z.enum(SCAN_MODES)),
  unscanned: z.optional(z.array(z.string())),
  rtl: z.optional(z.enum(RTL_MODES)),
  rtlSeconds: z.optional(z.number().check(z.gt(0), z.lte(86_400))),
  rtlMegabytes: integer(64, 4096),
  seed: integer(0, 2 ** 32 - 1),
  threads: integer(1, 256),
  conflictLimit: integer(0, 2 ** 31 - 1),
  hardToTestBelow: z.optional(z.number().check(z.gte(0), z.lte(1))),
  rules: z.optional(z.partialRecord(z.enum(RULE_IDS), z.enum([...SEVERITIES, "off"]))),
  faultModels: userModels,
};

/** It names a program to run, so no file of a project may set it. */
export const ghdl = z.optional(z.union([path, z.literal(false)]));

export const netlistShape = {
  netlist: path,
  text: z.optional(z.string()),
  preferredTop: z.optional(z.string()),
  ghdl,
  ...settingsShape,
};
export const timeLimitShape = { timeLimit: z.optional(z.number().check(z.gte(0))) };
export const listShape = {
  list: flag,
  collapse: z.optional(z.enum(FAULT_LIST_KINDS)),
  faults: z.optional(path),
  writeFaults: z.optional(path),
};

/**
 * Later layers win, and what a layer leaves undefined is not set. Rules, macros and constraints merge name by
 * name. Libraries and include folders add up, those of the later layer first.
 */
export function mergeSettings<Layer extends Settings>(
  ...layers: (Layer | undefined)[]
): Layer & ResolvedSettings {
  const defined = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined);
  const byName = (key: "rules" | "defines" | "constraints") =>
    Object.fromEntries(layers.flatMap((layer) => Object.entries(layer?.[key] ?? {})));
  const addedUp = (key: "liberty" | "includeDirs") =>
    layers.toReversed().flatMap((layer) => layer?.[key] ?? []);
  return {
    ...DEFAULTS,
    ...(Object.fromEntries(defined) as Layer),
    rules: byName("rules"),
    defines: byName("defines"),
    constraints: byName("constraints"),
    liberty: addedUp("liberty"),
    includeDirs: addedUp("includeDirs"),
  };
}

export function describeIssue({ path: keys, message }: z.core.$ZodIssue): string {
  return `${keys.length > 0 ? `${keys.join(".")}: ` : ""}${message}.`;
}
