import * as z from "zod/mini";
import { START_STATES } from "./api";

export const startShape = {
  start: z.optional(z.enum(START_STATES)),
  reset: z.optional(z.record(z.string(), z.literal([0, 1]))),
};
