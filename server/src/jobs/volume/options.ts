import * as z from "zod/mini";
import { flag, integer, path, timeLimitShape } from "../options";
import { chipShape } from "../test-floor";

export const DEFAULT_MIX = { supply: 30, bridge: 30, open: 20, cell: 15, unknown: 5 };
export const DEFAULT_SYSTEMATIC_SHARE = 3;

export const mixSchema = z.record(z.string(), z.number().check(z.gte(0)));

export const populationShape = {
  chips: integer(1, 1_000_000),
  mix: z.optional(mixSchema),
  systematic: z.optional(z.string()),
  systematicShare: z.optional(z.number().check(z.gt(0), z.lte(100))),
};

export const volumeShape = {
  ...chipShape,
  logs: path,
  truncated: flag,
  output: z.optional(path),
  html: z.optional(path),
};

export const DEFAULT_POOL_DETECTIONS = 10;

export const dppmShape = {
  ...chipShape,
  ...timeLimitShape,
  yield: z.number().check(z.gt(0), z.lte(1)),
  volume: z.optional(path),
  mix: z.optional(mixSchema),
  virtualChips: integer(1, 10_000_000),
  output: z.optional(path),
  pool: z.optional(path),
  nDetect: integer(1, 1000),
  count: integer(1, 1_000_000),
  poolOnly: flag,
};
