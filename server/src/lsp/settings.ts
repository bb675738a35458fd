import * as z from "zod/mini";
import { flag, ghdl, integer, settingsShape } from "../jobs/options";
import type { EditorSettings } from "./protocol";

const SHAPE = {
  ...settingsShape,
  ghdl,
  analyzeOnType: flag,
  codeLens: flag,
  rtlLenses: z.optional(z.enum(["modules", "processes", "all"])),
  inlayHints: z.optional(z.enum(["off", "scoap", "values"])),
  maxFindings: integer(1, 1_000_000),
};

/** The editor marks a bad setting in its own file, so here one is only left out. */
export function readSettings(section: unknown): EditorSettings {
  const given = (typeof section === "object" && section !== null ? section : {}) as Record<string, unknown>;
  const rules = Object.entries<unknown>({ ...(given.rules as object) }).filter(
    ([id, severity]) => SHAPE.rules.safeParse({ [id]: severity }).success,
  );
  const values: Record<string, unknown> = { ...given, rules: Object.fromEntries(rules) };
  return Object.fromEntries(
    Object.entries(SHAPE).map(([key, schema]) => [key, z.safeParse(schema, values[key]).data]),
  );
}
